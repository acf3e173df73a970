# What a normal covariate explains under each condition, over what it does in the arms' mean.
linear <- remember(function(delta, apart) {
  ranks <- mid(coarse_mean(delta))
  share <- function(p) if (max(p) >= 1 - 1e-12) 0 else
    sum(dnorm(normal_cuts(p)) * diff(ranks))^2 / sum(p * (ranks - sum(p * ranks))^2)
  apply(split_mean(coarse_mean(delta), apart), 1, share) / share(coarse_mean(delta))
})

adjusted <- function(test, gls, row, copies, treated, k, delta, gamma) {
  total <- function(f) sum(copies * mapply(f, gls$kinds, row))
  people <- function(kind) overlap[kind$seen, kind$seen]

  # Terms at the randomized level disturb only the share `between` of the variance, which comes
  # from comparisons between those units. They also rest the sandwich on fewer units.
  q <- if (k > 1) cluster_count else count
  m <- sum(copies)
  precision <- total(function(kind, row) sum(crossprod(kind$whitener))) / m
  between <- total(function(kind, row) sum(kind$a)^2) / precision / gls$M[1, 1]
  if (k == 1 && stay == 0) {
    m <- sum(copies * visits[row])
    between <- 1
  }
  m <- max(m, q + 4)
  f <- min(between, 1)
  imbalance <- 1 + between * q / (m - 1 - f * (q + 2))
  random <- 1 - 1 / imbalance
  fitted <- (1 / test$df + f^2 * (1 / (m - 2 - q) - 1 / (m - 2))) / imbalance^2
  uneven <- random * ((2 + 4 * f) * (1 - random) + 3 * random) / m
  df <- pmin(pmax(1 / (fitted + uneven), 1), test$df)

  # The participants' slopes are estimated within cluster-periods.
  if (k > 1) {
    freedom <- function(kind) max(kind$size - 1, 0.1 * kind$size)
    left <- function(kind) (1 - gamma[1]) * (P - r2)[kind$seen, kind$seen]
    slope <- total(function(kind, row) freedom(kind) * sum(people(kind) * left(kind))) /
      total(function(kind, row) freedom(kind) * visits[row])^2
    chance <- total(function(kind, row) sum(tcrossprod(kind$a) * people(kind)) / kind$size)
    imbalance <- imbalance * (1 + count * slope * chance * surviving(k) / gls$M[1, 1])
  }

  # Each cell has its own slope on a covariate, and the analysis takes out their mean.
  variance <- function(held) {
    explicable <- sqrt(linear(delta, if (is.null(held)) delta else held))
    by_cell <- sapply(treated, function(x) if (is.na(x)) c(0, 0) else deviations(delta, x, held) * explicable)
    slopes <- function(kind, row) by_cell[cbind(sequences[row, kind$seen] + 1, which(kind$seen))]
    common <- total(function(kind, row) kind$size * sum(slopes(kind, row))) /
      total(function(kind, row) kind$size * visits[row])
    gain <- total(function(kind, row) {
      shared <- r2 * (1 - gamma[1]) * people(kind) / kind$size + cluster_r2 * gamma[1]
      common * sum(tcrossprod(kind$a) * shared * (2 * slopes(kind, row) - common))
    })
    imbalance * (test$variance(held) - gain / surviving(k))
  }
  list(df = df, bias = 1, variance = variance)
}
