"""Figures of the criteria behind the numbers of breaks and of groups."""

from __future__ import annotations

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from panelbreaks._plots.canvas import legend, panels, parts, style
from panelbreaks._record import Record


def criterion(record: Record) -> Figure:
    return _choice(record.coded_table("candidates"), "n_breaks", "group", "Number of breaks")


def group_criterion(record: Record) -> Figure:
    return _choice(record.coded_table("group_choice"), "groups", "regime", "Number of groups")


def _choice(table: pd.DataFrame, count: str, by: str, name: str) -> Figure:
    """A line through the best candidate of each size, with a ring around the one chosen."""
    measure = "criterion"
    if table[measure].isna().all():
        measure = "loss" if "loss" in table else "ssr"
    facets = list(parts(table, by))
    figure, axes = panels(len(facets))
    for panel, (title, rows) in zip(axes, facets, strict=True):
        best = rows.groupby(count)[measure].min()
        panel.plot(rows[count], rows[measure], ".", color="0.6")
        panel.plot(best.index, best, **style(0))
        chosen = rows[rows["chosen"]]
        (ring,) = panel.plot(
            chosen[count], chosen[measure], "o", color="black", fillstyle="none", markersize=12
        )
        panel.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        panel.set(title=title, xlabel=name, ylabel="SSR" if measure == "ssr" else measure.title())
    legend(figure, axes, {"Chosen": ring}, 1)
    return figure
