\name{lagwise-package}
\alias{lagwise}
\alias{lagwise-package}
\docType{package}
\title{Delay Differential Equations, Solved Once or a Million Times}
\description{
Make a model with \code{\link{lw_model}}. Each command of Lagwise is then a function, such as
\code{\link{lw_solve}}, and each flag an argument, with \code{_} for \code{-}.
}
\section{Arguments}{
A vector is a list of values, a named list gives \code{NAME=VALUE} pairs, and \code{TRUE} turns a
switch on. A range is a string, such as \code{"0.6..1.2"}. A data frame can stand for an input file.
}
\section{Results}{
A result's attributes hold its \code{diagnostics} and the command's figures, such as
\code{log_likelihood}. With \code{TRUE} for an output file, as in \code{samples = TRUE}, that table is
in the attribute \code{tables}. \code{plot = TRUE} draws on the graphics device, and keeps the PNG's
bytes in the attribute \code{figure}.
}
\section{Conditions}{
Warnings have the class \code{lagwise_warning}. Errors have the class \code{lagwise_error}, and one of
\code{lagwise_input_error}, \code{lagwise_computation_error} and \code{lagwise_engine_error}. All have
a \code{code}, and the numbers and names of their text as \code{values}. A computation's error has
the table so far as its \code{result}.
}
\examples{
model <- lw_model("seiqrd")
lw_solve(model, at = c(30, 60), set = list(beta = 0.9))
lw_solve_many(model, list(beta = c(0.8, 0.9)), at = c(30, 60), columns = "I")
}
