# The test is that of the model which holds the covariates. `stretch` is its log odds ratio over the
# marginal one. Rows stand for the values of a normal covariate, in the control arm and then the other.
clustered <- FALSE
adjusted_model <- remember(function(delta) {
  pi0 <- cells(delta)[1, ]
  some <- if (abs(delta) > 1e-5) delta else 1e-5
  stretch <- crossing(function(s) to_marginal(pi0, s * some) / some - 1, 1, 1.5)
  with(control_model(coarsen(pi0, 40), r2), list(
    eta = eta, beta = beta, delta = stretch * delta, stretch = stretch,
    x = c(x, x), G = rep(0:1, each = length(x)), w = c(w, w)))
})
at_most <- function(model, eta, delta) plogis(-outer(model$beta * model$x + delta * model$G, eta, "-"))
by_category <- function(cumulative, total) cbind(cumulative, total) - cbind(0, cumulative)
