\name{lw_model}
\alias{lw_model}
\title{Make a Model}
\description{
Reads and checks a model. It keeps its files as they were, so it can be saved, or sent to another
process or machine. After editing a file, make the model again.
}
\usage{
lw_model(name = "model.dde", ..., text = NULL, tables = list())
}
\arguments{
\item{name}{A built-in model's name, or the path of a file.}
\item{\dots}{Arguments for every call: \code{set}, \code{origin}, and those that say how to read files.}
\item{text}{The model's text, to use in place of the file.}
\item{tables}{Data frames to use in place of the files that the model reads, by their names in it.}
}
\value{A model, with the elements \code{parameters}, \code{states}, \code{outputs} and \code{text}.}
\seealso{\link{lagwise}}
\examples{
decay <- lw_model(text = "y' = -y(t - 1); init y = 1")
lw_solve(decay, at = 1:2)
}
