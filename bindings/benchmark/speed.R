# Measures the installed R package against the command line and the warm engine.

library(lagwise)

times <- c(30, 60, 90, 180, 365)
ranges <- list(beta = c(0.7, 1.2), p = c(0.1, 0.35), tau = c(1, 6), kappa = c(7, 21))
count <- 1e5
model <- lw_model("seiqrd")

seconds <- function(work) {
  start <- Sys.time()
  suppressWarnings(work)
  as.numeric(Sys.time() - start, units = "secs")
}

launcher <- shQuote(system.file("engine", "bin", "lagwise", package = "lagwise"))
process <- min(replicate(5, seconds(system2("sh", c(launcher, "solve", "seiqrd"), FALSE, FALSE))))
calls <- replicate(4000, seconds(lw_solve_many(model, list(beta = 0.9), at = times)))
call <- median(tail(calls, 1000))
cat(sprintf(
  "one member: %.0f us, 1/%.0f of a process (%.2f s)\n", 1e6 * call, process / call, process
))

members <- lapply(ranges, function(ends) runif(count, ends[1], ends[2]))
vary <- lapply(ranges, paste, collapse = "..")
engine <- package <- 0
for (round in 1:5) {
  # With one measure, the engine has almost nothing to keep or to summarise.
  summary <- suppressWarnings(
    lw_ensemble(model, vary = vary, members = count, measure = "x=final(I)", no_check = TRUE)
  )
  engine <- max(engine, attr(summary, "members_per_second"))
  package <- max(package, count / seconds(lw_solve_many(model, members, at = times)))
}
cat(sprintf(
  "%d members: %.0f a second, %.2f of the engine's rate\n", count, package, package / engine
))
