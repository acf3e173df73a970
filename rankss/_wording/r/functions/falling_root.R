# Where a falling function is 0, or the end of the range that comes nearest.
falling_root <- function(f, low, high) {
  if (high <= low || f(low) <= 0) return(low)
  if (f(high) >= 0) high else uniroot(f, c(low, high), tol = 1e-12)$root
}
