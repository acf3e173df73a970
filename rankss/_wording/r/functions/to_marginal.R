# The marginal log odds ratio of a conditional one.
to_marginal <- function(pi0, conditional) {
  icc <- if (clustered) gamma[1] else 0
  explained <- r2 * (1 - icc) + cluster_r2 * icc
  if (explained == 0 || conditional == 0) return(conditional)
  model <- control_model(coarsen(pi0, 40), explained)
  arm <- function(shift) between(qlogis(model$at_most(model$eta - shift, model$beta)))
  fit(rbind(arm(0), arm(conditional)), 1)$delta
}
