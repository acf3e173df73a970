# The one-sided chance that any comparison passes a bound for efficacy, when no arm works.
every <- function(z) matrix(z, looks, experimental_arms)
familywise <- together(look_shares, shared(m, k, gamma), every(-Inf), every(efficacy_z))$any
print(data.frame(familywise), row.names = FALSE)
if (requireNamespace("mvtnorm", quietly = TRUE)) {
  between_arms <- tcrossprod(sqrt(shared(m, k, gamma)))
  diag(between_arms) <- 1
  between_looks <- sqrt(outer(look_shares, look_shares, pmin) / outer(look_shares, look_shares, pmax))
  by_mvtnorm <- 1 - mvtnorm::pmvnorm(
    upper = c(every(efficacy_z)), corr = kronecker(between_arms, between_looks), maxpts = 1e5, abseps = 1e-5)
  print(data.frame(by_mvtnorm = c(by_mvtnorm)), row.names = FALSE)
}
