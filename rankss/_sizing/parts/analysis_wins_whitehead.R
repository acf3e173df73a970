# For this test, Noether's formula takes the place of Whitehead's.
z_beta <- function(m, k, delta, gamma) with(equivalent(m, k, gamma), {
  variance <- tie_factor(delta) * D * (A + 1)^2 / (12 * A * N)
  side * (chance_of_a_win(cells(delta)) - 1 / 2) / sqrt(variance) - qnorm(level, lower.tail = FALSE)
})
