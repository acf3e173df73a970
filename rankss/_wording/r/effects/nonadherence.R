# Some in each arm get the other's treatment, so the arms are mixtures. From here on, delta is the
# effect that fits those best, and `adherent` gives back the effect of the treatment itself.
mixing <- rbind(c(1 - nonadherence[1], nonadherence[1]), c(nonadherence[2], 1 - nonadherence[2]))
# Until now, arms(), cells() and theta_of() have described the two treatments.
treatment_arms <- arms
treatment_cells <- cells
treatment_theta <- theta_of
mixed_cells <- function(effect) mixing %*% treatment_cells(effect, treatment_arms(effect))
diluted <- function(effect) fit(mixed_cells(effect), A)$delta
adherent <- remember(function(delta) if (stated_arms || abs(delta) < 1e-12) 0 else
  sign(delta) * crossing(function(x) sign(delta) * diluted(sign(delta) * x) - abs(delta), abs(delta), 1.25))
arms <- function(delta) mixing %*% treatment_arms(adherent(delta))
cells <- function(delta) mixed_cells(adherent(delta))
theta_of <- function(p, delta)
  1 / 2 + det(mixing) * (treatment_theta(treatment_arms(adherent(delta)), adherent(delta)) - 1 / 2)
delta <- diluted(delta)
