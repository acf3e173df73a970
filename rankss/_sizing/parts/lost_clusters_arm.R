power_of <- function(m, k, delta, gamma) {
  left <- lapply(m, staying, least = fewest_left)
  total <- 0
  for (i in seq_along(left[[1]]$m)) for (j in seq_along(left[[2]]$m))
    total <- total + left[[1]]$chance[i] * left[[2]]$chance[j] *
      power_if_all_stay(c(left[[1]]$m[i], left[[2]]$m[j]), k, delta, gamma)
  min(max(total, 0), 1)
}
