# Baseline covariates take their share of what lasts from period to period.
explained <- c(r2, cluster_r2)
