bounds <- bounds_of(m, k, delta, gamma)
nearest <- function(x) floor(x + 0.5 + 1e-9)
so_far <- function(t) sum(if (fills(k)) nearest(enrolled * t) else round_up(round_up(nearest(m * t) * k) * rounds))
stages <- with(stops(m, k, delta, gamma, bounds), data.frame(
  n = sapply(look_shares, so_far), information = information_of(m, k, gamma),
  efficacy_z = bounds$efficacy, futility_z = bounds$futility,
  efficacy_chance = above, futility_chance = below
))
print(stages)
expected_n <- with(stages, max(n) - sum((efficacy_chance + futility_chance) * (max(n) - n)))
print(data.frame(expected_n), row.names = FALSE)
