suppressMessages(library(rpact))
setLogLevel("DISABLED")
types <- c(obrien_fleming = "OF", pocock = "P", hwang_shih_decani = "HSD")
arguments <- list(informationRates = at, alpha = level, beta = 1 - power, sided = 1, tolerance = 1e-10,
                  typeOfDesign = if (efficacy == "haybittle_peto") "HP" else paste0("as", types[efficacy]))
if (efficacy == "hwang_shih_decani") arguments$gammaA <- shape
if (futility != "none") arguments$typeBetaSpending <- paste0("bs", types[futility])
if (futility == "hwang_shih_decani") arguments$gammaB <- shape
design <- do.call(getDesignGroupSequential, arguments)
