equally_likely <- powers(m, k)
expected_power <- mean(equally_likely)
chance <- mean(equally_likely >= target - 1e-9)
print(data.frame(expected_power, chance), row.names = FALSE)
