# Plots with time on the horizontal axis.

# Places times on an axis: numbers and dates as they are, and other labels at their positions.
# `after` gives the end of a period, so that a regime of one period has a width.
time_axis <- function(fit) {
  values <- fit$record$index$time$values
  positions <- fit$record$calendar$positions
  keys <- label_keys(values)
  places <- if (inherits(values, c("Date", "POSIXct"))) {
    values
  } else if (is.character(keys) && all(grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}$", keys))) {
    as.Date(keys)
  } else if (is.double(keys) && !inherits(values, c("yearqtr", "yearmon"))) {
    keys
  }
  in_order <- order(positions)
  ticks <- in_order[seq(1, length(values), by = ceiling(length(values) / 8))]
  uncrowded <- ggplot2::guide_axis(check.overlap = TRUE)
  scale <- if (is.null(places)) {
    places <- positions
    ggplot2::scale_x_continuous(
      breaks = places[ticks], labels = as.character(values[ticks]), guide = uncrowded
    )
  } else if (is.numeric(places) && length(values) <= 12) {
    ggplot2::scale_x_continuous(breaks = places[ticks], guide = uncrowded)
  }
  period <- diff(range(as.double(places))) / max(diff(range(positions)), 1)
  following <- places[match(positions + 1, positions)]
  following[is.na(following)] <- places[is.na(following)] + if (period > 0) period else 1
  list(
    at = function(times) places[match_labels(times, values)],
    after = function(times) following[match_labels(times, values)],
    layers = list(scale, ggplot2::xlab(fit$record$index$time$name))
  )
}

# Dashed lines at the breaks, and a bar along the foot for each date's confidence set.
break_lines <- function(fit, axis) {
  breaks <- by_group(fit$breaks, fit)
  breaks[c("at", "from", "to")] <- lapply(breaks[c("date", "date_low", "date_high")], axis$at)
  sets <- breaks[which(breaks$from != breaks$to), ]
  bar <- ggplot2::aes(.data$from, -Inf, xend = .data$to, yend = -Inf, linewidth = "Date set")
  list(
    if (nrow(breaks) > 0) {
      list(
        ggplot2::geom_vline(ggplot2::aes(xintercept = .data$at, linetype = "Break"), breaks,
          colour = mark_colour
        ),
        one_entry("linetype", "dashed", 4)
      )
    },
    if (nrow(sets) > 0) {
      list(
        ggplot2::geom_segment(bar, sets, colour = mark_colour, alpha = 0.7),
        one_entry("linewidth", 3, 5)
      )
    }
  )
}

plot_coefficients <- function(fit) {
  axis <- time_axis(fit)
  steps <- by_group(fit$estimates, fit)
  steps$from <- axis$at(steps$start)
  steps$to <- axis$after(steps$end)
  facets <- if (nlevels(steps$title) > 1) {
    ggplot2::facet_grid(variable ~ title, scales = "free_y")
  } else {
    ggplot2::facet_wrap(~variable, scales = "free_y", ncol = ceiling(nlevels(steps$variable) / 4))
  }
  interval <- paste0(100 * fit$settings[["conf_level"]], "% interval")
  band <- ggplot2::aes(
    xmin = .data$from, xmax = .data$to, ymin = .data$conf_low, ymax = .data$conf_high,
    fill = interval
  )
  line <- ggplot2::aes(.data$from, .data$estimate,
    xend = .data$to, yend = .data$estimate, colour = "Estimate"
  )
  new_plot(steps) +
    period_points(fit, axis) +
    ggplot2::geom_rect(band, alpha = 0.2, na.rm = TRUE) +
    ggplot2::geom_segment(line, linewidth = 0.9, na.rm = TRUE) +
    one_entry("colour", main_colour, 1) +
    one_entry("fill", main_colour, 2) +
    break_lines(fit, axis) +
    facets +
    axis$layers +
    ggplot2::ylab("Coefficient")
}

