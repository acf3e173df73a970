# Equal sequences. A cohort is enrolled once, and otherwise every period enrols afresh.
weights <- rep(1, nrow(sequences))
control <- rowSums(sequences, na.rm = TRUE) == 0
visits <- rowSums(!is.na(sequences))
rounds <- if (iac > 0) 1 else visits

# The correlation of a cluster's effects in two periods.
lags <- abs(outer(seq_len(ncol(sequences)), seq_len(ncol(sequences)), "-"))
R <- cac^(if (decay) lags else pmin(lags, 1))

# Attrition shrinks the cells to 1 + (k - 1) kept, and leaves this share of them.
surviving <- function(k) k * kept / (1 + (k - 1) * kept)

# Generalised least squares of the period means on the condition and the periods, for kinds of
# cluster with these rows of `sequences` and these sizes, each standing for `copies` alike.
regression <- function(row, s, copies, k, gamma) {
  periods <- diag(ncol(sequences))[, colSums(!is.na(sequences)) > 0]
  kinds <- Map(function(row, size) {
    seen <- !is.na(sequences[row, ])
    S <- gamma[1] * R + (1 - gamma[1]) * ifelse(lags == 0, 1, iac) / max(size, 1e-9)
    whitener <- solve(t(chol(S[seen, seen, drop = FALSE])))
    X <- whitener %*% cbind(sequences[row, ], periods)[seen, , drop = FALSE]
    list(seen = seen, size = size, whitener = whitener, X = X)
  }, row, s * kept / surviving(k))
  information <- Reduce(`+`, Map(function(kind, n) n * crossprod(kind$X), kinds, copies))
  list(kinds = kinds, M = solve(information, tol = 0))
}
