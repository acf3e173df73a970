# The cuts, and the coefficient of a standard normal covariate, at which the control arm has its
# probabilities and the covariate explains this share of the variance of its ranks.
control_model <- remember(function(pi0, explained) {
  x <- seq(-7, 7, by = 0.05)
  w <- dnorm(x) / sum(dnorm(x))
  at_most <- function(eta, beta) as.vector(plogis(outer(eta, beta * x, "-")) %*% w)
  cuts_at <- function(beta) sapply(cuts(pi0), function(cut) uniroot(
    function(eta) at_most(eta, beta) - plogis(cut), cut + c(-8, 8) * (beta + 0.1), tol = 1e-14)$root)
  share <- function(beta) {
    above <- plogis(-outer(cuts_at(beta), beta * x, "-"))
    sum(diff(mid(pi0)) * above %*% (w * x))^2 / sum(pi0 * (mid(pi0) - 1 / 2)^2)
  }
  beta <- crossing(function(beta) share(beta) - explained, sqrt(explained))
  list(beta = beta, eta = cuts_at(beta), x = x, w = w, at_most = at_most)
})
