# An unbalanced panel with gaps, whose slope of x1 doubles in period 6. z instruments for x1.
gappy_panel <- function(units = 40, periods = 10, kept = 0.88) {
  withr::local_seed(7)
  data <- expand.grid(time = seq_len(periods), unit = seq_len(units))
  draw <- function() stats::rnorm(nrow(data))
  effect <- stats::rnorm(units)[data$unit] + stats::rnorm(periods)[data$time]
  error <- draw() * (1 + data$unit %% 3) / 2
  data$z <- draw()
  data$x1 <- data$z + effect + 0.3 * error + draw()
  data$x2 <- draw() + 0.5 * effect
  data$y <- ifelse(data$time < 6, 1, 2) * data$x1 - data$x2 + effect + error
  data$w <- stats::runif(nrow(data), 0.5, 3)
  data$region <- (data$unit - 1) %/% 2
  data[stats::runif(nrow(data)) < kept, ]
}

# The equations that a fit at fixed dates stands for, ready for lm: the outcome `y`, a matrix `x`
# with a column per term, and the dummies of the period effects.
dummy_equations <- function(data, effects, dates, breaking = c("x1", "x2")) {
  regime <- findInterval(data$time, dates) + 1
  split_up <- function(values, name) {
    columns <- values * outer(regime, seq_len(max(regime)), "==")
    `colnames<-`(columns, paste0(name, ".r", seq_len(max(regime))))
  }
  x <- do.call(cbind, lapply(c("x1", "x2"), function(name) {
    if (name %in% breaking) split_up(data[[name]], name) else as.matrix(data[name])
  }))
  data$x <- if (effects == "none") cbind(split_up(1, "(Intercept)"), x) else x
  data$row <- seq_len(nrow(data))
  if (effects %in% c("unit", "twoway")) {
    before <- match(paste(data$unit, data$time - 1), paste(data$unit, data$time))
    data$y <- data$y - data$y[before]
    data$x <- data$x - data$x[before, ]
    data <- data[!is.na(before), ]
  }
  attr(data, "model") <- if (effects %in% c("time", "twoway")) {
    y ~ 0 + x + factor(time)
  } else {
    y ~ 0 + x
  }
  data
}

dummy_fit <- function(equations, weighted = FALSE) {
  equations$w <- if (weighted) equations$w else 1
  eval(bquote(stats::lm(.(attr(equations, "model")), .(equations), weights = w)))
}

# The part of an lm's coefficients or covariance that belongs to a fit's terms.
for_terms <- function(values, fit) {
  terms <- paste0("x", names(coef(fit)))
  unname(if (is.matrix(values)) values[terms, terms] else values[terms])
}

# (G - 1) / G times the summed squares of the moves when each cluster is left out of a refit.
jackknife <- function(equations, cluster, weighted) {
  full <- coef(dummy_fit(equations, weighted))
  slopes <- paste0("x", colnames(equations$x))
  moves <- sapply(unique(cluster), function(left_out) {
    kept <- structure(equations[cluster != left_out, ], model = attr(equations, "model"))
    coef(dummy_fit(kept, weighted))[slopes] - full[slopes]
  })
  tcrossprod(moves) * (ncol(moves) - 1) / ncol(moves)
}
