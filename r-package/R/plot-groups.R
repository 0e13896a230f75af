# Plots of who belongs where.

most_named_units <- 100

plot_groups <- function(fit) {
  members <- fit$groups
  members$title <- group_titles(members$group, fit)
  members$regime_title <- regime_titles(members)
  members <- members[order(members$regime_title, members$title, -members$probability), ]
  members$place <- factor(seq_len(nrow(members)))
  panels <- if (nlevels(members$regime_title) > 1) {
    ggplot2::facet_wrap(~ regime_title + title,
      scales = "free_x", labeller = ggplot2::labeller(.multi_line = FALSE)
    )
  } else {
    ggplot2::facet_wrap(~title, scales = "free_x", ncol = 1)
  }
  named <- nrow(members) <= most_named_units
  unit_name <- fit$record$index$unit$name
  new_plot(members, .data$place, .data$probability) +
    ggplot2::geom_point(colour = main_colour, size = if (named) 1.5 else 0.6, na.rm = TRUE) +
    panels +
    ggplot2::scale_x_discrete(
      breaks = if (named) levels(members$place),
      labels = if (named) as.character(members$unit) else ggplot2::waiver()
    ) +
    ggplot2::coord_cartesian(ylim = c(0, 1)) +
    ggplot2::labs(x = paste0(unit_name, ", most certain first"), y = "Probability of the group") +
    ggplot2::theme(axis.text.x = ggplot2::element_text(angle = 45, hjust = 1, size = 7))
}

plot_moves <- function(fit) {
  moves <- fit$moves
  dates <- paste("Break at", moves$date)
  moves$title <- factor(dates, unique(dates))
  new_plot(moves, factor(.data$to_group), factor(.data$from_group)) +
    ggplot2::geom_tile(ggplot2::aes(fill = .data$units), colour = "white", show.legend = FALSE) +
    ggplot2::geom_text(ggplot2::aes(label = .data$units)) +
    ggplot2::scale_fill_gradient(low = "#F0F6FB", high = "#56B4E9", limits = c(0, NA)) +
    ggplot2::scale_y_discrete(limits = rev) +
    ggplot2::facet_wrap(~title) +
    ggplot2::labs(x = "Group after", y = "Group before", caption = "Cells count units.") +
    ggplot2::theme(panel.grid.major = ggplot2::element_blank())
}
