# Lost clusters. A few whole numbers, nearest to Gauss's nodes and weighted to give the right moments,
# stand for the binomial number that stay. Between whole m, that is a mixture. Fewer than `least`
# cannot be analysed.
staying <- remember(function(m, least) {
  stay <- 1 - cluster_attrition
  reach <- 8 * sqrt(m * stay * (1 - stay)) + 8
  ends <- c(max(floor(m * stay - reach), 0), min(m * stay + reach, floor(m) + 1))
  x <- seq(ends[1], ends[2] + 0.499, by = ceiling(diff(ends) / 200))
  p <- (1 - m %% 1) * dbinom(x, floor(m), stay) + m %% 1 * dbinom(x, floor(m) + 1, stay)
  counted <- p > 1e-14 & x >= least
  x <- x[counted]
  p <- p[counted] / sum(p)
  some <- if (m < 20) 6 else 4
  if (length(x) <= some) return(list(m = x, chance = p))
  powers <- function(values, count) outer(values - weighted.mean(x, p), seq_len(count) - 1, "^")
  basis <- qr.Q(qr(sqrt(p) * powers(x, some), tol = 0))
  nodes <- unique(round(eigen(crossprod(basis, x * basis), symmetric = TRUE)$values + 1e-3))
  moments <- crossprod(powers(x, length(nodes)), p)
  list(m = nodes, chance = c(solve(t(powers(nodes, length(nodes))), moments, tol = 0)))
})
power_if_all_stay <- power_of
