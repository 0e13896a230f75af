"""False alarms and power of `break_tests` at 5%, on real panels and on one series."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import panelbreaks as pb

from replication import planted_panels
from replication.cells import Cell, grid
from replication.planted_panels import SHAPES, SIZES
from replication.studies.planted import cell, pooled, rows_of
from replication.verdicts import Verdict, at_most

REPS = 300
# A test at 5% has the same size with 99 draws as with 999, and nearly the power.
DRAWS = 99
COVID = "deaths ~ lag1 + lag2 + lag3"
# The effects, and the number of breaks in the fit whose residuals are the errors.
COVID_MODELS = {
    "twoway, errors of no break": ("twoway", 0),
    "twoway, errors of two breaks": ("twoway", 2),
    "unit, errors of no break": ("unit", 0),
}
SERIES = ["y ~ 1", "y ~ x"]


def cells() -> list[Cell]:
    return [
        *(cell(name, shape) for shape in SHAPES for name in SIZES),
        *grid(design="covid", n=60, t=79, variant=list(COVID_MODELS)),
        *grid(design="series", n=1, t=100, variant=SERIES),
    ]


def draw(cell: Cell, rng: np.random.Generator) -> dict[str, bool]:
    options: dict[str, Any] = {"draws": DRAWS, "seed": int(rng.integers(2**31))}
    if cell.design == "series":
        y, x = persistent(cell.t, rng), persistent(cell.t, rng)
        data = pd.DataFrame({"unit": 1, "time": range(cell.t), "y": y, "x": x})
        return alarms(cell.variant, data, **options)
    if cell.design == "covid":
        effects, breaks = COVID_MODELS[cell.variant]
        data = covid_errors(effects, breaks)
        signs = rng.choice([-1, 1], cell.n)[pd.factorize(data["unit"])[0]]
        return alarms(COVID, data.assign(deaths=data["deaths"] * signs), effects=effects, **options)
    panel = planted_panels.read(cell.design)
    date, size = panel.date(rng), planted_panels.size(cell.design, cell.variant)
    data = panel.frame(panel.noise(rng) + panel.change(cell.variant, size, date))
    if cell.variant == "none":
        return alarms(panel.formula, data, **options)
    call = (panel.formula, data, "unit", "time")
    fits = {
        "found": pb.break_tests(*call, **options),
        "found_shifting": pb.break_tests(*call, shifting=True, **options),
        "found_by_find_breaks": pb.find_breaks(*call, **options),
    }
    return {name: panel.finds(fit.breaks["date"], date) for name, fit in fits.items()}


def alarms(formula: str, data: pd.DataFrame, **options: Any) -> dict[str, bool]:
    """A break is reported where F(1|0) rejects, so the later tests are not needed."""
    fit = pb.break_tests(formula, data, "unit", "time", max_breaks=1, n_breaks=0, **options)
    first = fit.sequential.iloc[0]
    return {"false_alarm": first["p_value"] <= 0.05, "by_tables": first["p_asymptotic"] <= 0.05}


def persistent(periods: int, rng: np.random.Generator) -> Any:
    """A stationary AR(0.5) series."""
    values = rng.normal(size=periods)
    values[0] /= np.sqrt(1 - 0.5**2)
    for t in range(1, periods):
        values[t] += 0.5 * values[t - 1]
    return values


@cache
def covid_errors(effects: Any, breaks: int) -> pd.DataFrame:
    """xtbreak's model of the change in deaths, with its residuals for the outcome."""
    data = pd.read_csv(planted_panels.FOLDER.parent / "covid_states.csv")
    data = data.rename(columns={"state": "unit", "date": "time"}).sort_values(["unit", "time"])
    data[["cases", "deaths"]] = data.groupby("unit")[["cases", "deaths"]].diff()
    lags = {f"lag{k}": data.groupby("unit")["cases"].shift(k) for k in (1, 2, 3)}
    data = data.assign(**lags).dropna()
    fit = pb.break_tests(COVID, data, "unit", "time", effects=effects, n_breaks=breaks, draws=0)
    return data.assign(deaths=fit.residuals())


def verdicts(results: pd.DataFrame) -> Iterator[Verdict]:
    limits = {"none": 0.07} | dict.fromkeys(COVID_MODELS, 0.10) | dict.fromkeys(SERIES, 0.09)
    for variant, limit in limits.items():
        name = "the planted panels" if variant == "none" else variant
        share = pooled(rows_of(results, variant, "false_alarm"))
        yield at_most(f"false alarms, {name}", share, limit)
