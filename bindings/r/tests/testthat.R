library(testthat)
library(lagwise)

test_check("lagwise")