period_points <- function(fit, axis) {
  if (nrow(fit$by_period) == 0) {
    return(NULL)
  }
  points <- by_group(fit$by_period, fit)
  points$at <- axis$at(points$time)
  points$shown <- points$estimate
  for (variable in levels(points$variable)) {
    own <- points$variable == variable & !is.na(points$estimate)
    steps <- fit$estimates[fit$estimates$variable == variable, ]
    points$shown[own] <- pulled_in(
      points$estimate[own], c(steps$estimate, steps$conf_low, steps$conf_high)
    )
  }
  side <- sign(points$estimate - points$shown)
  points$mark <- c("Below", "By period", "Above")[side + 2]
  list(
    ggplot2::geom_point(ggplot2::aes(.data$at, .data$shown, shape = .data$mark), points,
      size = 1.4, colour = "grey40", na.rm = TRUE
    ),
    ggplot2::scale_shape_manual(NULL,
      values = c(Below = 6, `By period` = 16, Above = 2), breaks = "By period",
      guide = ggplot2::guide_legend(order = 3)
    ),
    if (any(side != 0, na.rm = TRUE)) {
      ggplot2::labs(caption = "Triangles mark period estimates that lie beyond the axis.")
    }
  )
}

# A period with little data can have a wild estimate, which would flatten the rest of the plot.
pulled_in <- function(values, bands) {
  if (length(values) == 0) {
    return(values)
  }
  usual <- range(bands, stats::quantile(values, c(0.15, 0.85)), na.rm = TRUE)
  near <- abs(values - mean(usual)) <= 2.5 * diff(usual)
  edges <- range(usual, values[near])
  edges <- edges + c(-0.05, 0.05) * diff(edges)
  pmin(pmax(values, edges[1]), edges[2])
}

plot_profile <- function(fit) {
  axis <- time_axis(fit)
  profile <- fit$profile
  profile$at <- axis$at(profile$date)
  panel <- paste("Break", profile$break_number)
  if (length(unique(profile$group)) > 1) {
    panel <- paste0(group_titles(profile$group, fit), ", ", tolower(panel))
  }
  profile$panel <- factor(panel, unique(panel))
  breaks <- fit$breaks
  numbers <- stats::ave(seq_len(nrow(breaks)), paste(breaks$group), FUN = seq_along)
  chosen <- paste(profile$group, profile$break_number, label_keys(profile$date)) %in%
    paste(breaks$group, numbers, label_keys(breaks$date))
  new_plot(profile, .data$at, .data$loss) +
    line_with_choice(profile, chosen, "panel", "Date chosen") +
    ggplot2::facet_wrap(~panel, scales = "free_y") +
    axis$layers +
    ggplot2::ylab("Loss with the break at this date")
}

# A line for each view, or the one F statistic of break_tests.
plot_scan <- function(fit) {
  axis <- time_axis(fit)
  scan <- fit$scan
  scan$at <- axis$at(scan$date)
  views <- paste0(
    scan$transform, ifelse(scan$shifting, ", shifting", ""),
    ifelse(scan$shape == "window", ", window", "")
  )
  scan$view <- factor(views, unique(views))
  several <- nlevels(scan$view) > 1
  threshold <- if (is.finite(scan$threshold[1])) {
    level <- signif(100 * fit$settings[["alpha"]], 3)
    list(
      ggplot2::geom_hline(yintercept = scan$threshold[1]),
      ggplot2::labs(caption = paste0("The horizontal line is the threshold at ", level, "%."))
    )
  }
  new_plot(scan, .data$at, .data$statistic) +
    break_lines(fit, axis) +
    threshold +
    line_with_choice(scan, FALSE, "view") +
    (if (several) ggplot2::facet_wrap(~view)) +
    axis$layers +
    ggplot2::ylab(if (is.null(fit[["sup_f"]])) "Evidence" else "F statistic of one break")
}

plot_factors <- function(fit) {
  axis <- time_axis(fit)
  factors <- fit$factors
  factors$at <- axis$at(factors$time)
  factors$panel <- factor(factors$factor, labels = paste("Factor", sort(unique(factors$factor))))
  new_plot(factors, .data$at, .data$value) +
    break_lines(fit, axis) +
    line_with_choice(factors, FALSE, "panel") +
    ggplot2::facet_wrap(~panel, ncol = 1) +
    axis$layers +
    ggplot2::ylab("Value")
}
