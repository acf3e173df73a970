# Each arm against control by ordinal::clm, on those two arms, and then multcomp's single-step test.
fits <- sapply(seq_len(max(arm)), function(j) {
  pair <- data.frame(y = factor(y), G = arm == j)[arm %in% c(0, j), ]
  fit <- ordinal::clm(y ~ G, data = pair, control = list(gradTol = 1e-10))
  c(coef(fit)[["GTRUE"]], sqrt(vcov(fit)["GTRUE", "GTRUE"]))
})
n <- tabulate(arm + 1)
corr <- tcrossprod(sqrt(n[-1] / (n[-1] + n[1])))
diag(corr) <- 1
estimates <- multcomp::parm(setNames(fits[1, ], seq_len(max(arm))), corr * tcrossprod(fits[2, ]))
tested <- multcomp::glht(estimates, linfct = diag(max(arm)), alternative = if (sides == 2) "two.sided" else "greater")
set.seed(1)
closely <- mvtnorm::GenzBretz(maxpts = 1e5, abseps = 1e-5)
p <- summary(tested, test = multcomp::adjusted("single-step", algorithm = closely))$test$pvalues
quantile <- multcomp::adjusted_calpha(algorithm = closely, ptol = 1e-4)
ends <- confint(tested, level = 1 - alpha, calpha = quantile)$confint
c(p, ends[, "lwr"], if (sides == 2) ends[, "upr"])
