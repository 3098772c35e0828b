# Usage: Rscript seiqrd_desolve.R LIBRARY.so REFERENCE.csv MEMBERS RTOL
# Prints members per second and the error of deSolve's dede, with the model in C: its fastest form.
library(deSolve)
args <- commandArgs(TRUE); dyn.load(args[1]); ref <- as.matrix(read.csv(args[2])[, 3:8])
member <- function(i) { u <- (i * sqrt(c(2, 3, 5, 7))) %% 1; tau <- 1 + 5 * u[3]
  c(0.6 + 0.6 * u[1], (0.1 + 0.3 * u[2]) * exp(-tau / 7), tau, 7 + 14 * u[4]) }
y0 <- c(0.999, 0, 0.001, 0, 0, 0); times <- c(0, 30, 60, 90, 180, 365)
members <- as.integer(args[3]); rtol <- as.numeric(args[4])
took <- system.time(out <- do.call(rbind, lapply(1:members, function(i) { q <- member(i)
  dede(y0, times, "derivs", q, dllname = "seiqrd_desolve", initfunc = "init", rtol = rtol,
       atol = rtol / 1e3, hmax = q[3], control = list(mxhist = 2000))[-1, 2:7] })))[["elapsed"]]
both <- 1:min(nrow(out), nrow(ref))
cat(sprintf("members_per_second=%.0f error=%.3e\n", members / took, max(abs(out[both, ] - ref[both, ]))))
