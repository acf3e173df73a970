# Interim looks. Each is a fixed trial, tested at the nominal level of its bound.
fixed_power <- power_of
looks <- length(look_shares)
fills <- function(k) accrual == "participants" && k > 1

# The bound that a standard normal passes as often as the trial at this share passes z.
moved <- function(z, share, m, k, delta, gamma) {
  if (is.infinite(z)) return(z)
  level <<- pnorm(-z)
  on.exit(level <<- alpha / sides)
  if (fills(k)) k <- k * share else m <- m * share
  -qnorm(suppressWarnings(fixed_power(m, k, delta, gamma)))  # pt warns of powers very near 0 or 1
}

# The large-sample variance of the estimate, but for ties; and each look's share of the information.
spread <- function(m, k, gamma) with(equivalent(m, k, gamma), 3 * (A + 1)^2 * D / (A * N))
information_of <- function(m, k, gamma) {
  if (!fills(k)) return(look_shares)
  spread(m, k, gamma) / sapply(look_shares, function(share) spread(m, k * share, gamma))
}

# The chances of stopping at each look. Two-sided bounds also stop for harm.
moved_bounds <- function(m, k, delta, gamma, bounds) {
  shifted <- function(z) mapply(function(z, t) moved(z, t, m, k, delta, gamma), z, look_shares)
  upper <- shifted(bounds$efficacy)
  harm <- ifelse(sides == 2 & is.finite(bounds$efficacy), upper - 2 * bounds$efficacy, -Inf)
  unmoved <- sides == 2 & upper >= bounds$efficacy  # an adverse effect, or a bound out of reach
  if (any(unmoved)) harm[unmoved] <- shifted(-bounds$efficacy)[unmoved]
  list(lower = replace(pmax(shifted(bounds$futility), harm), looks, -Inf), upper = upper)
}
stops <- function(m, k, delta, gamma, bounds)
  with(moved_bounds(m, k, delta, gamma, bounds), exits(information_of(m, k, gamma), lower, upper))
held <- NULL  # the design's bounds, while an assumption is varied
power_of <- function(m, k, delta, gamma) {
  bounds <- if (is.null(held)) bounds_of(m, k, delta, gamma) else held
  min(sum(stops(m, k, delta, gamma, bounds)$above), 1)
}
