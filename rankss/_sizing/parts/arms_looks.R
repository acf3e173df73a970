# Given the path of the control arm, the comparisons are independent. So the recursion is run for each
# path on a lattice. Each comparison has its own `lower` and `upper` bounds, in a row for each look.
together <- function(times, shares, lower, upper) {
  shares <- pmin(shares, 0.8)
  spacing <- 0.85 * sqrt(1 - max(shares))
  u <- spacing * (-ceiling(8.5 / spacing):ceiling(8.5 / spacing))
  sds <- sqrt(pmax(1 - c(0, times[-looks]) / times, 0.01))
  strands <- lapply(shares, function(share) list(z = 0, mass = matrix(1), passed = 0))
  chance <- 1
  for (j in seq_len(looks)) {
    chance <- outer(chance, dnorm(u) / sum(dnorm(u)))
    followed <- chance > 1e-10 | j == looks
    strands <- lapply(seq_along(shares), function(i) with(strands[[i]], {
      means <- outer(sqrt(1 - sds[j]^2) * z, sds[j] * sqrt(shares[i]) * u, "+")
      sd <- sds[j] * sqrt(1 - shares[i])
      passed <- (passed + mass %*% pnorm((means - upper[j, i]) / sd))[followed]
      if (j == looks) return(list(passed = passed))
      grid <- panels(max(lower[j, i], -6.5), upper[j, i], 6 * min(sds[j + 0:1]) * sqrt(1 - shares[i]))
      onward <- function(step) mass[followed[, step], , drop = FALSE] %*%
        t(dnorm(outer(grid$z, means[, step], "-"), sd = sd) * grid$weight)
      list(z = grid$z, mass = do.call(rbind, lapply(seq_along(u), onward)), passed = passed)
    }))
    chance <- chance[followed] / sum(chance[followed])
  }
  product <- function(f) sum(chance * Reduce(`*`, lapply(strands, function(x) f(x$passed))))
  list(any = 1 - product(function(p) 1 - p), all = product(identity))
}

# The bounds are taken as given. The report below checks the level that they spend.
bounds_of <- function(...) list(efficacy = efficacy_z, futility = futility_z)
power_of <- function(m, k, delta, gamma) {
  if (power_for == "each") return(pair_power(m[1:2], k, delta, gamma))
  each <- lapply(seq_len(experimental_arms), function(j)
    moved_bounds(m[c(1, j + 1)], k, effects_of(delta)[j], gamma, bounds_of()))
  ends <- function(name) sapply(each, `[[`, name)
  together(information_of(m, k, gamma), shared(m, k, gamma), ends("lower"), ends("upper"))[[power_for]]
}
