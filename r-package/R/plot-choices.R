# Plots of what a method chose from, and of the estimates beside others.

# Points joined by a line, with a ring around those chosen. `panel` names the column of panels.
line_with_choice <- function(table, chosen, panel, label = "Chosen") {
  joined <- table[table[[panel]] %in% table[[panel]][duplicated(table[[panel]])], ]
  list(
    ggplot2::geom_line(data = joined, colour = main_colour, na.rm = TRUE),
    ggplot2::geom_point(colour = main_colour, size = 1.2, na.rm = TRUE),
    ggplot2::geom_point(ggplot2::aes(shape = label), table[which(chosen), ],
      size = 4, stroke = 1, colour = mark_colour, na.rm = TRUE
    ),
    one_entry("shape", 1, 1)
  )
}

criterion_plot <- function(table, count, label, loss, remark = NULL) {
  # Where the count was fixed, there may be no criterion.
  by_loss <- all(is.na(table$criterion))
  table$value <- if (by_loss) table[[loss]] else table$criterion
  table$count <- table[[count]]
  new_plot(table, .data$count, .data$value) +
    ggplot2::geom_vline(ggplot2::aes(xintercept = .data$count), table[table$chosen, ],
      linetype = "dashed", colour = mark_colour
    ) +
    line_with_choice(table, table$chosen, "title") +
    (if (length(unique(table$title)) > 1) ggplot2::facet_wrap(~title, scales = "free_y")) +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    ggplot2::labs(
      x = label, y = if (by_loss) "Loss" else "Criterion",
      caption = remark
    )
}

plot_criterion <- function(fit) {
  candidates <- fit$candidates
  candidates$title <- group_titles(candidates$group, fit)
  # Several sets of dates can have the same size: show the one chosen, or else the best.
  candidates <- candidates[order(!candidates$chosen, candidates$criterion, candidates$loss), ]
  best <- candidates[!duplicated(candidates[c("title", "n_breaks")]), ]
  remark <- if (identical(fit$settings[["method"]], "calibrated")) {
    "Tests decide the choice, so it need not be the least."
  }
  criterion_plot(best, "n_breaks", "Number of breaks", "loss", remark)
}

plot_group_criterion <- function(fit) {
  choice <- fit$group_choice
  choice$title <- regime_titles(choice)
  criterion_plot(choice, "groups", "Number of groups", "ssr")
}

regime_titles <- function(table) {
  regimes <- table[["regime"]] %||% rep(NA, nrow(table))
  titles <- ifelse(is.na(regimes), "All periods", paste("Regime", regimes))
  factor(titles, unique(titles[order(regimes)]))
}

plot_units <- function(fit) {
  units <- fit$units
  units$title <- regime_titles(units)
  means <- fit$estimates
  means$title <- regime_titles(means)
  new_plot(units, .data$estimate, .data$title) +
    ggplot2::geom_boxplot(ggplot2::aes(colour = "Units' slopes"),
      width = 0.5, outlier.size = 0.8, outlier.colour = "grey50", na.rm = TRUE
    ) +
    ggplot2::geom_point(ggplot2::aes(shape = "Estimate"), means,
      size = 3.5, colour = mark_colour, na.rm = TRUE
    ) +
    one_entry("colour", main_colour, 1) +
    one_entry("shape", 18, 2) +
    ggplot2::facet_wrap(~variable, scales = "free") +
    ggplot2::scale_y_discrete(limits = rev) +
    ggplot2::labs(y = NULL, x = "Unit's slope")
}

plot_comparison <- function(fit) {
  of_jumps <- "date" %in% names(fit$comparison)
  columns <- c(if (of_jumps) "date", "variable", "estimate", "std_error")
  table <- rbind(
    cbind(estimator = "reported", fit[[if (of_jumps) "changes" else "estimates"]][columns]),
    fit$comparison[c("estimator", columns)]
  )
  table$estimator <- factor(table$estimator, rev(unique(table$estimator)))
  level <- fit$settings[["conf_level"]]
  table$margin <- stats::qnorm((1 + level) / 2) * table$std_error
  interval <- ggplot2::aes(
    xmin = .data$estimate - .data$margin, xmax = .data$estimate + .data$margin
  )
  new_plot(table, .data$estimate, .data$estimator) +
    list(if (of_jumps) ggplot2::geom_vline(xintercept = 0, colour = "grey70")) +
    ggplot2::geom_linerange(interval, colour = main_colour, na.rm = TRUE) +
    ggplot2::geom_point(colour = main_colour, na.rm = TRUE) +
    ggplot2::facet_wrap(c(if (of_jumps) "date", "variable"), scales = "free_x") +
    ggplot2::labs(
      x = paste0(if (of_jumps) "Jump" else "Estimate", ", with its ", 100 * level, "% interval"),
      y = NULL
    )
}
