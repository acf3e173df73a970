library(reticulate)
rankss <- import("rankss")

# Numbers and vectors go in as they are, and attributes come back as plain R values.
design <- rankss$sample_size(odds_ratio = 2.05, gamma = 0.07, k = 45, power = 0.85)
stopifnot(design$m0 == 10, is.double(design$power), is.character(design$protocol()))

pilot <- rankss$Ordinal(pi0 = c(0.018, 0.036, 0.156, 0.141, 0.390, 0.259))
stopifnot(rankss$sample_size(odds_ratio = 1.77, outcome = pilot)$n == 320)

# to_dict() gives a named list. A pair comes back as a list of two.
epil <- MASS::epil
fit <- rankss$fit_po(epil$y, as.character(epil$trt), cluster = epil$subject, control = "placebo")
stopifnot(is.list(fit$to_dict()), is.double(unlist(fit$ci)))

# Whole numbers need no L.
simulated <- rankss$simulate(design, n_sim = 200, rng = 1)
stopifnot(simulated$power > 0.7)

# Errors arrive as R errors, with their text.
problem <- tryCatch(rankss$sample_size(odds_ratio = 2, power = 80), error = conditionMessage)
stopifnot(grepl("For 80%, write 0.8", problem))
