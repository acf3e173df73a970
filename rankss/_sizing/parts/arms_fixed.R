# The chance that standard normals with these shares are all below their bounds. Given the control
# arm's part, u, they are independent.
all_below <- function(bounds, shares) {
  given <- function(u) prod(pnorm((bounds - sqrt(shares) * u) / sqrt(1 - shares)))
  integrate(function(u) dnorm(u) * sapply(u, given), -9, 9, rel.tol = 1e-12, subdivisions = 1000)$value
}
nominal <- remember(function(shares) {
  family <- alpha / sides
  if (correction != "dunnett") return(if (correction == "none") family else family / experimental_arms)
  ends <- -qnorm(family / c(1, experimental_arms))
  pnorm(-falling_root(function(z) 1 - all_below(z, shares) - family, ends[1], ends[2]))
})
power_of <- function(m, k, delta, gamma) {
  shares <- shared(m, k, gamma)
  level <<- nominal(shares)
  on.exit(level <<- alpha / sides)
  each <- function(j) suppressWarnings(pair_power(m[c(1, j + 1)], k, effects_of(delta)[j], gamma))
  if (power_for == "each") return(each(1))
  z <- qnorm(sapply(seq_len(experimental_arms), each))
  if (power_for == "all") all_below(z, shares) else 1 - all_below(-z, shares)
}
