\name{lw_run}
\alias{lw_run}
\alias{lw_shutdown}
\title{Run Any Command, or End the Engine}
\description{
\code{lw_run} runs any command, such as one that needs no model. \code{lw_shutdown} ends the Java
process, which frees its memory. Models stay usable: the next call starts another.
}
\usage{
lw_run(...)
lw_shutdown()
}
\arguments{
\item{\dots}{The command and its other words, and then its flags by name.}
}
\value{\code{lw_run} returns the command's table as a data frame, or its text.}
\examples{
lw_run("models")
lw_shutdown()
}
