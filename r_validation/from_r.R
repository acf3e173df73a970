library(reticulate)
rankss <- import("rankss")

# Numbers and vectors go in as they are, and attributes come back as plain R values.
design <- rankss$sample_size(odds_ratio = 2.05, gamma = 0.07, k = 45, power = 0.85)
c(clusters = design$m, participants = design$n, power = round(design$power, 3))
#>     clusters participants        power
#>       20.000      900.000        0.868

# An ordinal outcome, and an effect in a clinician's terms.
grades <- rankss$Ordinal(pi0 = c(0.018, 0.036, 0.156, 0.141, 0.390, 0.259))
rankss$sample_size(odds_ratio = 1.77, outcome = grades)$n
#> [1] 320
stay <- rankss$effects$medians(control = 12, experiment = 9, quartiles = c(7, 20))
rankss$sample_size(effect = stay)$n
#> [1] 276

# The protocol is a string, for cat() or writeLines(). It opens with any doubt about the power.
substr(design$protocol(), 1, 40)
#> [1] "This trial will not have the 86.8% power"

# An analysis of R's own data. A pair comes back as a list of two.
epil <- MASS::epil
fit <- rankss$fit_po(epil$y, as.character(epil$trt), cluster = epil$subject, control = "placebo")
round(c(fit$odds_ratio, unlist(fit$odds_ratio_ci)), 2)
#> [1] 0.67 0.30 1.47

# Whole numbers need no L.
simulated <- rankss$simulate(design, n_sim = 2000, rng = 1)
round(simulated$power, 1)
#> [1] 0.9

# A grid becomes a data frame by way of CSV, which leaves nothing for reticulate to convert.
raw <- import("rankss", convert = FALSE)
rows <- raw$grid(raw$cluster_size, vary = list(m = c(12, 24, 48)), odds_ratio = 2.05, gamma = 0.07)
sizes <- read.csv(text = py_to_r(rows$to_csv(index = FALSE)), na.strings = "")
sizes[c("m", "k", "min_m")]
#>    m  k min_m
#> 1 12 NA    14
#> 2 24 16    NA
#> 3 48  5    NA

# Read its doubts before you quote its numbers.
sizes$doubt[2]
#> [1] "the z test's type I error is about 7.4%; a small-sample test has about 77% power"

# Errors arrive as R errors, with their text.
problem <- tryCatch(rankss$sample_size(odds_ratio = 2, power = 80), error = conditionMessage)
regmatches(problem, regexpr("For 80%.*0.8", problem))
#> [1] "For 80%, write 0.8"
