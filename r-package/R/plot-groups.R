# Plots of who belongs where.

most_named_units <- 50
longest_name <- 22

plot_groups <- function(fit) {
  members <- fit$groups
  members$title <- group_titles(members$group, fit)
  if (!is.null(members[["regime"]])) {
    members$title <- interaction(regime_titles(members), members$title,
      sep = "\n", lex.order = TRUE, drop = TRUE
    )
  }
  members <- members[rev(order(members$title, -members$probability)), ]
  members$place <- factor(seq_len(nrow(members)))
  named <- max(table(members$title)) <= most_named_units
  scale <- if (named) {
    names <- as.character(members$unit)
    long <- nchar(as_utf8(names)) > longest_name
    names[long] <- paste0(substr(as_utf8(names[long]), 1, longest_name - 3), "...")
    ggplot2::scale_y_discrete(breaks = levels(members$place), labels = names)
  } else {
    ggplot2::scale_y_discrete(breaks = NULL, expand = ggplot2::expansion(0.03))
  }
  new_plot(members, .data$probability, .data$place) +
    ggplot2::geom_point(colour = main_colour, size = if (named) 1.5 else 0.6, na.rm = TRUE) +
    ggplot2::facet_wrap(~title, scales = "free_y", ncol = 4) +
    scale +
    ggplot2::scale_x_continuous(breaks = c(0, 0.5, 1), labels = as.character) +
    ggplot2::coord_cartesian(xlim = c(0, 1)) +
    ggplot2::labs(x = "Probability of the group", y = fit$record$index$unit$name) +
    ggplot2::theme(axis.text.y = ggplot2::element_text(size = 7))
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
