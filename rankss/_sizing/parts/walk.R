# Armitage's recursion. A walk holds the trials that have not stopped, as weights on the values of
# their last z statistic. Its integrals use panels of 12 Gauss-Legendre nodes.
jacobi <- matrix(0, 12, 12)
jacobi[cbind(2:12, 1:11)] <- 1:11 / sqrt(4 * (1:11)^2 - 1)
legendre <- eigen(jacobi, symmetric = TRUE)
no_looks <- list(z = 0, mass = 1, t = 0)
step_sd <- function(before, after) sqrt(max(1 - before / after, 0.02^2))
standardized <- function(walk, t, z) {
  sd <- step_sd(walk$t, t)
  outer(z, sqrt(1 - sd^2) * walk$z, "-") / sd
}
above <- function(walk, t, bound) sum(walk$mass * pnorm(-standardized(walk, t, bound)))
below <- function(walk, t, bound) sum(walk$mass * pnorm(standardized(walk, t, bound)))
panels <- function(low, high, widest) {
  low <- min(max(low, -8.5), 8.5)
  width <- max(min(high, 8.5) - low, 0)
  count <- min(max(ceiling(width / widest), 1), 60)
  half <- width / count / 2
  list(z = low + half * c(outer(legendre$values, 2 * seq_len(count) - 1, "+")),
       weight = rep(2 * half * legendre$vectors[1, ]^2, count))
}
going_on <- function(walk, t, low, high, following) {
  grid <- panels(low, high, 4 * min(step_sd(walk$t, t), step_sd(t, following)))
  density <- c(dnorm(standardized(walk, t, grid$z)) %*% walk$mass) / step_sd(walk$t, t)
  list(z = grid$z, mass = density * grid$weight, t = t)
}
exits <- function(t, lower, upper) {
  walk <- no_looks
  found <- list(below = 0 * t, above = 0 * t)
  for (j in seq_along(t)) {
    found$below[j] <- below(walk, t[j], min(lower[j], upper[j]))
    found$above[j] <- above(walk, t[j], upper[j])
    if (j < length(t)) walk <- going_on(walk, t[j], lower[j], upper[j], t[j + 1])
  }
  found
}
