"""What the figures share: panels, styles and the time axis."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import matplotlib
import matplotlib.dates
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from panelbreaks._calendar import Calendar
from panelbreaks._errors import PanelError

# Okabe and Ito's palette, which the colour-blind can tell apart.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_LINES = ("-", "--", "-.", ":")
_MARKERS = ("o", "s", "^", "D", "v", "P", "X")
_TICKS_AT_MOST = 8
_lent: ContextVar[list[Axes] | None] = ContextVar("lent", default=None)


class _NotebookFigure(Figure):
    """Shows once in a notebook, which would display it as a cell's value and again at its end."""

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        if "inline" in matplotlib.get_backend():
            plt.close(self)
        return {}


def colour(series: int) -> str:
    return _COLOURS[series % len(_COLOURS)]


def style(series: int, **changes: Any) -> dict[str, Any]:
    line, marker = _LINES[series % len(_LINES)], _MARKERS[series % len(_MARKERS)]
    return {"color": colour(series), "linestyle": line, "marker": marker, "markersize": 4} | changes


def literal(text: object) -> str:
    """Text that matplotlib will not read as mathematics."""
    return str(text).replace("$", r"\$")


@contextmanager
def drawing_into(ax: Any) -> Iterator[None]:
    """Has `panels` give the user's axes, if there are any, in place of a new figure's."""
    axes = None if ax is None else list(np.ravel(list(ax) if np.iterable(ax) else [ax]))
    if strangers := [type(panel).__name__ for panel in axes or () if not isinstance(panel, Axes)]:
        raise PanelError(f"`ax` must be matplotlib axes, or a list of them, not a {strangers[0]}.")
    token = _lent.set(axes)
    try:
        yield
    finally:
        _lent.reset(token)


def owns_figure() -> bool:
    """Whether the figure was made for this plot, so that its size and margins may be set."""
    return _lent.get() is None


def legend(figure: Figure, axes: list[Axes], entries: Mapping[str, Any], columns: int) -> None:
    """Beneath a figure of our own, or else inside the first of the user's axes."""
    if owns_figure():
        figure.legend(
            entries.values(), entries, loc="outside lower center", ncols=columns, frameon=False
        )
    else:
        axes[0].legend(entries.values(), entries, frameon=False, fontsize="small")


def panels(count: int, columns: int | None = None, **sharing: Any) -> tuple[Figure, list[Axes]]:
    """A figure of this many panels, by rows."""
    if (lent := _lent.get()) is not None:
        if len(lent) != count:
            raise PanelError(
                f"This plot needs {count} axes, one for each panel, and `ax` has {len(lent)}. "
                "Pass that many, or choose other `variables`."
            )
        return lent[0].figure.figure, lent
    columns = columns or min(count, 2 if count == 4 else 3)
    rows = math.ceil(count / columns)
    size = (max(7.0, 3.7 * columns), max(3.8, 2.3 * rows + 0.7))
    figure = plt.figure(figsize=size, layout="constrained", FigureClass=_NotebookFigure)
    axes = list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)
    for spare in axes[count:]:
        spare.remove()
    for panel in axes[:count]:
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes[:count]


def parts(table: pd.DataFrame, column: str) -> Iterator[tuple[str, pd.DataFrame]]:
    """The table's rows by a column such as `group`, each with a title if there are several."""
    several = column in table and table[column].nunique(dropna=False) > 1
    if not several:
        yield "", table
        return
    for _, rows in table.groupby(column, sort=False, dropna=False):
        value = rows[column].iloc[0]
        yield "All" if pd.isna(value) else literal(f"{column.title()} {value}"), rows


class Timeline:
    """Puts periods on an axis as numbers or dates where they are, and otherwise by position."""

    def __init__(self, calendar: Calendar) -> None:
        self.labels = [literal(label) for label in calendar.key.labels]
        self._name, self._positions = calendar.key.name, calendar.positions
        self._x, self._scale = _coordinates(calendar)
        self.period = float(np.ptp(self._x)) / max(int(np.ptp(self._positions)), 1) or 1.0

    def at(self, codes: Any) -> Any:
        return self._x[np.asarray(codes, dtype=np.intp)]

    def after(self, code: int) -> float:
        """Where the next period starts."""
        following = self._x[self._positions == self._positions[code] + 1]
        return float(following[0] if len(following) else self._x[code] + self.period)

    def decorate(self, panel: Axes, ticks: int = _TICKS_AT_MOST) -> None:
        panel.set_xlabel(literal(self._name))
        longest = max(map(len, self.labels))
        ticks = min(ticks, max(2, ticks * 8 // longest))
        if self._scale == "dates":
            panel.xaxis_date()
        if self._scale == "positions" or len(self._x) <= 2 * ticks:
            shown = np.argsort(self._x)[:: math.ceil(len(self._x) / ticks)]
            limits = panel.get_xlim()
            panel.set_xticks(self._x[shown], [self.labels[code] for code in shown])
            panel.set_xlim(limits)
        elif self._scale == "dates":
            locator = matplotlib.dates.AutoDateLocator(minticks=3, maxticks=8)  # type: ignore[no-untyped-call]
            panel.xaxis.set_major_locator(locator)
            panel.xaxis.set_major_formatter(matplotlib.dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
        else:
            panel.xaxis.set_major_locator(MaxNLocator(ticks, integer=True, steps=[1, 2, 5, 10]))
            panel.ticklabel_format(axis="x", useOffset=False)


def _coordinates(calendar: Calendar) -> tuple[Any, str]:
    values, positions = pd.Series(calendar.values), calendar.positions
    x, scale = pd.to_numeric(values, errors="coerce").to_numpy(dtype=np.float64), "numbers"
    if np.isnan(x).any():
        # Without its offset, a timestamp is the time on the user's own clock.
        moments = pd.to_datetime(values.str.slice(0, 19), format="ISO8601", errors="coerce")
        x, scale = matplotlib.dates.date2num(moments.to_numpy()), "dates"  # type: ignore[no-untyped-call]
    # Numbers such as 202012 and 202101 are dates in disguise, and would leave holes in the axis.
    periods = (x - x.min()) / (np.ptp(x) or 1) * np.ptp(positions)
    if np.isnan(x).any() or (scale == "numbers" and np.abs(periods - positions).max() > 1):
        return positions.astype(np.float64), "positions"
    return x, scale
