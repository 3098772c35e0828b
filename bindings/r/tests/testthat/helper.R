# By the method of steps, y(1) = 1 - a and y(2) = 1 - 2a + a^2/2 if tau is 1.
decay <- lw_model(text = c("param a = 1, tau = 1", "y' = -a*y(t - tau)", "init y = 1"))
seiqrd <- lw_model("seiqrd")

after_one <- function(a) c(lw_solve_many(decay, list(a = a), at = 1))

# R's own reader of decimals may be off in the last bit, but jsonlite's is C's.
command_line <- function(...) {
  launcher <- system.file("engine", "bin", "lagwise", package = "lagwise")
  lines <- system2("sh", shQuote(c(launcher, ...)), stdout = TRUE, stderr = FALSE)
  table <- utils::read.csv(text = lines, colClasses = "character")
  lapply(table, function(cells) {
    if (!all(grepl("^-?[0-9]", cells))) {
      return(cells)
    }
    as.double(unlist(jsonlite::parse_json(paste0("[", toString(cells), "]"))))
  })
}

engine_id <- function() {
  table <- utils::read.table(text = system2("ps", "-A -o pid= -o ppid= -o comm=", stdout = TRUE))
  table$V1[table$V2 == Sys.getpid() & grepl("java$", table$V3)]
}

signal_soon <- function(signal, pid) {
  system(sprintf("(sleep 1; kill -%s %s)", signal, paste(pid, collapse = " ")), wait = FALSE)
}

endless <- function(...) {
  lw_ensemble(seiqrd, vary = list(beta = "0.9..1.2"), members = 1e8, at = 300, ...)
}
