# The log odds ratio at which the arms `pair(delta)` have an effect as it was stated.
delta_of <- function(effect, pair) {
  if (effect$kind == "shares") return(qlogis(effect$value) - qlogis(effect$control))
  if (!is.null(effect$quartiles)) return(from_quartiles(effect))
  gap <- function(delta) {
    p <- pair(delta)
    risks <- function() rowSums(p[, effect$from_category:ncol(p), drop = FALSE])
    theta <- theta_of(p, delta)
    tie <- sum((p[1, ] * p[2, ])[tied])
    seen <- p[1, ] > 0
    switch(effect$kind,
      risk_ratio = risks()[2] - effect$value * risks()[1],
      risk_difference = diff(risks()) - effect$value,
      mean_difference = diff(as.vector(p %*% categories)) - effect$value,
      medians = qlogis(approx(categories[seen], mid(p[1, seen]), effect$value)$y) - delta,
      cohen_d = h(delta) - pnorm(effect$value / sqrt(2)),
      win_odds = theta - effect$value * (1 - theta),
      win_ratio = theta - tie / 2 - effect$value * (1 - theta - tie / 2),
      net_benefit = 2 * theta - 1 - effect$value)
  }
  uniroot(gap, c(-20, 20), tol = 1e-15)$root
}
