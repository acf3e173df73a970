# The Wilcoxon test estimates theta, and takes its variance from the pooled ranks. Dividing by the
# slope puts both variances on the scale of delta.
sampling <- function(m, k, delta, gamma) {
  if (abs(delta) <= 1e-5) delta <- 1e-5
  p <- cells(delta)
  share <- m / sum(m)
  others <- rbind(mid(p[2, ]), mid(p[1, ]))
  true <- rowSums(p * (others - rowSums(p * others))^2)
  pooled <- (1 - sum(colSums(share * p)^3)) / 12
  slope <- sum((p[2, ] - p[1, ]) * mid(p[1, ])) / delta
  list(df = c(Inf, Inf), bias = 1, variance = function(held, A)
    sum((if (is.null(held)) true else pooled) / share) / (sum(m) * kept * slope^2))
}
