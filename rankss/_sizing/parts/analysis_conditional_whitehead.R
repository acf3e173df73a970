# Whitehead's stratified formula has the conditional effect, and averages 1 - sum(pi_bar^3) over the
# covariate. `relative` is its size over that of the formula above.
unstratified <- z_beta
z_beta <- function(m, k, delta, gamma) {
  model <- adjusted_model(delta)
  p <- by_category(at_most(model, model$eta, model$delta), 1)
  pi_bar <- (p[model$G == 0, ] + p[model$G == 1, ]) / 2
  ties <- 1 - sum(model$w[model$G == 0] * pi_bar^3)
  relative <- (1 - sum(colMeans(arms(delta))[tied]^3)) / (ties * model$stretch^2 * (1 - r2))
  z_alpha <- qnorm(level, lower.tail = FALSE)
  (unstratified(m, k, delta, gamma) + z_alpha) / sqrt(relative) - z_alpha
}
