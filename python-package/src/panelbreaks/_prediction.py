"""Predicts the outcome of new rows from a fit's predictor."""

from __future__ import annotations

import math
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from panelbreaks import _formula
from panelbreaks._design import Design
from panelbreaks._errors import PanelError, listed, warn
from panelbreaks._evaluation import Evaluator
from panelbreaks._frames import Frame
from panelbreaks._jobs import Doubles
from panelbreaks._keys import Codes, Key, factorize
from panelbreaks._record import Record
from panelbreaks._scope import Scope
from panelbreaks._shifts import Grid
from panelbreaks._values import Recipe, numbers

Places = NDArray[np.intp]
Rows = NDArray[np.bool_]
Cause = tuple[str, Rows, Callable[[Rows], list[str]]]
"""Why rows may have no prediction, the rows for which it holds, and the names behind some rows."""

_UNKNOWN = "that the fit has no estimates for"
_LATER_PERIODS = ' For a later period, give `period_effect`, such as "last".'
_UNUSABLE = "a missing value or lag, an infinite value, a new level or a value outside a spline"


def predict(
    record: Record, newdata: Any, period_effect: float | str | None = None
) -> pd.Series[float]:
    frame = Frame(newdata, "newdata")
    units, unit_codes = factorize(frame, record.unit.name)
    times, time_codes = factorize(frame, record.calendar.key.name)
    fit_positions, positions = record.calendar.place(times)
    grid = Grid(unit_codes, time_codes, positions)
    regressors = regressors_of(record, frame, grid)
    if (row := grid.ambiguous_row()) is not None:
        raise PanelError(
            f'In `newdata`, {units.name} "{units.labels[unit_codes[row]]}" has two rows for period '
            f"{times.labels[time_codes[row]]}, so its lags are ambiguous. "
            "Predict each scenario apart."
        )
    classes, loadings = _unit_terms(record, record.unit.find(units))
    step = _effect_step(record, frame, period_effect)
    cells, periods = (
        table[classes[unit_codes], time_codes]
        for table in _period_terms(record, fit_positions, positions, step is not None)
    )

    predictor = record.predictor
    factors = predictor["factors"].reshape(predictor["rank"], len(fit_positions))
    outcome = np.where(cells < 0, np.nan, 0)
    if step is not None:
        carried = fit_positions[periods] != np.append(positions, 0)[time_codes]
        outcome += np.where(carried, step, 0)
    for loading, factor in zip(loadings, factors, strict=True):
        outcome += loading[unit_codes] * factor[periods]
    unusable = {f"`{name}`": ~np.isfinite(values) for name, values in regressors.items()}
    for place, (values, bad) in enumerate(zip(regressors.values(), unusable.values(), strict=True)):
        slopes = predictor["slopes"][place :: len(regressors)]
        outcome += np.where(bad, np.nan, values) * slopes[cells]

    def labels(key: Key, codes: Codes) -> Callable[[Rows], list[str]]:
        return lambda rows: [key.labels[code] for code in pd.unique(codes[rows])]

    causes: list[Cause] = [
        ("a missing unit or time", (unit_codes < 0) | (time_codes < 0), lambda _: []),
        (f"a unit {_UNKNOWN}", classes[unit_codes] < 0, labels(units, unit_codes)),
        (f"a period {_UNKNOWN}", cells < 0, labels(times, time_codes)),
        (
            _UNUSABLE,
            np.logical_or.reduce(list(unusable.values())),
            lambda rows: [name for name, bad in unusable.items() if bad[rows].any()],
        ),
        ("an effect or slope that was not estimated", np.isnan(outcome), lambda _: []),
    ]
    later = (
        step is None and not predictor["new_periods"] and (positions > fit_positions.max()).any()
    )
    _warn_of_blanks(np.isnan(outcome), causes, _LATER_PERIODS if later else "")
    return pd.Series(outcome, index=frame.index, name="predicted")


def _effect_step(record: Record, frame: Frame, given: Any) -> float | Doubles | None:
    """What a new period adds to the last estimated period effect; None if it has no effect."""
    if given is None:
        return None
    if record.predictor["new_periods"]:
        raise PanelError("This fit has no period effects, so drop `period_effect`.")
    if any(record.report["settings"].get(name) for name in ("trend", "known_factors")):
        raise PanelError(
            "`period_effect` would hold the fit's `trend` or `known_factors` at their last values. "
            "To predict later periods, fit without them."
        )
    if isinstance(given, str) and given == "last":
        return 0.0
    if isinstance(given, str) and given in frame.names:
        values = numbers(frame.column(given), given)
        return np.where(np.isfinite(values), values, np.nan)
    if isinstance(given, Real) and not isinstance(given, bool) and math.isfinite(given):
        return float(given)
    raise PanelError(
        f'`period_effect` must be "last", a number or a column of `newdata`, not {given!r}.'
    )


