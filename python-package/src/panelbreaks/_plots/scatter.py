"""The outcome against each regressor by regime, net of the effects and the other terms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from panelbreaks import _prediction, _regimes
from panelbreaks._errors import PanelError, listed
from panelbreaks._frames import Frame
from panelbreaks._paper import outcome_name, span
from panelbreaks._plots.canvas import literal, panels, style
from panelbreaks._record import Record
from panelbreaks._shifts import Grid, Shift

_POINTS_AT_MOST = 1000  # In one regime. More would only hide those of the others.


def scatter(record: Record, variables: Sequence[str] | None, data: Any) -> Figure:
    """A panel for each variable and group. A line has its regime's estimated slope."""
    if data is None:
        raise PanelError('A fit does not keep its regressors, so the "scatter" plot needs `data`.')
    _prediction.require_same_rows(record, data)
    grid = Grid(record.unit_codes, record.time_codes, record.calendar.positions)
    regressors = _prediction.regressors_of(record, Frame(data), grid)
    if not regressors:
        raise PanelError('The "scatter" plot needs a regressor, and this fit has none.')
    if unknown := [name for name in variables or () if name not in regressors]:
        raise PanelError(f"The plot has no variable `{unknown[0]}`. It has {listed(regressors)}.")
    variables = variables or list(regressors)
    groups = list(_used_rows(record).groupby("group"))
    estimates = record.labelled_table("estimates")
    figure, axes = panels(len(variables) * len(groups), len(groups) if len(groups) > 1 else None)
    net = "Change in {}, net" if _is_differenced(record) else "{}, net"

    for place, panel in enumerate(axes):
        variable, (group, rows) = variables[place // len(groups)], groups[place % len(groups)]
        values = pd.Series(regressors[variable])
        if _is_differenced(record):
            values = grid.apply([Shift("d", 1)], values)
        x = _net(values[rows.index], rows, record)
        slopes = record.predictor["slopes"][list(regressors).index(variable) :: len(regressors)]
        points = rows.assign(x=x, y=x * slopes[rows["cell"]] + rows["residual"])
        own = estimates["group"].isna() | estimates["group"].isin([group]) | (len(groups) == 1)
        lines = estimates[own & (estimates["variable"] == variable)]
        for series, line in enumerate(lines.to_dict("records")):
            _regime(panel, points, line, series)
        panel.set_xlabel(net.format(literal(variable)))
        panel.set_ylabel(net.format(literal(outcome_name(record))))
        if len(groups) > 1:
            panel.set_title(literal(f"Group {group}"))
        panel.legend(frameon=False, fontsize="small", handlelength=3)
    return figure


def _regime(panel: Axes, points: pd.DataFrame, line: Mapping[Any, Any], series: int) -> None:
    if not pd.isna(line["regime"]):
        points = points[points["regime"] == line["regime"]]
    count = min(len(points), _POINTS_AT_MOST)
    shown = points.iloc[np.linspace(0, len(points) - 1, count).astype(int)]
    faint = style(series, linestyle="", markersize=3, alpha=0.35, markeredgewidth=0)
    panel.plot(shown["x"], shown["y"], **faint)
    ends = np.array([shown["x"].min(), shown["x"].max()])
    label = literal(span(line["start"], line["end"]))
    panel.plot(ends, ends * line["estimate"], label=label, zorder=3, **style(series, linewidth=2))


def _is_differenced(record: Record) -> bool:
    """A fit in differences is drawn in differences, whose cloud its slope runs through."""
    return record.rows["differenced_residuals"] is not None


def _used_rows(record: Record) -> pd.DataFrame:
    regimes, predictor = _regimes.of_rows(record), record.predictor
    cells = predictor["cells"].reshape(predictor["classes"], -1).astype(np.intp)
    classes = predictor["unit_class"].astype(np.intp)[record.unit_codes]
    rows = {
        "unit": record.unit_codes,
        "time": record.time_codes,
        "regime": regimes,
        "group": _regimes.groups_of_rows(record, regimes),
        "cell": cells[classes, record.time_codes],
        "residual": record.rows[
            "differenced_residuals" if _is_differenced(record) else "residuals"
        ],
    }
    return pd.DataFrame(rows).dropna(subset="residual")


def _net(values: pd.Series[float], rows: pd.DataFrame, record: Record) -> pd.Series[float]:
    """Less each unit's mean and then each period's, where such effects are still in them."""
    effects = record.report["settings"].get("effects", "twoway")
    for key in ("time",) if _is_differenced(record) else ("unit", "time"):
        if effects in (key, "twoway"):
            values = values - values.groupby(rows[key]).transform("mean")
    return values
