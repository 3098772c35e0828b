test_that("the manual's samples print what it shows", {
  page <- file.path(Sys.getenv("LAGWISE_MANUAL"), "r.md")
  skip_if_not(file.exists(page), "LAGWISE_MANUAL does not name the manual's folder")
  text <- paste(readLines(page), collapse = "\n")
  pattern <- "(?s)```r\n(.*?)```(?:\n\n```text\n(.*?)```)?"
  samples <- regmatches(text, gregexec(pattern, text, perl = TRUE))[[1]]
  expect_gt(ncol(samples), 2)
  words <- function(lines) scan(text = lines, what = "", quiet = TRUE)
  pdf(NULL)
  on.exit(dev.off())
  session <- new.env()
  for (i in seq_len(ncol(samples))) {
    printed <- capture.output(invisible(eval(str2expression(samples[2, i]), session)))
    expect_identical(words(printed), words(samples[3, i]))
  }
})
