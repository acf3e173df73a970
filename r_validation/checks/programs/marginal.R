# The whole marginal analysis with dense matrices. clubSandwich does the least squares step.
rows <- split(seq_along(y), period)
mixed <- vapply(rows, function(i) length(unique(arm[i])) == 2, TRUE)

# Each observation's efficient score, and the information, with one period's best cuts at delta.
profile <- function(i, delta) {
  level <- as.integer(factor(y[i]))
  L <- max(level)
  above <- cbind(diag(L)[level, -L], -arm[i])
  below <- cbind(diag(L)[level, -1], -arm[i])
  cuts <- ordinal::clm(ordered(level) ~ offset(delta * arm[i]))$alpha
  for (polish in 1:4) {
    upper <- ifelse(level == L, 1, plogis(drop(above %*% c(cuts, delta))))
    lower <- ifelse(level == 1, 0, plogis(drop(below %*% c(cuts, delta))))
    slope <- function(cdf) cdf * (1 - cdf) / (upper - lower)
    score <- slope(upper) * above - slope(lower) * below
    info <- crossprod(score) - crossprod(above, slope(upper) * (1 - 2 * upper) * above) +
      crossprod(below, slope(lower) * (1 - 2 * lower) * below)
    cuts <- cuts + solve(info[-L, -L], colSums(score)[-L])
  }
  influence <- drop(score %*% solve(info)[, L])
  list(influence = influence, score = sum(influence) / solve(info)[L, L])
}
total_score <- function(delta) sum(vapply(rows[mixed], function(i) profile(i, delta)$score, 0))
delta <- uniroot(total_score, c(-3, 3), tol = 1e-12)$root

w <- delta * arm
for (i in rows[mixed]) {
  w[i] <- w[i] + profile(i, delta)$influence * ifelse(arm[i] == 1, sum(arm[i]), -sum(1 - arm[i]))
}
for (i in rows[!mixed]) {
  ties <- sum(prop.table(table(y[i]))^3)
  w[i] <- w[i] + 3 * (2 * (rank(y[i]) - 0.5) / length(i) - 1) / (1 - ties)
}

if (length(rows) == 1) {
  X <- cbind(arm, 1, matrix(covariates, length(y)))
} else {
  lag <- abs(outer(period, period, "-"))
  V <- gamma * outer(cluster, cluster, "==") * cac^(if (decay) lag else lag > 0) +
    (1 - gamma) * outer(participant, participant, "==") * iac^(if (iac_decay) lag else lag > 0)
  member <- model.matrix(~ 0 + interaction(period, cluster, drop = TRUE))
  means <- t(member) / colSums(member)
  whiten <- solve(t(chol(means %*% V %*% t(means))), means)
  X <- cbind(arm, model.matrix(~ 0 + factor(period)))
  if (exists("covariates")) {
    x <- matrix(covariates, length(y))
    squares <- function(groups) colSums(resid(lm(x ~ 0 + groups))^2)
    aside <- squares(member) <= 0.1 * squares(factor(period))
    varying <- x[, !aside, drop = FALSE]
    if (ncol(varying)) w <- w - varying %*% head(coef(lm(w ~ 0 + varying + member)), ncol(varying))
    X <- cbind(X, x[, aside])
  }
  X <- whiten %*% X
  w <- drop(whiten %*% w)
  cluster <- round(drop(means %*% cluster))
}
test <- clubSandwich::coef_test(lm(as.vector(w) ~ 0 + unname(X)), "CR2", cluster = cluster)
c(test$beta[1], test$SE[1], test$df_Satt[1])
