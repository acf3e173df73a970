# gamma, cac and iac: quadratic forms, each equated to its expectation under the model.
same <- function(...) {
  code <- as.integer(interaction(...))
  1 * outer(code, code, "==")
}
r <- ave(y, period, arm, FUN = function(y) scale(rank(y)))
one <- diag(length(y))
cell <- same(cluster, period)
group <- same(period, arm)
k <- rowSums(cell)
lag <- abs(outer(period, period, "-"))
lags <- seq_len(max(lag))
person <- lapply(lags, function(d) same(participant) * (lag == d))
paired <- same(cluster) * (if (decay) lag == 1 else lag > 0)
parts <- c(list(residual = one, cell = cell, cluster = paired), person)
within <- one - cell / k
between <- cell / k - group / rowSums(group)
personal <- lapply(person, function(part) within %*% part %*% within)
forms <- c(list(within, between, between %*% (paired / sqrt(outer(k, k))) %*% between), personal)
traces <- sapply(parts, function(part) sapply(forms, function(form) sum(form * part)))
v <- as.list(solve(traces, sapply(forms, function(form) r %*% form %*% r)))

m <- tapply(cluster, interaction(period, arm, drop = TRUE), function(x) length(unique(x)))
k0 <- traces[2, "cell"] / traces[2, "residual"]
shrinkage <- 1 + max(v$cell / (v$cell + v$residual), 0) * weighted.mean(2 / m, m - 1)
F0 <- (1 + k0 * v$cell / v$residual) * shrinkage

# A person's correlation from the rows that are kept: at lag 1, at the longer lags, at those if it
# were a power of the lag, and at all lags.
by_lag <- function(kept) {
  expected <- sapply(lags, function(d) sum((personal[[d]] * person[[d]])[kept, kept]))
  rho <- sapply(personal, function(form) (r * kept) %*% form %*% (r * kept)) / expected / v$residual
  c(near = rho[1], far = weighted.mean(rho[-1], expected[-1]),
    faded = weighted.mean(rho[1]^lags[-1], expected[-1]), pooled = weighted.mean(rho, expected))
}
rho <- by_lag(rep(TRUE, length(y)))
jackknife <- sapply(unique(cluster), function(i) by_lag(cluster != i))
exceeds <- function(a, b) {
  df <- ncol(jackknife) - 1
  rho[a] - rho[b] > qt(0.975, df) * sd(jackknife[a, ] - jackknife[b, ]) * df / sqrt(df + 1)
}
fades <- exceeds("near", "far") && rho["near"] - rho["far"] > (rho["near"] - rho["faded"]) / 4
lasts <- !fades && exceeds("far", "faded")
iac <- rho[if (fades) "near" else "pooled"]

stays <- paste(participant, period + 1) %in% paste(participant, period)
unname(c((F0 - 1) / (F0 + k0 - 1), pmin(pmax(c(v$cluster / v$cell, iac), 0), 1),
         mean(stays[period < max(period)]), fades, lasts))
