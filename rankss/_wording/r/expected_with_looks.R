# The bounds are those of the design's own effect and rank ICC, whatever the true ones are.
powers_at_any_bounds <- powers
powers <- function(m, k) {
  held <<- bounds_of(m, k, delta, gamma)
  on.exit(held <<- NULL)
  powers_at_any_bounds(m, k)
}
