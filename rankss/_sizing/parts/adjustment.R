# The covariates take their share of each.
residual <- function(k, gamma) {
  if (k == 1) gamma <- c(0, 0)
  list(within = (1 - gamma) * (1 - r2), between = gamma * (1 - cluster_r2))
}
