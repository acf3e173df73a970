# The number analysed, and the design effect against as many independent outcomes at 1:1. Every
# sequence has the whole distribution of sizes.
equivalent <- function(m, k, gamma) {
  s <- k * relative_sizes(if (cv > 0) max(100, 2 + floor(cv^2 + 1 / 2)) else 1)
  row <- rep(seq_along(m), each = length(s))
  variance <- regression(row, rep(s, length(m)), m[row] / length(s), k, gamma)$variance
  N <- sum(m * visits) * k * kept
  list(N = N, A = 1, D = variance / surviving(k) * N / 4)
}
