# Equal sequences. The share `stay` of people stay to the next period, and the rest are replaced.
weights <- rep(1, nrow(sequences))
control <- rowSums(sequences, na.rm = TRUE) == 0
visits <- rowSums(!is.na(sequences))
stay <- if (iac > 0 || retention < 1) retention else 0
rounds <- apply(!is.na(sequences), 1, function(seen) 1 + sum(1 - stay^diff(which(seen))))

# Between two periods: the correlation of a cluster's effects and of a person's, and the share of
# people who are in both.
lags <- abs(outer(seq_len(ncol(sequences)), seq_len(ncol(sequences)), "-"))
persistence <- function(correlation, decay) correlation^(if (decay) lags else pmin(lags, 1))
R <- persistence(cac, decay)
P <- persistence(iac, iac_decay)
overlap <- stay^lags

# The shares of the variance that covariates explain, within clusters and between them.
explained <- c(0, 0)

# Attrition shrinks the cells to 1 + (k - 1) kept, and leaves this share of them.
surviving <- function(k) k * kept / (1 + (k - 1) * kept)

# Generalised least squares of the period means on the condition and the periods, for kinds of
# cluster with these rows of `sequences` and these sizes, each standing for `copies` alike. The
# working correlations are those that any covariates leave between neighbouring periods.
regression <- function(row, s, copies, k, gamma) {
  periods <- diag(ncol(sequences))[, colSums(!is.na(sequences)) > 0]
  working <- function(correlation, decay, share)
    (1 - share) * persistence(max(correlation - share, 0) / (1 - share), decay)
  kinds <- Map(function(row, size) {
    seen <- !is.na(sequences[row, ])
    covariance <- function(cluster, person)
      (gamma[1] * cluster + (1 - gamma[1]) * person * overlap / max(size, 1e-9))[seen, seen, drop = FALSE]
    S <- covariance(working(cac, decay, explained[2]), working(iac, iac_decay, explained[1]))
    whitener <- solve(t(chol(S)))
    X <- whitener %*% cbind(sequences[row, ], periods)[seen, , drop = FALSE]
    list(seen = seen, size = size, whitener = whitener, X = X,
         true = covariance(R - explained[2], P - explained[1]))
  }, row, s * kept / surviving(k))
  information <- Reduce(`+`, Map(function(kind, n) n * crossprod(kind$X), kinds, copies))
  M <- solve(information, tol = 0)
  # `a` is what each mean is multiplied by in the estimate.
  kinds <- lapply(kinds, function(kind) c(kind, list(a = c(crossprod(kind$whitener, kind$X %*% M[, 1])))))
  variances <- sapply(kinds, function(kind) sum(tcrossprod(kind$a) * kind$true))
  list(kinds = kinds, M = M, variance = sum(copies * variances))
}
