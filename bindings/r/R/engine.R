# The Java process, and the frames that go to and from it. See bindings/README.md.

engine <- new.env()
engine$is_busy <- FALSE

# Base R has no two-way pipe, so replies come through a named one.
start_engine <- function() {
  launcher <- system.file("engine", "bin", "lagwise", package = "lagwise", mustWork = TRUE)
  path <- tempfile("replies", tempdir(check = TRUE))
  close(fifo(path, "w+"))
  on.exit(unlink(path))
  engine$log <- tempfile("log")
  # The engine must not get the terminal's Ctrl-C.
  command <- sprintf(
    "trap '' INT; exec /bin/sh %s serve >%s 2>%s",
    shQuote(launcher), shQuote(path), shQuote(engine$log)
  )
  engine$requests <- pipe(command, "wb")
  engine$replies <- file(path, "rb", raw = TRUE)
  engine$owner <- Sys.getpid()
}

# After closeAllConnections(), a connection's number may belong to another.
is_ours <- function(connection) {
  !is.null(connection) && any(getAllConnections() == unclass(connection)) &&
    identical(attr(getConnection(connection), "conn_id"), attr(connection, "conn_id"))
}

is_usable <- function() identical(engine$owner, Sys.getpid()) && is_ours(engine$requests)

lw_shutdown <- function() {
  # Closing the pipe waits for the engine, whose input a fork may keep open.
  if (is_usable()) send("null")
  for (connection in list(engine$replies, engine$requests)) {
    if (is_ours(connection)) {
      try(suppressWarnings(close(connection)), silent = TRUE)
    }
  }
  engine$requests <- engine$replies <- engine$owner <- NULL
  engine$is_busy <- FALSE
  invisible()
}

.onUnload <- function(libpath) { # nolint: object_name_linter.
  lw_shutdown()
}

# If the engine has gone, it is receive() that finds out: R does not report every broken pipe.
send <- function(json, numbers = numeric()) {
  text <- charToRaw(json)
  sizes <- writeBin(c(length(text), length(numbers)), raw(), size = 4L, endian = "little")
  frame <- c(sizes, text, writeBin(numbers, raw(), endian = "little"))
  tryCatch(
    {
      writeBin(frame, engine$requests)
      flush(engine$requests)
    },
    condition = function(broken_pipe) NULL
  )
}

# Returns NULL if the engine has gone.
receive <- function() {
  sizes <- readBin(engine$replies, "integer", 2L, size = 4L, endian = "little")
  if (length(sizes) < 2L) {
    return(NULL)
  }
  text <- readBin(engine$replies, "raw", sizes[1L])
  numbers <- readBin(engine$replies, "double", sizes[2L], endian = "little")
  if (length(text) < sizes[1L] || length(numbers) < sizes[2L]) {
    return(NULL)
  }
  json <- rawToChar(text)
  Encoding(json) <- "UTF-8"
  reply <- parse_json(json)
  reply$numbers <- numbers
  engine$is_busy <- !is.null(reply[["progress"]])
  reply
}

# Returns the first frame of the answer. A fork gets an engine of its own, and so does a call that
# finds the engine dead.
submit <- function(json, numbers) {
  if (is_usable()) {
    send(json, numbers)
    reply <- receive()
    if (!is.null(reply)) {
      return(reply)
    }
  }
  lw_shutdown()
  start_engine()
  send(json, numbers)
  receive()
}

cancel_job <- function() {
  send("")
  while (engine$is_busy) {
    if (is.null(receive())) lw_shutdown()
  }
}

show_progress <- function(line, shown) {
  if (line != shown) {
    cat("\r", formatC(line, width = -nchar(shown)), if (line == "") "\r", sep = "", file = stderr())
  }
  line
}

# Interrupts are taken only between frames, of which a running job sends ten a second.
exchange <- function(json, numbers, progress) {
  shown <- ""
  on.exit({
    if (engine$is_busy) suspendInterrupts(cancel_job())
    show_progress("", shown)
  })
  force(json)
  force(numbers)
  reply <- suspendInterrupts(submit(json, numbers))
  repeat {
    if (is.null(reply)) {
      lw_shutdown()
      said <- if (file.exists(engine$log)) readLines(engine$log, warn = FALSE)
      cause <- if (length(said)) paste(said, collapse = "\n") else "the next call starts another"
      fail("lagwise_engine_error", paste("the engine ended:", cause), "engine-ended")
    }
    if (!engine$is_busy) {
      return(reply)
    }
    if (is.null(progress)) progress <- interactive() || isTRUE(getOption("jupyter.in_kernel"))
    if (isTRUE(progress)) shown <- show_progress(reply$progress, shown)
    # This is where R looks for an interrupt.
    Sys.sleep(0)
    reply <- suspendInterrupts(receive())
  }
}
