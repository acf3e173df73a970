# The mean and the coefficient of variation of the listed cluster sizes.
k <- mean(sizes)
cv <- sqrt(mean((sizes - k)^2)) / k
