test_that("Ctrl-C stops the job and keeps the engine", {
  after_one(1)
  before <- engine_id()
  expect_length(before, 1)
  # A terminal signals both.
  signal_soon("INT", c(Sys.getpid(), before))
  expect_identical(tryCatch(endless(), interrupt = function(signal) "stopped"), "stopped")
  expect_equal(after_one(0.25), 0.75)
  expect_identical(engine_id(), before)
})

test_that("a death is reported, and the next call starts another engine", {
  signal_soon("KILL", engine_id())
  expect_error(endless(), class = "lagwise_engine_error")
  expect_equal(after_one(0.5), 0.5)
  tools::pskill(engine_id(), tools::SIGKILL)
  expect_equal(after_one(2), -1)
})

test_that("a fork has an engine of its own", {
  before <- engine_id()
  expect_equal(parallel::mccollect(parallel::mcparallel(after_one(3)))[[1]], -2)
  expect_equal(after_one(4), -3)
  expect_identical(engine_id(), before)
})

test_that("a saved model carries its tables, and a missing Java is named", {
  model <- lw_model(
    text = "input u = linear(\"u.csv\", t, v); y' = u; init y = 0",
    tables = list(u.csv = data.frame(t = c(0, 10), v = c(0, 10)))
  )
  # It holds the engine's input open.
  fork <- parallel::mcparallel(Sys.sleep(600))
  lw_shutdown()
  tools::pskill(fork$pid)
  suppressWarnings(parallel::mccollect(fork))
  expect_length(engine_id(), 0)
  home <- Sys.getenv("JAVA_HOME")
  Sys.setenv(JAVA_HOME = tempdir())
  expect_error(lw_model("seiqrd"), "point it at Java 17", class = "lagwise_engine_error")
  Sys.setenv(JAVA_HOME = home)
  expect_equal(lw_solve(unserialize(serialize(model, NULL)), at = 2)$y, 2)
})
