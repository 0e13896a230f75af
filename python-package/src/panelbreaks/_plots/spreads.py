"""Figures that set estimates side by side."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from panelbreaks._plots.canvas import colour, legend, literal, panels
from panelbreaks._record import Record

_WHISKERS = (5, 95)


def unit_slopes(record: Record, variables: list[str]) -> Figure:
    """A box of the units' slopes for each regime, with the reported mean."""
    slopes, estimates = record.coded_table("units"), record.labelled_table("estimates")
    figure, axes = panels(len(variables))
    for panel, variable in zip(axes, variables, strict=True):
        means = estimates[estimates["variable"] == variable]
        own = slopes[slopes["variable"] == variable]
        regimes = [_in_regime(own, regime)["estimate"].dropna() for regime in means["regime"]]
        places = np.arange(len(regimes))
        boxes = panel.boxplot(
            regimes,
            positions=places,
            widths=0.5,
            whis=_WHISKERS,
            showfliers=False,
            patch_artist=True,
            boxprops={"facecolor": "0.9"},
            medianprops={"color": "black"},
        )
        (mean,) = panel.plot(places, means["estimate"], "D", color=colour(1), zorder=3)
        panel.set_xticks(places, map(literal, means["start"]))
        panel.tick_params(axis="x", labelrotation=30 if len(regimes) > 2 else 0)
        panel.set(xlabel="Regime from", ylabel=literal(variable))
    entries = {"Units' slopes: quartiles, and 5% to 95%": boxes["boxes"][0], "Estimate": mean}
    legend(figure, axes, entries, 2)
    return figure


def comparison(record: Record, variables: list[str]) -> Figure:
    """The reported estimate above those of other estimators, or its jumps above other views'."""
    others = record.labelled_table("comparison")
    of_jumps = "date" in others
    reported = record.labelled_table("changes" if of_jumps else "estimates")
    table = pd.concat([reported.assign(estimator="reported"), others])
    table["label"] = table["estimator"]
    if of_jumps and others["date"].nunique() > 1:
        order = list(others["date"].unique())
        table = table.sort_values("date", key=lambda dates: dates.map(order.index), kind="stable")
        table["label"] = table["date"] + ": " + table["estimator"]
    figure, axes = panels(len(variables))
    for panel, variable in zip(axes, variables, strict=True):
        rows = table[table["variable"] == variable]
        for place, row in enumerate(rows.to_dict("records")):
            marker, shade = ("D", colour(1)) if row["estimator"] == "reported" else ("o", colour(0))
            panel.errorbar(
                row["estimate"], place, xerr=2 * row["std_error"], fmt=marker, color=shade
            )
        panel.set_yticks(range(len(rows)), map(literal, rows["label"]))
        panel.set_ylim(len(rows) - 0.5, -0.5)
        title, what = variable, "Jump" if of_jumps else "Estimate"
        if of_jumps:
            panel.axvline(0, color="0.75", linewidth=0.8, zorder=0)
            dates = others["date"].unique()
            title += f", at {dates[0]}" if len(dates) == 1 else ""
        panel.set(title=literal(title), xlabel=f"{what} ± 2 standard errors")
    return figure


def _in_regime(slopes: pd.DataFrame, regime: int | None) -> pd.DataFrame:
    return slopes if pd.isna(regime) else slopes[slopes["regime"].isin([regime])]
