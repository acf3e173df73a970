# With N analysed, c N^2 - 2 S D N - r = 0, where c = 1 - sum(pi_bar^3) over the tied
# values, r is the share not tied, D is the design effect, and
# S = 3 (A + 1)^2 (z_alpha + z_beta)^2 / (2 A (delta - log(margin))^2).
z_beta <- function(m, k, delta, gamma) with(equivalent(m, k, gamma), {
  pi_bar <- colMeans(arms(delta))
  S <- max((1 - sum(pi_bar[tied]^3)) * N - sum(pi_bar[!tied]) / N, 0) / (2 * D)
  z <- side * (delta - log(margin)) * sqrt(2 * A * S / 3) / (A + 1)
  z - qnorm(level, lower.tail = FALSE)
})
