# Each bound is where the chance that any comparison has passed reaches the level that is due.
between_arms <- tcrossprod(sqrt(n[-1] / (n[-1] + n[1])))
diag(between_arms) <- 1
due <- 2 * pnorm(qnorm(level / 2) / sqrt(at))
bounds <- c()
for (j in seq_along(at)) {
  t <- at[1:j]
  corr <- kronecker(between_arms, sqrt(outer(t, t, pmin) / outer(t, t, pmax)))
  passed <- function(z) 1 - mvtnorm::pmvnorm(
    upper = rep(c(bounds, z), length(n) - 1), corr = corr, algorithm = mvtnorm::Miwa(256))
  bounds[j] <- uniroot(function(z) qnorm(passed(z)) - qnorm(due[j]), c(1.5, 4.2), tol = 1e-7)$root
}
bounds
