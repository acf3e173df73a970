# One participant's variance, from the model's information, on the marginal scale. With the effect
# held at another value, the cuts move to keep the pooled distribution.
adjusted_variance <- remember(function(delta, A, held) {
  model <- adjusted_model(delta)
  at <- if (is.null(held)) model$delta else held * model$stretch
  w <- model$w * ifelse(model$G == 0, A, 1) / (A + 1)
  pooled <- function(eta, delta) sum(w * at_most(model, eta, delta))
  eta <- sapply(model$eta, function(cut) uniroot(
    function(eta) pooled(eta, at) - pooled(cut, model$delta),
    cut + c(-1, 1) * (abs(at - model$delta) + 1), tol = 1e-14)$root)
  cumulative <- at_most(model, eta, at)
  density <- cumulative * (1 - cumulative)
  moves <- c(lapply(seq_along(eta), function(j) density * (col(density) == j)),
             list(-model$x * density, -model$G * density))
  root <- sqrt(w / pmax(by_category(cumulative, 1), 1e-14))
  scores <- sapply(moves, function(move) by_category(move, 0) * root)
  solve(crossprod(scores), tol = 0)[length(moves), length(moves)] / model$stretch^2
})
sampling <- function(m, k, delta, gamma) {
  imbalance <- 1 + count / (sum(m) - 3 - count)
  list(df = c(Inf, Inf), bias = 1, variance = function(held, A = m[1] / m[2])
    imbalance * adjusted_variance(delta, A, held) / (sum(m) * kept))
}
