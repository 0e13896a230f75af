"""Figures with time on the horizontal axis."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from panelbreaks._plots.canvas import (
    Timeline,
    colour,
    legend,
    literal,
    owns_figure,
    panels,
    parts,
    style,
)
from panelbreaks._record import Record

_BREAK_LINE: dict[str, Any] = {"color": "0.15", "linestyle": "--", "linewidth": 0.9}


def coefficients(record: Record, variables: list[str]) -> Figure:
    """A row of panels for each variable, and a column for each group."""
    timeline = Timeline(record.calendar)
    estimates, breaks = record.coded_table("estimates"), record.coded_table("breaks")
    periods = record.coded_table("by_period") if record.row_count("by_period") else None
    known = record.coded_table("groups") if record.row_count("groups") else estimates
    groups = list(pd.concat([estimates["group"], known["group"]]).dropna().unique()) or [1]
    several = len(groups) > 1
    columns = len(groups) if several else 1 + (len(variables) > 4)
    figure, axes = panels(
        len(variables) * len(groups), columns, sharex=True, sharey="row" if several else False
    )
    level = record.report["settings"].get("conf_level", 0.95)

    for place, panel in enumerate(axes):
        variable, series = variables[place // len(groups)], place % len(groups)
        group = groups[series]
        _steps(panel, timeline, _of(estimates, group, variable), colour(series), level)
        _breaks(panel, timeline, breaks if "moves" in record.tables else _of(breaks, group))
        if periods is not None:
            _dots(panel, timeline, _of(periods, group, variable))
        if series == 0:
            panel.set_ylabel(literal(variable))
        if several and place < columns:
            panel.set_title(literal(f"Group {group}"))
        timeline.decorate(panel, 8 if columns == 1 else 4)
        if place < len(axes) - columns and owns_figure():
            panel.set_xlabel("")
    for row in range(len(variables)):
        shown = axes[row * len(groups) : (row + 1) * len(groups)]
        _fit_height(shown, estimates[estimates["variable"] == variables[row]])
    _legend(figure, axes)
    return figure


def profile(record: Record) -> Figure:
    timeline = Timeline(record.calendar)
    breaks = record.coded_table("breaks")
    groups = list(parts(record.coded_table("profile"), "group"))
    figure, axes = panels(len(groups))
    for panel, (title, rows) in zip(axes, groups, strict=True):
        for number, points in rows.assign(x=timeline.at(rows["date"])).groupby("break_number"):
            ordered = points.sort_values("x")
            look = style(int(str(number)) - 1, markevery=1 + len(points) // 40)
            panel.plot(ordered["x"], ordered["loss"], label=f"Break {number}", **look)
        for date in _of(breaks, rows["group"].iloc[0])["date"]:
            panel.axvline(timeline.at(date), label="Date chosen", **_BREAK_LINE)
        panel.set(title=title, ylabel="Loss")
        timeline.decorate(panel, 8 if len(axes) == 1 else 4)
    _legend(figure, axes)
    return figure


def scan(record: Record) -> Figure:
    """A line for each view, or the one F statistic of `break_tests`."""
    timeline = Timeline(record.calendar)
    table = record.coded_table("scan")
    figure, (panel,) = panels(1)
    views = table["transform"] + table["shifting"].map({True: ", shifting", False: ""})
    views += table["shape"].map({"window": ", window", "step": ""})
    tests = "sup_f" in record.tables
    lines = table.assign(x=timeline.at(table["date"])).groupby(views, sort=False)
    for series, (view, points) in enumerate(lines):
        ordered = points.sort_values("x")
        look = style(series, markevery=1 + len(points) // 40)
        label = "One break at this date" if tests else view
        panel.plot(ordered["x"], ordered["statistic"], label=label, **look)
    if np.isfinite(threshold := table["threshold"].iloc[0]):
        level = f"Threshold at {100 * record.report['settings']['alpha']:.3g}%"
        panel.axhline(threshold, color="0.15", linewidth=1.2, label=level)
    _breaks(panel, timeline, record.coded_table("breaks"))
    panel.set_ylabel("F statistic" if tests else "Evidence")
    timeline.decorate(panel)
    _legend(figure, [panel])
    return figure


def factors(record: Record) -> Figure:
    timeline = Timeline(record.calendar)
    table = record.coded_table("factors")
    figure, (panel,) = panels(1)
    for number, points in table.assign(x=timeline.at(table["time"])).groupby("factor"):
        ordered = points.sort_values("x")
        look = style(int(str(number)) - 1)
        panel.plot(ordered["x"], ordered["value"], label=f"Factor {number}", **look)
    _breaks(panel, timeline, record.coded_table("breaks"))
    panel.set_ylabel("Value")
    timeline.decorate(panel)
    _legend(figure, [panel])
    return figure


def _of(table: pd.DataFrame, group: Any, variable: str | None = None) -> pd.DataFrame:
    """A group's rows, with those that belong to all groups."""
    rows = table if pd.isna(group) else table[table["group"].isna() | table["group"].isin([group])]
    return rows if variable is None else rows[rows["variable"] == variable]


