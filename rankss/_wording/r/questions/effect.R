# Find the effect nearest the null that reaches the target.
# With non-adherence it is sought before dilution, since no diluted effect passes a certain size.
at <- function(distance) if (exists("mixing")) diluted(side * distance) else log(margin) + side * distance
nearest <- 1e-3 / sqrt(sum(m) * k)
delta <- at(crossing(function(x) power_of(m, k, at(x), gamma) - target, nearest, 1.25))
