# Fit the proportional odds model to the arms p, allocated A to 1, by Newton's method, with delta
# held fixed if given. Vanishingly rare categories are left out. Returns delta, the fitted arms, and
# each arm's part of var(delta) for one participant, from the influence function u on the table w.
fit <- function(p, A, held = NULL) {
  p <- p[, colSums(p > 1e-8 * (1 - apply(p, 1, max))) > 0]
  w <- c(A, 1) / (A + 1) * p
  L <- ncol(w)
  eta <- cuts(colSums(w))
  delta <- if (is.null(held)) 0 else held
  terms <- function(w, eta) {  # one arm's score and tridiagonal information about its cuts
    p <- between(eta)
    f <- dlogis(eta)
    score <- -f * diff(w / p)
    s <- w / p^2
    list(p = p, f = f, score = score, off = -f[-1] * f[1 - L] * s[-c(1, L)],
         diagonal = f^2 * (s[-1] + s[-L]) - score * (1 - 2 * plogis(eta)))
  }
  for (iteration in 1:200) {
    a <- terms(w[1, ], eta)
    b <- terms(w[2, ], eta - delta)
    divide <- function(x) tridiagonal(a$diagonal + b$diagonal, a$off + b$off, x)
    border <- b$diagonal + c(0, b$off) + c(b$off, 0)
    drift <- divide(border)  # how the best cuts move with delta
    information <- sum(border * (1 - drift))
    move <- is.null(held) * sum((a$score + b$score) * drift - b$score) / information
    step <- divide(a$score + b$score) + drift * move
    if (max(abs(c(step, move))) < 1e-11) break
    damping <- max(1, abs(c(step, move)), -2 * diff(step) / diff(eta))
    eta <- eta + step / damping
    delta <- delta + move / damping
  }
  stopifnot(max(abs(c(step, move))) < 1e-7)
  influence <- function(arm, motion) diff(c(0, arm$f * motion, 0)) / arm$p / information
  u <- rbind(influence(a, drift), influence(b, drift - 1))
  u <- u - rowSums(w * u) / rowSums(w)
  list(delta = delta, p = rbind(a$p, b$p), shares = rowSums(w * u^2), w = w, u = u)
}
