# sum(v), tr(G) and tr(G^2) of Bell and McCaffrey's correction, for an arm of m clusters. They are
# interpolated between whole m.
moments <- function(m, k, icc) {
  if (m %% 1) return((1 - m %% 1) * moments(floor(m), k, icc) + m %% 1 * moments(ceiling(m), k, icc))
  s <- k * relative_sizes(if (cv > 0) min(m, 1000) else 1)
  total <- function(x) m * mean(x)
  h <- s / total(s)
  v <- h * (1 + (s - 1) * icc) / total(s)
  x <- h / sqrt(1 - h)
  y <- (h * total(v) / 2 - v) / sqrt(1 - h)
  G_ii <- v / (1 - h) + 2 * x * y
  c(total(v), total(G_ii),
    total(G_ii^2) + 2 * (total(x^2) * total(y^2) + total(x * y)^2) - 4 * total((x * y)^2))
}

# The t test's degrees of freedom (those it uses, then its true ones), the bias of its variance, and
# each arm's design effect over the number analysed.
t_test <- function(m, k, gamma) {
  icc <- with(residual(k, gamma), between / (within + between)) * kept
  assumed <- moments(m[1], k, 0) + moments(m[2], k, 0)
  true <- moments(m[1], k, icc[1]) + moments(m[2], k, icc[2])
  list(df = c(assumed[2]^2 / assumed[3], true[2]^2 / true[3]), bias = true[2] / true[1],
       scale = inflation(k, gamma) / (sum(m) * k * kept))
}

# An individual trial has a z test.
test_of <- function(m, k, gamma) {
  if (k > 1) t_test(m, k, gamma) else list(df = c(Inf, Inf), bias = 1, scale = 1 / (sum(m) * kept))
}

sampling <- function(m, k, delta, gamma) {
  test <- test_of(m, k, gamma)
  c(test, variance = function(held, A = m[1] / m[2]) sum(shares(delta, A, held) * test$scale))
}
