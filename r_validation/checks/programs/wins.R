# Every pair, tier by tier. Values are in tenths, so that no rounding error decides a threshold.
beats <- function(j, high, low) {
  gap <- outer(value[[j]][high], value[[j]][low], "-")
  cut <- function(rows) censored[[j]][rows] == 1
  present <- outer(gap_in[[j]][high] == 0, gap_in[[j]][low] == 0, "&")
  present & gap >= threshold[j] & (gap > 0 | cut(high)) & rep(!cut(low), each = length(high))
}
by_tier <- function(x) split(x, rep(seq_along(threshold), each = length(arm)))
value <- by_tier(tenths); censored <- by_tier(censored); gap_in <- by_tier(missing)
treated <- which(arm == 1); controls <- which(arm == 0)
won <- lost <- matrix(FALSE, length(treated), length(controls))
shares <- NULL
for (j in seq_along(threshold)) {
  open <- !(won | lost)
  results <- list(open & beats(j, treated, controls), open & t(beats(j, controls, treated)))
  if (lower[j] == 1) results <- rev(results)
  won <- won | results[[1]]; lost <- lost | results[[2]]
  shares <- c(shares, sapply(results, mean))
}

# A mean over pairs has the variance of a difference between two means of placements.
robust <- function(pairs) {
  y <- numeric(length(arm))
  y[treated] <- rowMeans(pairs); y[controls] <- -colMeans(pairs)
  clubSandwich::coef_test(lm(y ~ arm), "CR2", cluster = cluster)[2, ]
}
W <- mean(won); L <- mean(lost)
net <- robust(won - lost)
se <- c(robust(won / W - lost / L)$SE, 2 * net$SE / (1 - (W - L)^2))
estimate <- c(W / L, (1 + W - L) / (1 - W + L))
reach <- qt(c(0.025, 0.975), net$df_Satt)
odds_ci <- estimate[2] * exp(reach * se[2])
c(shares, W, L, 1 - W - L, estimate, W - L, estimate[1] * exp(reach * se[1]), odds_ci,
  (odds_ci - 1) / (odds_ci + 1), net$df_Satt, 2 * pt(-abs(log(estimate[2])) / se[2], net$df_Satt))
