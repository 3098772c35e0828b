# R's values as the JSON and numbers of a request. jsonlite would take longer to write a request
# than the engine takes to answer it.

quote_json <- function(text) {
  text <- enc2utf8(text)
  if (any(grepl("[\001-\037\"\\\\]", text, perl = TRUE, useBytes = TRUE))) {
    text <- gsub("([\"\\\\])", "\\\\\\1", text)
    for (code in 1:31) {
      text <- gsub(intToUtf8(code), sprintf("\\u%04x", code), text, fixed = TRUE)
    }
  }
  paste0("\"", text, "\"", recycle0 = TRUE)
}

json_array <- function(items) paste0("[", paste(items, collapse = ","), "]")

json_object <- function(keys, items) {
  paste0("{", paste0(quote_json(keys), ":", items, collapse = ",", recycle0 = TRUE), "}")
}

# Dates count by the clock of their own time zone.
format_date <- function(dates) {
  sub("T00:00:00$", "", format(as.POSIXlt(dates), "%Y-%m-%dT%H:%M:%S"))
}

json_scalars <- function(value) {
  items <- if (is.numeric(value)) {
    sprintf("%.17g", as.double(value))
  } else if (is.logical(value)) {
    tolower(value)
  } else if (is.character(value) || is.factor(value)) {
    quote_json(as.character(value))
  } else if (inherits(value, c("Date", "POSIXt"))) {
    quote_json(format_date(value))
  } else {
    bad_input("no argument takes a ", class(value)[1L])
  }
  items[is.na(value)] <- "null"
  items
}

# `tables` is an environment, whose `numbers` grow by those of each data frame.
to_json <- function(value, tables) {
  if (is.null(value)) {
    return("null")
  }
  if (is.data.frame(value)) {
    return(json_table(lapply(value, encode_column), nrow(value), tables))
  }
  if (inherits(value, "lagwise_shape")) {
    empty <- sapply(value$names, function(name) encode_column(numeric()), simplify = FALSE)
    return(json_table(empty, value$rows, tables))
  }
  is_list <- is.list(value) && !inherits(value, "POSIXlt")
  items <- if (is_list) vapply(value, to_json, "", tables) else json_scalars(value)
  json_collection(names(value), items)
}

# R cannot tell a vector of one from a scalar.
json_collection <- function(keys, items) {
  if (!is.null(keys) && all(nzchar(keys)) && !anyDuplicated(keys)) {
    json_object(keys, items)
  } else if (length(items) == 1L && items != "null") {
    items
  } else {
    json_array(items)
  }
}

encode_column <- function(column) {
  if (!is.null(dim(column)) && NCOL(column) != 1L) {
    bad_input("a column of a data frame is itself a matrix or a table")
  }
  if (is.logical(column) || (is.numeric(column) && !inherits(column, "integer64"))) {
    return(list(header = "\"type\":\"number\"", numbers = as.double(column)))
  }
  texts <- if (inherits(column, c("Date", "POSIXt"))) format_date(column) else as.character(column)
  levels <- unique(texts[!is.na(texts)])
  list(
    header = paste0("\"type\":\"text\",\"levels\":", json_array(quote_json(levels))),
    numbers = match(texts, levels) - 1
  )
}

json_table <- function(columns, rows, tables) {
  headers <- vapply(columns, `[[`, "", "header")
  offset <- length(tables$numbers)
  tables$numbers <- c(tables$numbers, unlist(lapply(columns, `[[`, "numbers"), use.names = FALSE))
  sprintf(
    "{\"$table\":{\"rows\":%d,\"offset\":%d,\"columns\":%s}}",
    rows, offset, json_array(sprintf("{\"name\":%s,%s}", quote_json(names(columns)), headers))
  )
}

# Returns the shape of the members' table, and its numbers. A single value serves all members.
encode_members <- function(members) {
  if (is.matrix(members) && !is.null(colnames(members))) members <- as.data.frame(members)
  members <- as.list(members)
  if (length(members) == 0L || is.null(names(members))) {
    bad_input("the members must be named columns of numbers")
  }
  sizes <- lengths(members)
  rows <- c(sizes[sizes != 1L], 1L)[[1L]]
  if (any(sizes != 1L & sizes != rows)) {
    found <- paste(names(members), "has", sizes, collapse = ", ")
    bad_input("the members need vectors of one length, but ", found)
  }
  for (i in seq_along(members)) {
    if (!is.numeric(members[[i]]) && !is.logical(members[[i]])) {
      bad_input("the members must be numbers, but ", names(members)[i], " is not")
    }
    members[[i]] <- rep_len(as.double(members[[i]]), rows)
  }
  shape <- list(names = names(members), rows = rows)
  class(shape) <- "lagwise_shape"
  list(shape = shape, numbers = unlist(members, use.names = FALSE))
}
