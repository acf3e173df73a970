# The test is of the win odds, theta / (1 - theta), where theta is the chance of a win and half that
# of a tie.
tie_factor <- function(delta) 1 - sum(colMeans(cells(delta))^3)
chance_of_a_win <- function(p) min(max(sum(p[2, ] * mid(p[1, ])), 1e-12), 1 - 1e-12)
