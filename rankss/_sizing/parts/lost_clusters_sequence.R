# Any L of M clusters hold (L - 1) / (M - 1) of the information, on average.
power_of <- function(m, k, delta, gamma) {
  enough <- if (every_sequence_needed) prod(sapply(m, function(m) sum(staying(m, 2)$chance))) else 1
  left <- staying(sum(m), max(fewest_left, ceiling(1 + for_cv * (sum(m) - 1) / min(m) - 1e-9)))
  powers <- vapply(left$m, function(L) power_if_all_stay(m * (L - 1) / (sum(m) - 1), k, delta, gamma), 0)
  min(max(enough * sum(left$chance * powers), 0), 1)
}
