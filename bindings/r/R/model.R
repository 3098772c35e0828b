# Models, and commands that need none.

lw_model <- function(name = "model.dde", ..., text = NULL, tables = list()) {
  if (!is.character(name) || length(name) != 1L || is.na(name)) {
    bad_input("a model's name is one string")
  }
  name <- path.expand(name)
  files <- list()
  files[file.path(dirname(name), names(tables))] <- tables
  if (!is.null(text)) files[[name]] <- paste(text, collapse = "\n")
  reply <- request("open", name, c(list(...), if (length(files)) list(files = files)))
  # Warnings wait for a command, which knows if they matter.
  check_status(reply)
  structure(
    c(
      list(name = name),
      lapply(reply$report[c("parameters", "states", "outputs", "text")], as.character),
      list(
        identity = paste0(",\"key\":\"", reply$key, "\",\"defaults\":", quote_json(reply$defaults)),
        source = reply$source
      )
    ),
    class = "lagwise_model"
  )
}

print.lagwise_model <- function(x, ...) {
  cat("Lagwise model ", x$name, "\n", sep = "")
  for (part in c("states", "parameters", "outputs")) {
    if (length(x[[part]])) cat("  ", part, ": ", toString(x[[part]], width = 200), "\n", sep = "")
  }
  invisible(x)
}

lw_run <- function(...) {
  given <- list(...)
  is_word <- if (is.null(names(given))) rep(TRUE, length(given)) else names(given) == ""
  words <- as.character(unlist(given[is_word]))
  if (length(words) == 0L) bad_input("name a command, as in lw_run(\"models\")")
  unpack(request(words[1L], path.expand(words[-1L]), given[!is_word]))
}

call_on_model <- function(command, arguments, others) {
  model <- arguments[["model"]]
  if (!inherits(model, "lagwise_model")) bad_input("the model must come from lw_model()")
  arguments[["model"]] <- NULL
  members <- NULL
  if (command == "solve_many") {
    members <- encode_members(arguments[["members"]])
    arguments[["members"]] <- members$shape
  }
  options <- c(arguments[!vapply(arguments, is.null, NA)], others)
  unpack(request(command, character(), options, model, members$numbers))
}

# The last request, which a sampler repeats with other members.
last <- new.env()

request <- function(command, arguments, options, model = NULL, members = NULL) {
  progress <- options[["progress"]]
  options[["progress"]] <- NULL
  parts <- list(command, arguments, getwd(), options, model[["identity"]])
  encoded <- last$encoded
  if (!identical(parts, encoded$parts)) {
    encoded <- c(do.call(encode_request, parts, quote = TRUE), list(parts = parts))
    if (!is.null(members)) last$encoded <- encoded
  }
  numbers <- c(members, encoded$numbers)
  reply <- exchange(encoded$json, numbers, progress)
  if (is.null(reply[["needs_source"]])) {
    return(reply)
  }
  rest <- substring(encoded$json, 2L, nchar(encoded$json))
  exchange(paste0("{\"source\":", quote_json(model$source), ",", rest), numbers, progress)
}

encode_request <- function(command, arguments, folder, options, identity) {
  if (length(options) && (is.null(names(options)) || !all(nzchar(names(options))))) {
    bad_input("give each argument after the model by its name, as in at = 30")
  }
  tables <- new.env()
  tables$numbers <- numeric()
  values <- vapply(options, to_json, "", tables)
  json <- paste0(
    "{\"command\":", quote_json(command), ",\"arguments\":", json_array(quote_json(arguments)),
    ",\"columnMajor\":true,\"folder\":", quote_json(folder),
    ",\"options\":", json_object(as.character(names(options)), values), identity, "}"
  )
  list(json = json, numbers = tables$numbers)
}
