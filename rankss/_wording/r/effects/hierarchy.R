# So far the outcome has been the last tier alone. Each event, the worst first, takes its share of
# those with no worse one, and the last tier shares out the rest.
reaching <- t(apply(cbind(1, 1 - event_risks), 1, cumprod))
after_events <- function(p)
  cbind(reaching[, -ncol(reaching)] * event_risks, reaching[, ncol(reaching)] * p)
whole_arms <- after_events(arms(delta))
whole_cells <- after_events(cells(delta))
arms <- function(delta) whole_arms
cells <- function(delta, ...) whole_cells
if (!all(tied)) tied <- c(rep(TRUE, ncol(event_risks)), tied)