def _warn_of_blanks(blank: Rows, causes: list[Cause], remedy: str) -> None:
    """Counts each blank row under the first of the causes that holds for it."""
    left, reasons = blank, []
    for cause, holds, names in causes:
        if (rows := left & holds).any():
            named = listed(names(rows), quote="")
            reasons.append(f"{rows.sum()} with {cause}{named and f' ({named})'}")
        left = left & ~rows
    if reasons:
        noun = "row" if len(blank) == 1 else "rows"
        warn(
            f"No prediction for {blank.sum()} of {len(blank)} {noun}: {'; '.join(reasons)}.{remedy}"
        )


def require_same_rows(record: Record, data: Any) -> None:
    """Refuses a frame whose rows are not those that were fitted, in their order."""
    frame = Frame(data)
    same = frame.rows == len(record.unit_codes)
    for name, find, fitted in (
        (record.unit.name, record.unit.find, record.unit_codes),
        (record.calendar.key.name, record.calendar.find, record.time_codes),
    ):
        if same and name in frame.names:
            own, codes = factorize(frame, name)
            same = np.array_equal(np.append(find(own), -1)[codes], fitted)
    if not same:
        raise PanelError(
            f"`data` must be the {len(record.unit_codes)} rows that were fitted, in the same "
            "order. For other rows, use predict."
        )


def regressors_of(record: Record, frame: Frame, grid: Grid) -> dict[str, Doubles]:
    model = record.model
    recipes = {name: recipe for name, recipe in model.regressors.items() if recipe is not None}
    if len(recipes) == len(model.regressors):
        return {name: _follow(recipe, frame, grid) for name, recipe in recipes.items()}
    if model.source is None:
        raise PanelError(
            "This fit was made in R, and Python cannot evaluate its "
            f"{listed(name for name in model.regressors if name not in recipes)}. Across "
            "languages, predict covers plain columns with l, f and d. Predict in R, or fit the "
            "model here."
        )
    formula = _formula.parse(model.source.formula, model.source.columns)
    scope = Scope(model.source.memory, model.source.from_file, predicting=True)
    design = Design(formula, Evaluator(frame, grid, formula.names, scope))
    built = {variable.name: variable.values for variable in design.variables(formula.regressors)}
    if list(built) != list(model.regressors):
        raise PanelError(
            f"`newdata` gives the regressors {listed(built)}, but the fit has "
            f"{listed(model.regressors)}. Give each column the type that it had in the fit."
        )
    return built


def _follow(recipe: Recipe, frame: Frame, grid: Grid) -> Doubles:
    values = pd.Series(numbers(frame.column(recipe.column), recipe.column), copy=False)
    return np.asarray(grid.apply(recipe.shifts, values), dtype=np.float64)


def _unit_terms(record: Record, codes: Places) -> tuple[Places, Doubles]:
    """The class and the loadings of each new unit, and last of a missing one."""
    predictor, codes = record.predictor, np.append(codes, -1)
    stranger = 0 if predictor["new_units"] else -1
    classes = np.append(predictor["unit_class"], stranger).astype(np.intp)[codes]
    classes[-1] = -1
    loadings = predictor["loadings"].reshape(predictor["rank"], len(record.unit.values))
    return classes, np.column_stack([loadings, np.ones(len(loadings))])[:, codes]


def _period_terms(
    record: Record, fit_positions: NDArray[np.int64], positions: NDArray[np.int64], carry: bool
) -> tuple[Places, Places]:
    """By class and new period: the row of slopes, and the fit's period that stands for it.

    The last row and column, of -1, serve a unit with no class and a missing time.
    """
    predictor = record.predictor
    fit_cells = predictor["cells"].reshape(predictor["classes"], -1).astype(np.intp)
    cells = np.full((len(fit_cells) + 1, len(positions) + 1), -1)
    periods = cells.copy()
    in_order = np.argsort(fit_positions)
    for number, row in enumerate(fit_cells):
        estimated = in_order[row[in_order] >= 0]
        if len(estimated):
            earlier = np.searchsorted(fit_positions[estimated], positions, side="right") - 1
            nearest = estimated[earlier.clip(min=0)]
            usable = predictor["new_periods"] | (fit_positions[nearest] == positions)
            usable |= carry & (earlier >= 0)
            cells[number, :-1] = np.where(usable, row[nearest], -1)
            periods[number, :-1] = nearest
    return cells, periods
