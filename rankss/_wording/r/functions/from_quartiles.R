# The logit of the control arm's distribution function at the experimental median. The scale is
# opened at its ends, and on it a shifted lognormal passes through the quartiles. Beyond a normal
# score of 2, it goes on in a straight line.
from_quartiles <- function(effect) {
  low <- effect$ends[1]
  high <- effect$ends[2]
  y <- c(effect$quartiles[1], effect$control, effect$quartiles[2], effect$value)
  x <- if (all(is.infinite(effect$ends))) y else
    (if (is.finite(low)) log(y - low) else 0) - (if (is.finite(high)) log(high - y) else 0)
  log_r <- log((x[3] - x[2]) / (x[2] - x[1]))
  if (log_r == 0) log_r <- 1e-100
  rate <- log_r / qnorm(0.75)
  u <- expm1(log_r) * (x[4] - x[2]) / (x[3] - x[2])
  z <- max(-2, min(log1p(max(u, -1)) / rate, 2))
  z <- z + (u - expm1(rate * z)) / (rate * exp(rate * z))
  pnorm(z, log.p = TRUE) - pnorm(-z, log.p = TRUE)
}
