"""Figures of who belongs to which group."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from panelbreaks._plots.canvas import legend, literal, owns_figure, panels, parts, style
from panelbreaks._record import Record

_NAMED_AT_MOST = 120
_INCHES_PER_NAME = 0.125


def memberships(record: Record) -> Figure:
    """Each unit's probability, with the units in order of group and then of certainty."""
    table = record.labelled_table("groups")
    groups = sorted(table["group"].unique())
    regimes = list(parts(table, "regime"))
    figure, axes = panels(len(regimes), len(regimes), sharex=True)
    units = table["unit"].nunique()
    if units <= _NAMED_AT_MOST and owns_figure():
        figure.set_figheight(max(3.8, 1.2 + _INCHES_PER_NAME * units))
    marks = {}
    for panel, (title, rows) in zip(axes, regimes, strict=True):
        rows = rows.fillna({"probability": 1.0})
        rows = rows.sort_values(
            ["group", "probability"], ascending=[True, False], ignore_index=True
        )
        for group, members in rows.groupby("group"):
            look = style(groups.index(group), linestyle="")
            (marks[literal(f"Group {group}")],) = panel.plot(
                members["probability"], members.index, **look
            )
        panel.set(title=title, xlabel="Probability", xlim=(0, 1.03))
        panel.set_ylim(len(rows), -1)
        if units <= _NAMED_AT_MOST:
            panel.set_yticks(rows.index, [literal(unit) for unit in rows["unit"]], fontsize=7)
            panel.grid(axis="y", color="0.92")
    axes[0].set_ylabel(literal(record.unit.name) if units <= _NAMED_AT_MOST else "Units, by group")
    legend(figure, axes, marks, 4)
    return figure


def moves(record: Record) -> Figure:
    """For each break, a grid of the units that went from each group to each other."""
    dates = list(record.labelled_table("moves").groupby("date", sort=False))
    figure, axes = panels(len(dates))
    for panel, (date, rows) in zip(axes, dates, strict=True):
        counts = rows.pivot(index="from_group", columns="to_group", values="units").fillna(0)
        _grid(panel, counts)
        panel.set(
            title=literal(f"Units at the break of {date}"), xlabel="To group", ylabel="From group"
        )
    return figure


def _grid(panel: Axes, counts: pd.DataFrame) -> None:
    cells = counts.to_numpy(dtype=np.float64)
    panel.imshow(cells, cmap="Blues", vmin=0)
    for (row, column), units in np.ndenumerate(cells):
        ink = "white" if units > 0.6 * cells.max() else "black"
        panel.text(column, row, f"{units:.0f}", ha="center", va="center", color=ink)
    panel.set_xticks(range(len(counts.columns)), map(literal, counts.columns))
    panel.set_yticks(range(len(counts.index)), map(literal, counts.index))
