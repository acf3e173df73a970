# The number analysed, the allocation and the design effect.
equivalent <- function(m, k, gamma) {
  A <- m[1] / m[2]
  list(N = sum(m[1:2]) * k * kept, A = A, D = sum(c(1, A) * inflation(k, gamma)) / (A + 1))
}
