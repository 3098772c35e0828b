# Replies as data frames, arrays and conditions.

fail <- function(class, text, code, values = list(), ...) {
  stop(errorCondition(text, code = code, values = values, ..., class = c(class, "lagwise_error")))
}

bad_input <- function(...) fail("lagwise_input_error", paste0(...), "bad-input")

check_status <- function(reply, result = NULL) {
  if (reply$status != 0L) {
    errors <- Filter(function(one) one$severity == "error", reply$report$diagnostics)
    cause <- c(rev(errors), list(list(text = "a check failed", code = "failed")))[[1L]]
    class <- if (reply$status == 2L) "lagwise_input_error" else "lagwise_computation_error"
    fail(class, cause$text, cause$code, cause$values, result = result)
  }
}

unpack <- function(reply) {
  for (one in reply$report$diagnostics) {
    if (one$severity == "warning") {
      warning(
        warningCondition(one$text, code = one$code, values = one$values, class = "lagwise_warning")
      )
    }
  }
  result <- if (!is.null(reply[["shape"]])) {
    unpack_array(reply)
  } else if (!is.null(reply[["text"]])) {
    reply[["text"]]
  } else if (!is.null(reply[["tables"]])) {
    unpack_tables(reply)
  }
  check_status(reply, result)
  result
}

unpack_array <- function(reply) {
  shape <- unlist(reply$shape)
  labels <- c(vector("list", length(shape) - 1L), list(unlist(reply$columns)))
  array(reply$numbers, shape, labels)
}

unpack_tables <- function(reply) {
  tables <- list()
  used <- 0
  for (table in reply$tables) {
    columns <- list()
    for (column in table$columns) {
      columns <- c(columns, list(decode_column(column, reply$numbers[used + seq_len(table$rows)])))
      used <- used + table$rows
    }
    names(columns) <- vapply(table$columns, `[[`, "", "name")
    tables <- c(tables, structure(list(list2DF(columns, table$rows)), names = table$name))
  }
  result <- tables[[1L]]
  attributes(result) <- c(attributes(result), lapply(reply$report, simplify))
  if (length(tables) > 1L) attr(result, "tables") <- tables[-1L]
  if (!is.null(reply[["png"]])) {
    attr(result, "figure") <- structure(base64_dec(reply[["png"]]), class = "lagwise_figure")
    print(attr(result, "figure"))
  }
  result
}

# A list of numbers or of texts becomes a vector.
simplify <- function(figure) {
  if (is.null(figure)) {
    return(NA)
  }
  is_flat <- is.list(figure) && length(figure) > 0L && is.null(names(figure)) &&
    !any(vapply(figure, is.list, NA))
  if (is_flat) unlist(lapply(figure, simplify)) else figure
}

decode_column <- function(column, numbers) {
  numbers[is.nan(numbers)] <- NA
  switch(column$type,
    integer = if (all(numbers <= .Machine$integer.max)) as.integer(numbers) else numbers,
    text = as.character(column$levels)[numbers + 1],
    date = if (all(numbers %% 86400 == 0, na.rm = TRUE)) {
      .Date(numbers / 86400)
    } else {
      .POSIXct(numbers, "UTC")
    },
    numbers
  )
}

# The graphics device is what RStudio, knitr and Jupyter all show.
print.lagwise_figure <- function(x, ...) {
  if (requireNamespace("png", quietly = TRUE)) {
    grid::grid.newpage()
    grid::grid.raster(png::readPNG(unclass(x)))
  } else {
    message("To see the plot, install the package 'png', or give plot the name of a file.")
  }
  invisible(x)
}
