# theta = P(X < Y) + P(X = Y) / 2, for arms p that are delta apart. Within an untied part, the
# arms are proportional odds too.
theta_of <- function(p, delta) {
  theta <- sum(p[2, ] * mid(p[1, ]))
  if (all(tied)) return(theta)
  gap <- which(!tied)
  below <- sum(p[1, seq_len(gap - 1)])
  above <- p[1, gap + 1]
  inner <- log((below + (1 - below) * exp(delta)) / (1 - above + above * exp(delta)))
  theta + p[1, gap] * p[2, gap] * (h(inner) - 1 / 2)
}