def _steps(panel: Axes, timeline: Timeline, rows: pd.DataFrame, shade: str, level: float) -> None:
    for row in rows.to_dict("records"):
        span = [timeline.at(row["start"]), timeline.after(row["end"])]
        panel.plot(
            span,
            [row["estimate"]] * 2,
            color=shade,
            linewidth=2,
            label="Estimate",
            zorder=4,
            solid_capstyle="butt",
        )
        band = f"{100 * level:g}% interval"
        panel.fill_between(
            span, row["conf_low"], row["conf_high"], color=shade, alpha=0.2, linewidth=0, label=band
        )


def _breaks(panel: Axes, timeline: Timeline, rows: pd.DataFrame) -> None:
    for row in rows.to_dict("records"):
        panel.axvline(timeline.at(row["date"]), label="Break", **_BREAK_LINE)
        ends = [row["date_low"], row["date_high"]]
        if not pd.isna(ends).any() and ends[0] != ends[1]:
            along_the_foot = panel.get_xaxis_transform()
            look: dict[str, Any] = {"color": "0.15", "marker": "|", "linewidth": 1.5}
            panel.plot(
                timeline.at(ends), [0.03] * 2, transform=along_the_foot, label="Date set", **look
            )


def _dots(panel: Axes, timeline: Timeline, rows: pd.DataFrame) -> None:
    if len(rows):
        size = 4 if len(rows) <= 40 else 2.5
        x = timeline.at(rows["time"])
        panel.plot(x, rows["estimate"], "o", color="0.5", markersize=size, label="By period")


def _fit_height(row: list[Axes], estimates: pd.DataFrame) -> None:
    """Keeps a few wild period estimates from flattening the steps, and marks zero if in view."""
    dots = [
        line.get_ydata() for panel in row for line in panel.lines if line.get_label() == "By period"
    ]
    steps = estimates[["estimate", "conf_low", "conf_high"]].to_numpy().ravel()
    # The user's own axes need not share their scale.
    limits = [limit for panel in row for limit in panel.get_ylim()]
    low, high = min(limits), max(limits)
    values = np.concatenate([np.empty(0), *dots])
    if np.isfinite(values).any() and np.isfinite(steps).any():
        body = np.concatenate([steps, np.nanquantile(values, [0.25, 0.75])])
        least, most = np.nanmin(body), np.nanmax(body)
        if most > least:
            low, high = max(low, least - (most - least)), min(high, most + (most - least))
    for panel in row:
        panel.axhline(0, color="0.75", linewidth=0.8, zorder=0)
        for x, y in [line.get_data() for line in panel.lines if line.get_label() == "By period"]:
            beyond = (np.asarray(y) < low) | (np.asarray(y) > high)
            if beyond.any():
                edge = np.clip(y, low, high)[beyond]
                look: dict[str, Any] = {"color": "0.5", "markersize": 4, "clip_on": False}
                panel.plot(np.asarray(x)[beyond], edge, "x", label="Off the scale", **look)
        panel.set_ylim(low, high)


def _legend(figure: Figure, axes: list[Axes]) -> None:
    entries: dict[str, Any] = {}
    for panel in axes:
        for handle, label in zip(*panel.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    legend(figure, axes, entries, len(entries) if len(entries) <= 5 else 3)
