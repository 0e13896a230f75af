# The table that each type of plot is drawn from.
plot_tables <- c(
  coefficients = "estimates", criterion = "candidates", group_criterion = "group_choice",
  profile = "profile", groups = "groups", moves = "moves", units = "units", factors = "factors",
  comparison = "comparison", scatter = "estimates", scan = "scan"
)

#' Plot a fit
#'
#' Every plot is a ggplot, to print, restyle or save. None relies on colour alone.
#'
#' | `type` | shows |
#' | --- | --- |
#' | `"coefficients"` | Each coefficient through time, as steps with a band, by group |
#' | `"criterion"` | The criterion by number of breaks, with the choice marked |
#' | `"group_criterion"` | The criterion by number of groups |
#' | `"profile"` | The loss by date, for each break |
#' | `"scan"` | The evidence for a break by date, with its threshold |
#' | `"groups"` | Each unit's group and its probability |
#' | `"moves"` | The units that move between groups at each break |
#' | `"units"` | The spread of the units' slopes in each regime |
#' | `"factors"` | The factors through time |
#' | `"comparison"` | The estimates beside those of other estimators |
#' | `"scatter"` | The outcome against each regressor by regime, net of effects and other terms |
#'
#' Dashed lines mark the breaks, and a bar at the foot spans a date's confidence set. Grey points
#' are the period-by-period estimates. One that is far from the rest is a triangle at the edge.
#'
#' @param x A [fit][panelbreaks_fit].
#' @param type The kind of plot. One that the fit has no table for is an error.
#' @param variables The regressors to show, by default all. Only `"coefficients"`, `"units"`,
#'   `"comparison"` and `"scatter"` take it.
#' @param ... Must be empty. Restyle the result with ggplot2 instead.
#' @param data The data that were fitted, which only `"scatter"` needs.
#' @return A ggplot.
#' @example man/examples/panel.R
#' @examples
#' fit <- common_breaks(y ~ x, panel, "firm", "year")
#' plot(fit) + ggplot2::labs(title = "The slope of x")
#' plot(fit, type = "profile")
#' plot(fit, type = "scatter", data = panel)
#' @export
plot.panelbreaks_fit <- function(x, type = "coefficients", variables = NULL, ..., data = NULL) {
  refuse_unused("plot")
  if (isTRUE(type %in% c("scatter", by_unit_tables))) {
    require_rows(x$record, paste0("the \"", type, "\" plot"))
  }
  x[by_unit_tables[is_remote(x$record)]] <- NULL
  available <- names(Filter(function(table) NROW(x[[table]]) > 0, plot_tables))
  if (!check_choice(type, "type", names(plot_tables)) %in% available) {
    stop_input("This fit has nothing for a \"", type, "\" plot. It has ", quoted(available), ".")
  }
  if (!is.null(variables) && !type %in% c("coefficients", "units", "comparison", "scatter")) {
    stop_input("The \"", type, "\" plot has no panel for each variable. Drop `variables`.")
  }
  fit <- with_variables(x, variables)
  if (type == "scatter") {
    return(plot_scatter(fit, data, parent.frame()))
  }
  if (!is.null(data)) {
    stop_input("The \"", type, "\" plot is drawn from the fit alone. Drop `data`.")
  }
  draw <- switch(type,
    coefficients = plot_coefficients, criterion = plot_criterion,
    group_criterion = plot_group_criterion, profile = plot_profile, groups = plot_groups,
    moves = plot_moves, units = plot_units, factors = plot_factors, comparison = plot_comparison,
    scan = plot_scan
  )
  draw(fit)
}

# Keeps the chosen regressors in every table, as a factor in the order asked for.
with_variables <- function(fit, variables) {
  known <- unique(fit$estimates$variable)
  variables <- unique(as_utf8(as.character(variables %||% known)))
  if (length(variables) == 0 || !all(variables %in% known)) {
    stop_input("`variables` must name some of ", quoted(known, "`"), ".")
  }
  for (name in c("estimates", "changes", "by_period", "units", "comparison")) {
    table <- fit[[name]]
    if (!is.null(table)) {
      table$variable <- factor(table$variable, variables)
      fit[[name]] <- table[!is.na(table$variable), ]
    }
  }
  fit
}

# Okabe and Ito's blue and vermilion, which differ in grey too.
main_colour <- "#0072B2"
mark_colour <- "#D55E00"

new_plot <- function(table, ...) {
  ggplot2::ggplot(table, ggplot2::aes(...)) +
    ggplot2::theme_bw() +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      panel.spacing.x = ggplot2::unit(1, "lines"),
      strip.background = ggplot2::element_rect(fill = "grey95"),
      legend.position = "bottom"
    )
}

# The scale of an aesthetic that is mapped to one label, which puts that label in the legend.
one_entry <- function(aesthetic, value, order) {
  ggplot2::scale_discrete_manual(aesthetic,
    name = NULL, values = value, guide = ggplot2::guide_legend(order = order)
  )
}

whole_breaks <- function(limits) {
  unique(round(pretty(limits)))
}

# The groups of a fit as panel titles, in their own order.
group_titles <- function(groups, fit) {
  known <- sort(unique(c(fit$estimates$group, fit[["groups"]]$group)))
  factor(match(groups, known), seq_along(known), paste("Group", known))
}

# Gives a table its panel `title`. A row that belongs to no one group is shown in each.
by_group <- function(table, fit) {
  table$title <- group_titles(table$group, fit)
  titles <- levels(table$title)
  shared <- which(is.na(table$title))
  if (length(shared) == 0 || length(titles) == 0) {
    return(table)
  }
  copies <- table[rep(shared, each = length(titles)), ]
  copies$title <- factor(titles, titles)
  rbind(table[-shared, ], copies)
}
