test_that("a fault in a model has its place", {
  error <- expect_error(lw_model(text = "init y = 1\ny' = -z"), class = "lagwise_input_error")
  expect_identical(error$values, list(file = "model.dde", line = 2L, column = 7L))
})

test_that("bad arguments are named", {
  refused <- function(call, text) expect_error(call, text, class = "lagwise_input_error")
  refused(lw_solve(decay, untl = 1), "did you mean '--until'")
  refused(lw_solve(decay, 1), "by its name")
  refused(lw_solve(decay, at = NA), "missing value")
  refused(lw_solve(decay, at = numeric()), "at is empty")
  refused(lw_solve(decay, at = sum), "no argument takes a function")
  refused(lw_solve("seiqrd"), "lw_model")
  refused(lw_solve_many(decay, list(a = 1:2, tau = 1:3), at = 1), "one length")
  refused(lw_solve_many(decay, list(a = factor(5)), at = 1), "must be numbers")
  refused(lw_solve_many(decay, at = 1), "named columns")
})

test_that("a warning has a code", {
  model <- lw_model(text = "param k = 1; y' = 1; init y = 0")
  warning <- expect_warning(lw_solve(model, at = 1), class = "lagwise_warning")
  expect_identical(warning$code, "unused-parameter")
})

test_that("a failed solve raises with the rows so far", {
  model <- lw_model(text = "y' = y^2; init y = 1")
  error <- expect_error(
    lw_solve(model, at = c(0.5, 2), no_check = TRUE),
    class = "lagwise_computation_error"
  )
  expect_equal(error$result$y, 2, tolerance = 1e-5)
})
