# The outcome against each regressor by regime, net of the effects and the other terms.

# In one regime. More would only hide those of the others.
most_points <- 1000

# Okabe and Ito's palette, which the colour-blind can tell apart.
regime_colours <- c("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")

plot_scatter <- function(fit, data, caller) {
  if (is.null(data)) {
    stop_input("A fit does not keep its regressors, so the \"scatter\" plot needs `data`.")
  }
  regressors <- fitted_regressors(fit, data, caller)
  rows <- used_rows(fit)
  lines <- by_group(fit$estimates[fit$estimates$variable %in% names(regressors), ], fit)
  if (nrow(lines) == 0) {
    stop_input("The \"scatter\" plot needs a regressor other than the intercept.")
  }
  spans <- regime_spans(lines, fit)
  starts <- match_labels(lines$start, fit$record$index$time$values)
  lines$span <- factor(spans, unique(spans[order(fit$record$calendar$positions[starts])]))
  clouds <- lapply(split(lines, seq_len(nrow(lines))), regime_cloud, rows, regressors, fit$record)
  ends <- lapply(clouds, function(cloud) cloud[c(which.min(cloud$x), which.max(cloud$x)), ])
  looks <- function(values) rep_len(values, nlevels(lines$span))
  net <- function(name) paste0(if (is_differenced(fit$record)) "Change in ", name, ", net")
  groups <- nlevels(lines$title)
  panels <- if (groups > 1) ~ variable + title else ~variable
  new_plot(do.call(rbind, clouds), .data$x, .data$y, colour = .data$span) +
    ggplot2::geom_point(ggplot2::aes(shape = .data$span), size = 1, alpha = 0.35) +
    ggplot2::geom_line(
      ggplot2::aes(y = .data$x * .data$estimate, linetype = .data$span), do.call(rbind, ends),
      linewidth = 0.9, na.rm = TRUE
    ) +
    ggplot2::facet_wrap(panels, scales = "free", ncol = if (groups > 1) groups) +
    ggplot2::scale_colour_manual(NULL, values = looks(regime_colours)) +
    ggplot2::scale_shape_manual(NULL, values = looks(c(16, 15, 17, 18, 4))) +
    ggplot2::scale_linetype_manual(NULL, values = looks(c(1, 2, 4, 3))) +
    ggplot2::guides(colour = ggplot2::guide_legend(nrow = ceiling(nlevels(lines$span) / 4))) +
    ggplot2::labs(x = net("regressor"), y = net(outcome_name(fit$record))) +
    ggplot2::theme(legend.key.width = ggplot2::unit(2, "lines"))
}

# A fit in differences is drawn in differences, whose cloud its slope runs through.
is_differenced <- function(record) {
  !is.null(record$rows[["differenced_residuals"]])
}

fitted_regressors <- function(fit, data, caller) {
  record <- fit$record
  frame <- read_frame(data)
  check_same_rows(frame, record$index[c("unit", "time")], record$rows[c("unit", "time")], record)
  earlier_rows <- row_finder(record$rows$unit, record$rows$time, record$calendar$positions)
  env <- if (is.null(fit$formula)) caller else environment(fit$formula)
  regressors <- new_regressors(record, new_scope(frame, env, earlier_rows, predicting = TRUE))
  if (is_differenced(record)) {
    regressors <- lapply(regressors, function(values) values - values[earlier_rows(1)])
  }
  stats::setNames(regressors, vapply(record$model$regressors, `[[`, "", "name"))
}

used_rows <- function(fit) {
  record <- fit$record
  rows <- data.frame(record$rows[c("unit", "time")], regime = regimes(fit))
  rows$residuals <- stats::residuals(fit, type = "differenced")
  rows$row <- seq_len(nrow(rows))
  rows <- rows[!is.na(rows$residuals), ]
  cells <- matrix(record$predictor$cells, ncol = record$predictor$classes)
  rows$cell <- cells[cbind(rows$time, record$predictor$unit_class[rows$unit] + 1)]
  groups <- fit$estimates$group[1]
  if (NROW(fit[["groups"]]) > 0) {
    members <- as_table(record$tables$groups)
    members$unit <- members$unit + 1L
    key <- function(table) do.call(paste, table[intersect(c("unit", "regime"), names(members))])
    groups <- fit$groups$group[match(key(rows), key(members))]
  }
  rows$title <- group_titles(groups, fit)
  rows
}

# The points around one estimate's line. The regressor is less each unit's mean and then each
# period's, where the model has such effects and differences have not removed them.
regime_cloud <- function(line, rows, regressors, record) {
  rows <- rows[is.na(line$title) | rows$title %in% line$title, ]
  place <- match(line$variable, names(regressors))
  x <- regressors[[place]][rows$row]
  for (key in c(if (!is_differenced(record)) "unit", "time")) {
    if ((record$settings[["effects"]] %||% "twoway") %in% c(key, "twoway")) {
      x <- x - stats::ave(x, rows[[key]])
    }
  }
  y <- x * record$predictor$slopes[rows$cell * length(regressors) + place] + rows$residuals
  inside <- which(is.na(line$regime) | rows$regime == line$regime)
  shown <- inside[floor(seq(1, length(inside), length.out = min(length(inside), most_points)))]
  cloud <- line[rep(1, length(shown)), c("variable", "title", "span", "estimate")]
  cbind(cloud, x = x[shown], y = y[shown])
}
