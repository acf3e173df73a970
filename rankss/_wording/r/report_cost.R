by_group <- function(price) price[pmin(seq_along(m), length(price))]
cost <- sum((by_group(per_cluster) + by_group(per_participant) * k * rounds) * m)
print(data.frame(cost), row.names = FALSE)
