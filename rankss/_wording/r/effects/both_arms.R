# The effect is that of the best-fitting proportional odds model.
delta <- fit(cells(0), A)$delta
