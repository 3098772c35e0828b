test_that("a solve equals the command line's", {
  found <- lw_solve(seiqrd, at = c(30, 60), set = list(beta = 0.1 + 0.7))
  expected <- command_line("solve", "seiqrd", "--at=30,60", "--set=beta=0.7999999999999999")
  expect_identical(lapply(found, identity), expected)
  expect_identical(attr(found, "status"), "ok")
})

test_that("tables and arrays of members equal the command line's", {
  members <- data.frame(beta = 1 + 1:40 / 300, tau = sqrt(1:40) / 2)
  file <- tempfile(fileext = ".csv")
  writeLines(c("beta,tau", sprintf("%.17g,%.17g", members$beta, members$tau)), file)
  expected <- command_line("ensemble", "seiqrd", "--params", file, "--at=30,60,90", "--each")
  table <- lw_ensemble(seiqrd, params = members, at = c(30, 60, 90), each = TRUE)
  expect_identical(as.list(table)[-1], expected[-1])
  expect_identical(table$member, rep(0:39, each = 3))
  array <- lw_solve_many(seiqrd, members, at = c(30, 60, 90), columns = c("I", "S"))
  expect_identical(dim(array), c(40L, 3L, 2L))
  expect_identical(array[, , "S"], matrix(expected$S, 40, byrow = TRUE))
})

test_that("a repeated call takes the new members, and an impossible one has NaN", {
  expect_equal(c(after_one(0.25), after_one(0.5), after_one(1:2)), c(0.75, 0.5, 0, -1))
  expect_warning(
    array <- lw_solve_many(decay, cbind(a = c(2, NA, 1), tau = c(1, 1, -1)), at = 1),
    class = "lagwise_warning"
  )
  expect_equal(c(array), c(-1, NaN, NaN))
})

test_that("names on values that need none are passed over", {
  best <- c(a = 0.5, end = 2)
  expect_equal(lw_solve(decay, set = list(a = best["a"]), at = best["end"])$y, 0.125)
  expect_equal(lw_solve(decay, set = best["a"], at = 2)$y, 0.125)
})

test_that("dates go in and come out", {
  origin <- as.Date("2020-03-01")
  found <- lw_solve(decay, at = origin + 1:2, origin = origin, date_column = TRUE)
  expect_identical(found$date, origin + 1:2)
  noon <- as.POSIXct("2020-03-01 12:00", "Asia/Tokyo")
  found <- lw_solve(decay, at = noon, origin = origin, date_column = TRUE)
  expect_identical(c(found$t, format(found$date)), c("0.5", "2020-03-01 12:00:00"))
})

test_that("a fit takes dated data and returns its other tables", {
  growth <- lw_model(text = "param r = 1; y' = r; init y = 0")
  data <- data.frame(day = as.Date("2020-03-01") + 0:4, seen = c(0, 2.1, NA, 5.9, 8.1))
  fit <- lw_fit(
    growth,
    data = data, time = "day", observe = list(y = "seen"), free = list(r = "0..5"), curve = TRUE
  )
  # Least squares through the origin.
  expect_equal(fit$estimate, (2.1 + 3 * 5.9 + 4 * 8.1) / 26, tolerance = 1e-5)
  expect_identical(format(max(attr(fit, "tables")$curve$date), "%F"), "2020-03-05")
})

test_that("labels stay text", {
  labels <- c("007", "=1+1", "a,\"b\"\\\t\u03b2")
  members <- data.frame(a = 1:3, id = factor(labels))
  found <- lw_ensemble(decay, params = members, at = 1, each = TRUE)
  expect_identical(found$id, labels)
})

test_that("a plot is drawn on the device", {
  skip_if_not_installed("png")
  pdf(NULL)
  on.exit(dev.off())
  lw_solve(decay, until = 5, plot = TRUE)
  expect_match(grid::getNames(), "rastergrob")
})

test_that("the package has the engine's version", {
  expect_identical(names(command_line("--version")), paste0("lagwise.", packageVersion("lagwise")))
})
