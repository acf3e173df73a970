stop <- min(which(z >= design$criticalValues), length(z))
seen <- seq_len(stop)
sd <- se[stop] * sqrt(n[stop])
data <- getDataset(overallN = n[seen], overallMeans = (z * sd / sqrt(n))[seen], overallStDevs = rep(sd, stop))
found <- suppressMessages(getAnalysisResults(design, data, normalApproximation = TRUE, tolerance = 1e-8))
c(stop, found$finalPValues[stop], found$medianUnbiasedEstimates[stop],
  found$finalConfidenceIntervalLowerBounds[stop], found$finalConfidenceIntervalUpperBounds[stop],
  found$repeatedConfidenceIntervalLowerBounds[stop], found$repeatedConfidenceIntervalUpperBounds[stop])
