# Parallel arms, each enrolled once.
weights <- c(A, rep(1, experimental_arms))
control <- seq_along(weights) == 1
rounds <- 1

# Each arm's variance within and between clusters. Attrition takes a share of a person's fellows.
residual <- function(k, gamma) list(within = 1 - gamma, between = gamma)
fellows <- function(k) 1 + (k * (1 + cv^2) - 1) * kept
inflation <- function(k, gamma) with(residual(k, gamma), within + between * fellows(k))
