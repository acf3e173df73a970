# The two arms as categories, with any untied part cut into 200 cells.
cells <- function(delta, p = arms(delta)) {
  if (all(tied)) return(p)
  pi_bar <- colMeans(p)
  split_mean(c(pi_bar[1], rep(pi_bar[2] / 200, 200), pi_bar[3]), delta)
}
