# The stopping rules as bounds on the z scale. Spending goes by the shares of the outcomes.
spent <- function(rule, total, t) switch(rule$kind,
  obrien_fleming = 2 * pnorm(qnorm(total / 2) / sqrt(t)),
  pocock = total * log(1 + (exp(1) - 1) * t),
  hwang_shih_decani = total * if (rule$gamma == 0) t else expm1(-rule$gamma * t) / expm1(-rule$gamma)
)
spends <- function(rule) !is.null(spent(rule, 0.5, 1))
highest <- -qnorm(1e-30)

# Each bound is the stated one or, where that is NA, the one that brings the level spent to `due`.
spend_level <- function(bounds, due) {
  walk <- no_looks
  used <- 0
  for (j in seq_len(looks)) {
    t <- look_shares[j]
    range <- -qnorm(pmax(c(due[j], due[j] - used), 1e-30))
    if (is.na(bounds[j]))
      bounds[j] <- falling_root(function(z) above(walk, t, z) - due[j] + used, range[1], range[2])
    used <- used + above(walk, t, bounds[j])
    if (j < looks) walk <- going_on(walk, t, -Inf, bounds[j], look_shares[j + 1])
  }
  bounds
}

# The futility bounds that spend beta under a drift, and how far the chance of failure passes beta.
spend_beta <- function(upper, beta, drift) {
  walk <- no_looks
  used <- 0
  means <- drift * sqrt(look_shares)
  lower <- rep(-Inf, looks)
  for (j in seq_len(looks - 1)) {
    t <- look_shares[j]
    due <- spent(futility, beta, t) - used
    range <- qnorm(pmin(max(due, 1e-30) + c(0, max(1 - sum(walk$mass), 0)), 1 - 1e-15))
    z <- falling_root(function(z) due - below(walk, t, z), range[1], range[2])
    lower[j] <- min(z + means[j], upper[j])
    used <- used + below(walk, t, lower[j] - means[j])
    walk <- going_on(walk, t, lower[j] - means[j], upper[j] - means[j], look_shares[j + 1])
  }
  list(lower = lower, excess = used + below(walk, 1, upper[looks] - means[looks]) - beta)
}

# Where the posterior mean lies `quantile` standard deviations beyond the rule's odds ratio.
posterior_z <- function(rule, V, quantile) {
  prior <- if (is.null(rule[["prior"]])) c(0, Inf) else rule[["prior"]]
  precision <- 1 / V + prior[2]^-2
  estimate <- V * (side * log(rule$odds_ratio) * precision + quantile * sqrt(precision) -
                     side * prior[1] / prior[2]^2)
  (estimate - side * log(margin)) / sqrt(V)
}

efficacy_bounds <- remember(function(V) {
  if (is.null(efficacy)) return(c(rep(Inf, looks - 1), -qnorm(level)))
  if (spends(efficacy)) return(spend_level(rep(NA, looks), spent(efficacy, level, look_shares)))
  if (efficacy$kind != "posterior")
    return(spend_level(c(rep_len(efficacy$z, looks - 1), NA), rep(level, looks)))
  at <- function(quantile) pmin(pmax(posterior_z(efficacy, V, quantile), 0), highest)
  excess <- function(quantile) sum(exits(look_shares, rep(-Inf, looks), at(quantile))$above) - level
  at(if (is.null(efficacy$probability)) falling_root(excess, -1e3, 1e3) else qnorm(efficacy$probability))
})

# Futility spends one minus the target power, under the drift at which the bounds meet at the end.
for_target <- remember(function(upper) {
  fixed <- max(min(upper) + qnorm(target), 0)
  excess <- function(drift) spend_beta(upper, 1 - target, drift)$excess
  spend_beta(upper, 1 - target, falling_root(excess, fixed / 2, 2 * fixed + upper[looks]))$lower
})
# With no target, the drift is the design's, and beta is the one at which they meet.
for_drift <- function(upper, drift) {
  at <- function(quantile) spend_beta(upper, pnorm(quantile), min(max(drift, 0), upper[looks] + 5))
  at(falling_root(function(quantile) at(quantile)$excess, -6, upper[looks]))$lower
}

bounds_of <- function(m, k, delta, gamma) {
  information <- information_of(m, k, gamma)
  V <- spread(m, k, gamma) / (1 - sum(colMeans(arms(delta))[tied]^3)) / information
  upper <- efficacy_bounds(if (identical(efficacy$kind, "posterior")) V else 1)
  if (is.null(futility)) return(list(efficacy = upper, futility = rep(-Inf, looks)))
  drift <- function() -qnorm(level) - min(max(moved(-qnorm(level), 1, m, k, delta, gamma), -8.5), 8.5)
  left <- pmax(1 - information, 0)
  lower <- switch(futility$kind,
    z = rep_len(futility$z, looks),
    posterior = posterior_z(futility, V, qnorm(futility$probability)),
    conditional_power =
      (upper[looks] + qnorm(futility$probability) * sqrt(left) - drift() * left) / sqrt(information),
    if (is.na(target)) for_drift(upper, drift()) else for_target(upper)
  )
  list(efficacy = upper, futility = replace(pmin(pmax(lower, -6), highest), looks, -Inf))
}
