print(data.frame(arm = seq_along(m) - 1, m, k, n = enrolled), row.names = FALSE)
print(data.frame(m = sum(m), n = sum(enrolled), odds_ratio = exp(delta), power), row.names = FALSE)
