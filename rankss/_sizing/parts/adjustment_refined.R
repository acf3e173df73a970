# With covariates it is always a t test. Its q terms at the randomized level may be out of balance,
# and one slope must serve both arms, even if their rank ICCs differ.
test_of <- function(m, k, gamma) {
  test <- t_test(m, k, gamma)
  q <- if (k > 1) cluster_count else count
  imbalance <- if (q) 1 + q / (sum(m) - 3 - q) else 1
  apart <- function(variance) (sqrt(variance) - weighted.mean(sqrt(variance), m))^2
  misfit <- (k > 1) * (r2 * apart(1 - gamma) + cluster_r2 * apart(gamma) * fellows(k))
  list(df = test$df * (1 - q / (sum(m) - 2)) / imbalance, bias = test$bias,
       scale = (test$scale + misfit / (sum(m) * k * kept)) * imbalance)
}
