# The distribution is that of the treatment's own effect, before it is diluted.
z_as_allocated <- z_of
z_of <- function(m, k, delta, gamma) z_as_allocated(m, k, diluted(delta), gamma)
