# The covariance of two outcomes that rise by `steps` at their own cuts of normal scores with
# correlation rho, by Gauss-Legendre quadrature of Plackett's integral.
legendre <- eigen(outer(1:100, 1:100, function(i, j) (abs(i - j) == 1) / sqrt(4 - 1 / pmin(i, j)^2)))
step_covariance <- function(steps, a, b, rho) {
  weight <- outer(steps, steps)
  if (rho == 1) return(sum(weight * (pnorm(outer(a, b, pmin)) - outer(pnorm(a), pnorm(b)))))
  angle <- asin(rho) * (legendre$values + 1) / 2
  exponent <- outer(c(outer(a, b)), sin(angle) / cos(angle)^2) - outer(c(outer(a^2, b^2, "+")), 0.5 / cos(angle)^2)
  sum(c(weight) * exp(exponent) %*% legendre$vectors[1, ]^2) * asin(rho) / (2 * pi)
}
normal_cuts <- function(p) -sign(cuts(p)) * qnorm(plogis(-abs(cuts(p))))
coarse_mean <- remember(function(delta) coarsen(colMeans(cells(delta)), 12))

# The correlation of scores at which the arms' mean distribution has a stated rank correlation.
score_correlation <- remember(function(delta, stated) {
  p <- coarse_mean(delta)
  covariance <- function(rho) step_covariance(diff(mid(p)), normal_cuts(p), normal_cuts(p), rho)
  uniroot(function(rho) covariance(rho) - stated * covariance(1), c(0, 1), tol = 1e-14)$root
})

# The rank correlation that a pair then has, by the conditions of its two members.
correlations <- remember(function(delta, apart, stated) {
  if (stated == 0) return(matrix(0, 2, 2))
  p <- split_mean(coarse_mean(delta), apart)
  covariance <- Vectorize(function(g, h, rho) step_covariance(
    diff(mid(coarse_mean(delta))), normal_cuts(p[g, ]), normal_cuts(p[h, ]), rho))
  sd <- sqrt(covariance(1:2, 1:2, 1))
  outer(1:2, 1:2, covariance, score_correlation(delta, stated)) / outer(sd, sd)
})

# The standard deviation of a pseudo-outcome under each condition, in a period with this share treated.
deviations <- function(delta, treated, held) {
  if (treated %in% 0:1) return(sqrt(3 / (1 - rowSums(arms_at(delta, 1, held)^3))))
  sqrt(shares(delta, (1 - treated) / treated, held) * c(1 - treated, treated))
}

# Without covariates, there is nothing to adjust.
adjusted <- function(test, ...) test

sampling <- function(m, k, delta, gamma) {
  # The sizes are dealt to the sequences forth and back, from the smallest up.
  distinct <- pmin(pmax(floor(m), 1), if (cv > 0) ceiling(max(100, 2 + floor(cv^2 + 1 / 2)) / length(m)) else 1)
  row <- rep(seq_along(m), distinct)
  turn <- sequence(distinct)
  row <- row[order(turn, ifelse(turn %% 2, row, -row))]
  s <- k * relative_sizes(length(row))
  copies <- (m / distinct)[row]
  gls <- regression(row, s, copies, k, gamma)
  M <- gls$M

  # Bell and McCaffrey's degrees of freedom.
  trace <- square <- cross <- 0
  for (i in seq_along(row)) {
    X <- gls$kinds[[i]]$X
    hat <- eigen(X %*% M %*% t(X), symmetric = TRUE)
    stretch <- ifelse(1 - hat$values > 1e-10, 1 - hat$values, Inf)^-0.5
    g <- hat$vectors %*% (stretch * crossprod(hat$vectors, X %*% M[, 1]))
    u <- crossprod(X, g)
    shared <- sum(u * M %*% u)
    trace <- trace + copies[i] * (sum(g^2) - shared)
    square <- square + copies[i] * ((sum(g^2) - shared)^2 - shared^2)
    cross <- cross + copies[i] * M %*% tcrossprod(u)
  }
  df <- max(trace^2 / (square + sum(cross * t(cross))) * surviving(k), 1)

  under <- function(g) colSums(copies * s * (sequences[row, ] == g), na.rm = TRUE)
  treated <- round(under(1) / (under(0) + under(1)), 12)
  ranked <- (under(0) + under(1)) * kept
  variance <- function(held) {
    apart <- if (is.null(held)) delta else held
    total <- 0
    for (i in seq_along(row)) {
      kind <- gls$kinds[[i]]
      t <- which(kind$seen)
      g <- sequences[row[i], t] + 1
      pairs <- function(stated) outer(seq_along(t), seq_along(t), Vectorize(
        function(a, b) correlations(delta, apart, stated[t[a], t[b]])[g[a], g[b]]))
      fellows <- pairs(gamma[1] * R)
      repeats <- if (stay > 0) pairs((gamma[1] * R + (1 - gamma[1]) * P) * (lags > 0)) else fellows
      diag(repeats) <- 1 + 2 / ranked[t]  # a rank has noise of its own
      sd <- mapply(function(t, g) deviations(delta, treated[t], held)[g], t, g)
      correlation <- fellows + (repeats - fellows) * overlap[t, t] / kind$size
      total <- total + copies[i] * sum(tcrossprod(sd * kind$a) * correlation)
    }
    total / surviving(k)
  }
  adjusted(list(df = c(df, df), bias = 1, variance = variance), gls, row, copies, treated, k, delta, gamma)
}
