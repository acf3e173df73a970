# The variance of the estimate of theta is that of the paper's Web Appendix B, with its
# last sign corrected. Q is the covariance of two normal indicators.
Q <- function(theta, rho) {
  density <- function(t) exp(-qnorm(theta)^2 / (1 + sin(t))) / (2 * pi)
  integrate(density, 0, asin(rho), rel.tol = 1e-12, abs.tol = 0)$value
}
variance <- function(theta, m0, m1, k, gamma) {
  rho <- 2 * sin(pi * gamma[1] / 6)
  (theta * (1 - theta) + 2 * (k - 1) * Q(theta, (1 + rho) / 2) + (k - 1)^2 * Q(theta, rho) +
     k * (m0 + m1 - 2) * (Q(theta, 1 / 2) + (k - 1) * Q(theta, rho / 2))) / (m0 * m1 * k^2)
}
power_of <- function(m, k, delta, gamma) {
  theta <- theta_of(arms(delta), delta)
  left <- m * kept
  se <- function(theta) sqrt(variance(theta, left[1], left[2], k, gamma))
  pnorm((side * (theta - 1 / 2) - qnorm(level, lower.tail = FALSE) * se(1 / 2)) / se(theta))
}
