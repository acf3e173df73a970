# The share of participants who give an outcome.
kept <- 1 - attrition
