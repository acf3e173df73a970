# A placement is the share of a participant's pairs that the experiment arm wins, less its mean.
placements <- function(p) {
  share <- rbind(1 - mid(p[2, ]), mid(p[1, ]))
  share - rowSums(p * share)
}
# The arms as they look in trials that estimate theta. Chance moves the smaller arm further.
tilted <- function(p, worth, theta) {
  tilt <- function(by) prop.table(p * exp(by * placements(p) * min(worth) / worth), 1)
  excess <- function(by) chance_of_a_win(tilt(by)) - theta
  if (excess(-50) * excess(50) >= 0) p else tilt(uniroot(excess, c(-50, 50), tol = 1e-14)$root)
}
# The variance of the log win odds, put on the scale of delta by `slope`. `worth` is each arm's
# number of independent outcomes. The test counts twice what neither placement explains of a pair.
sampling <- function(m, k, delta, gamma) {
  worth <- m * k * kept / inflation(k, gamma)
  slope <- if (abs(delta) < 1e-5) 2 / 3 * tie_factor(delta) else
    qlogis(chance_of_a_win(cells(delta))) / delta
  within <- function(p) rowSums(p * placements(p)^2)
  weighted <- function(g) max(within(cells(delta))[g], 1e-12)^c(1, 1, 2) * moments(m[g], k, gamma[g] * kept)
  true <- weighted(1) + weighted(2)
  list(df = c(t_test(m, k, gamma)$df[1], true[2]^2 / true[3]), bias = true[2] / true[1], variance = function(held) {
    p <- if (is.null(held)) cells(delta) else tilted(cells(delta), worth, plogis(slope * held))
    theta <- chance_of_a_win(p)
    unexplained <- max(theta * (1 - theta) - sum(p[1, ] * p[2, ]) / 4 - sum(within(p)), 0)
    of_theta <- sum(within(p) / worth) + (if (is.null(held)) 1 else 2) * unexplained / prod(m * k * kept)
    max(of_theta, 1e-100) / (slope * theta * (1 - theta))^2
  })
}
