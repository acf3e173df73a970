# The test's variance is taken at the critical estimate or, for a z test, under the null with a
# correction for unequal arms.
power_of <- function(m, k, delta, gamma) {
  test <- sampling(m, k, delta, gamma)
  V <- test$variance
  null <- log(margin)
  critical <- qt(level, test$df[1], lower.tail = FALSE) * sqrt(test$bias)
  furthest <- max(side * (delta - null), 0)
  edge <- null + side * min(max(critical * sqrt(V(null)), -furthest), furthest)
  V_N <- if (is.finite(test$df[2])) V(edge) else
    if (m[1] == m[2]) V(null) else V(edge) * V(null, A = 1) / V(edge, A = 1)
  V_A <- V(NULL)
  noncentrality <- side * (delta - null) / sqrt(V_A)
  pt(critical * sqrt(V_N / V_A), test$df[2], noncentrality, lower.tail = FALSE)
}
