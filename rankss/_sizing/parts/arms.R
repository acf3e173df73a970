# Several arms. Each comparison is a trial of two, and they correlate through the control arm's share
# of their variances.
pair_power <- power_of
shared <- function(m, k, gamma) {
  D <- inflation(k, gamma)
  round(1 / (1 + m[1] * D[2] / (m[-1] * D[1])), 12)
}
effects_of <- function(delta) {
  rest <- if (is.null(others)) delta else if (exists("mixing")) diluted(log(others)) else log(others)
  c(delta, rep(rest, experimental_arms - 1))
}
