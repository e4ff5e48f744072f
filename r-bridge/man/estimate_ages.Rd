\name{estimate_ages}
\alias{estimate_ages}
\title{Ages from rankings and brackets}
\description{
  Everyone's age, from a prior for each person and from informants' rankings of who is older, after
  Diekmann et al. (2017).
}
\usage{
estimate_ages(people, rankings, ...)
}
\arguments{
  \item{people}{A data frame or path with \code{id} and a prior, such as \code{min_age} and
    \code{max_age}, or \code{birth_date}.}
  \item{rankings}{A data frame or path with \code{ranking}, \code{rank} and \code{id}. Rank 1 is the youngest.}
  \item{\dots}{Options by name; see below, and \code{\link{run_analysis}}.}
}
\section{Options}{
  They are those of \code{forebear.ages.estimate}, which \file{docs/ages.md} describes in full.
  \describe{
    \item{\code{method = "auto"}}{\code{"exact"} or \code{"gibbs"} for one ranking, and
      \code{"mixture"} or \code{"joint"} for any number.}
    \item{\code{reference_date}}{The date or decimal year at which the ages hold.}
    \item{\code{oldest_first = FALSE}}{Whether rank 1 is the oldest.}
    \item{\code{age_structure}}{\code{"learned"}, the default of the joint method, or \code{"flat"}.}
    \item{\code{draws}, \code{chains = 4}, \code{seed}}{For the posterior.}
  }
}
\value{A \link[=forebear_result]{result}, with the table \code{ages}, and \code{draws} with a column
  for each person. \code{\link{estimate_fertility}} takes it as \code{ages}.}
\examples{
people <- data.frame(id = c("A", "B", "C"), min_age = c(10, 12, 15), max_age = c(20, 25, 22))
estimate_ages(people, data.frame(ranking = 1, rank = 1:3, id = people$id))$ages
}
