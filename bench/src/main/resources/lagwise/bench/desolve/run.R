# Written by lagwise convert --to desolve. It solves model.c with dede, which uses LSODA.
# Usage: Rscript run.R MEMBERS.csv TIMES.csv RTOL ATOL OUT.csv
library(deSolve)

@MODEL@
args <- commandArgs(TRUE)
if (length(args) != 5) stop("usage: Rscript run.R MEMBERS.csv TIMES.csv RTOL ATOL OUT.csv")
members <- read.csv(args[1], check.names = FALSE, encoding = "UTF-8")
times <- as.double(read.csv(args[2])$t)
rtol <- as.double(args[3])
atol <- as.double(args[4])
if (nzchar(Sys.getenv("LAGWISE_START"))) start <- as.double(Sys.getenv("LAGWISE_START"))
if (!length(times) || anyNA(times) || min(times) < start) stop("TIMES.csv needs a column t, with no time before ", start)

ids <- if ("member" %in% names(members)) members[["member"]] else seq_len(nrow(members)) - 1
varied <- setdiff(names(members), "member")
positions <- match(varied, inputs)
if (anyNA(positions)) stop("the model has no input ", varied[is.na(positions)][1])
values <- matrix(NaN, length(inputs), nrow(members))
for (j in seq_along(varied)) values[positions[j], ] <- as.double(members[[varied[j]]])

load_model <- function() {
  script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1])
  previous <- setwd(dirname(gsub("~+~", " ", script, fixed = TRUE)))
  on.exit(setwd(previous))
  compiled <- paste0("model", .Platform$dynlib.ext)
  if (!file.exists(compiled) || file.mtime(compiled) <= file.mtime("model.c")) {
    if (tools::Rcmd(c("SHLIB", "--preclean", "model.c")) != 0) stop("model.c could not be compiled")
  }
  getNativeSymbolInfo("prepare", dyn.load(file.path(getwd(), compiled)))
}
prepare <- load_model()

lead <- 3e-14 * max(abs(c(start, times)))
span <- c(start, max(times, start + 1e6 * lead, start + 1e-100), lead)
plain_grid <- sort(unique(c(span[1:2], times)))
history_size <- 2000

# Each restart comes just before its jump, so an output at that time shows the state after it.
solve_member <- function(i) {
  member <- .Call(prepare, values[, i], span)
  y <- member[[1]]
  restarts <- unique(member[[3]])
  wanted <- times
  grid <- plain_grid
  events <- NULL
  if (length(restarts)) {
    nearest <- restarts[pmax(1, findInterval(times + 3 * lead, restarts))]
    wanted <- ifelse(abs(times - nearest) < 3 * lead, nearest, times)
    grid <- sort(unique(c(start, wanted, restarts, restarts - lead)))
    events <- list(func = "restart", time = restarts - lead)
  }
  out <- dede(y, grid, "derivs", NULL, dllname = "model", initfunc = NULL, nout = outputs,
              rtol = rtol, atol = atol, hmax = member[[2]], events = events, maxsteps = 1e6,
              control = list(mxhist = history_size))
  out[match(wanted, out[, 1]), 1 + c(seq_len(states), length(y) + seq_len(outputs)), drop = FALSE]
}

# A member that fails has no values. deSolve says "too large" if its history is too short.
try_member <- function(i) tryCatch(solve_member(i), error = function(failure) {
  if (grepl("too large", conditionMessage(failure)) && history_size * states < 2e7) {
    history_size <<- 4 * history_size
    return(try_member(i))
  }
  message("member ", ids[i], ": ", conditionMessage(failure))
  matrix(NA_real_, length(times), length(columns))
})

# R compiles its own code in the first calls. So a short job is repeated, and its last half is timed.
clock <- function() as.double(Sys.time())
passes <- c()
while (sum(passes) < 0.2 && length(passes) < 40) {
  before <- clock()
  results <- lapply(seq_along(ids), try_member)
  passes <- c(passes, clock() - before)
}
cat(sprintf("\nseconds=%.6g\n", mean(tail(passes, ceiling(length(passes) / 2)))))

numbers <- matrix(sprintf("%.17g", cbind(times, do.call(rbind, results))), ncol = 1 + length(columns))
output <- file(args[5], "w")
writeLines(enc2utf8(paste0('"', c("member", "t", columns), '"', collapse = ",")), output, useBytes = TRUE)
write.table(cbind(rep(ids, each = length(times)), numbers), output, quote = FALSE, sep = ",",
            row.names = FALSE, col.names = FALSE)
close(output)
