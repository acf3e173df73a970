# What must reach the target: the expected power. The power is found at the listed quantiles, and
# its normal quantile is interpolated to many equally likely values. Where that quantile has lost
# its digits, the large-sample one stands in. A rough distribution lists its own values, as points.
z_of <- function(m, k, delta, gamma) {
  z <- qnorm(power_of(m, k, delta, gamma))
  if (abs(z) < 5) z else sign(z) * max(5, if (length(delta_quantiles)) abs(z_beta(m, k, delta, gamma)))
}
powers <- function(m, k) {
  both <- length(gamma_quantiles) && length(delta_quantiles)
  some <- seq(1, 29, by = if (both) 2 else 1)
  knots <- seq(-3.5, 3.5, by = 0.25)
  scores <- qnorm(ppoints(if (both) 250 else 1000))
  over_gamma <- function(d) {
    if (is.null(gamma_quantiles)) return(z_of(m, k, d, gamma))
    at <- gamma_quantiles[some]
    if (length(gamma_points)) at <- exp(seq(log(min(at) + 0.001), log(max(at) + 0.001), along.with = at)) - 0.001
    z <- sapply(pmin(pmax(at, 0), 0.999), function(g) z_of(m, k, d, c(g, g)))
    if (length(gamma_points)) approx(at, z, gamma_points, rule = 2)$y else approx(knots[some], z, scores)$y
  }
  if (is.null(delta_quantiles)) return(pnorm(over_gamma(delta)))
  deltas <- if (length(delta_points)) delta_points else
    spline(knots, delta_quantiles, method = "natural", xout = scores)$y
  z <- rbind(sapply(delta_quantiles[some], over_gamma))
  pnorm(apply(z, 1, function(z) approx(delta_quantiles[some], z, deltas, rule = 2)$y))
}
goal <- function(m, k) mean(powers(m, k))
