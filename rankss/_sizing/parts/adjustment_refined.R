# The q terms at the randomized level add a random part to each unit's weight. That multiplies the
# variance by `imbalance`, and the test's degrees of freedom by `freedom`.
slopes <- function(q, m, k, icc, df) {
  if (q == 0) return(list(imbalance = 1, freedom = 1))
  relative <- if (is.null(sizes)) relative_sizes(1000) else sizes / mean(sizes)
  square <- mean(relative^2)
  cube <- mean(relative^3)
  grown <- function(factor) 1 + factor * q / (m - 3 - q)
  size <- ((1 - icc) * square + icc * k * cube) / (1 - icc + icc * k * square)
  random <- 1 - 1 / grown(square)
  fitted <- (1 / df + 1 / (m - 2 - q) - 1 / (m - 2)) / grown(2 * cube / square - square)^2
  list(imbalance = grown(max(3 * square - 2 * size, 1)),
       freedom = 1 / (df * (fitted + random * (6 - 3 * random) * square / m)))
}

# What a covariate explains of each arm's pseudo-outcomes, over what it does of the arm's ranks,
# and the noise of ranks within a sample.
explicable <- remember(function(delta, A, held) with(fit(arms_at(delta, A, held), A), {
  linear <- function(p, values) sum(dnorm(qnorm(plogis(cuts(p)))) * diff(values))^2 / sum(p * values^2)
  ratio <- function(p, u) if (max(p) < 1 - 1e-12) min(linear(p, u) / linear(p, mid(p) - 1 / 2), 1) else 1
  pooled <- colSums(w) / sum(w)
  list(linear = sapply(1:2, function(g) ratio(w[g, ] / sum(w[g, ]), u[g, ])),
       noise = 3 * sum(pooled * (1 - pooled)) / (1 - sum(pooled^3)) - 2)
}))

# With covariates it is always a t test. One slope must serve both arms, even if their rank ICCs
# differ. With clusters, the participants' own terms cost a little too.
sampling <- function(m, k, delta, gamma) {
  if (k == 1) gamma <- c(0, 0)
  test <- t_test(m, k, gamma)
  N <- sum(m) * k * kept
  icc <- mean(with(residual(k, gamma), between / (within + between)))
  terms <- slopes(if (k > 1) cluster_count else count, sum(m), k, icc * kept, test$df[1])
  own <- 1 + (k > 1) * count / (N * (1 + icc * (fellows(k) - 1)))
  apart <- function(variance) (sqrt(variance) - weighted.mean(sqrt(variance), m))^2
  misfit <- r2 * apart(1 - gamma) + cluster_r2 * apart(gamma) * fellows(k)
  gain <- r2 * (1 - gamma) + cluster_r2 * gamma * fellows(k)
  variance <- function(held, A = m[1] / m[2]) {
    lost <- gain * with(explicable(delta, A, held), 1 - linear / (1 + noise / N))
    terms$imbalance * own * sum(shares(delta, A, held) * (test$scale + (misfit + lost) / N))
  }
  list(df = test$df * terms$freedom, bias = test$bias, variance = variance)
}
