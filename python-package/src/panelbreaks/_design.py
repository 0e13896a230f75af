"""Builds the model's columns from its terms."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from panelbreaks._coding import as_categories, boolean_in_doubt
from panelbreaks._differences import differenced_series
from panelbreaks._errors import PanelError
from panelbreaks._evaluation import Evaluator
from panelbreaks._formula import Formula, Term, Terms
from panelbreaks._jobs import Doubles
from panelbreaks._operations import is_boolean
from panelbreaks._values import Recipe, Value

LEVELS_AT_MOST = 501  # Past the core's limits, and refused before the dummies fill the memory.


@dataclass(frozen=True, eq=False)
class Variable:
    """One column of the model, with what the core needs to know of its term."""

    name: str
    source: str
    term: Term
    values: Doubles
    shifted: bool
    reads: frozenset[tuple[str, int]]
    recipe: Recipe | None

    def lag_of(self, outcome: Variable) -> int:
        """The least k at which this holds all that the outcome is made of, k periods back, or 0."""
        lags = {lag - own for _, lag in self.reads for _, own in outcome.reads if lag > own}
        held = (k for k in lags if {(name, own + k) for name, own in outcome.reads} <= self.reads)
        return min(held, default=0)


class Design:
    """A formula's columns on one frame."""

    def __init__(self, formula: Formula, evaluator: Evaluator) -> None:
        self._formula, self._evaluator = formula, evaluator
        self._show = formula.names.show
        self._regressors: dict[str, Value] = {}

    def outcome(self) -> Variable:
        return self._numeric(self._formula.outcome)

    def outcome_level(self) -> Variable | None:
        """The series of which the outcome is the first difference, if there is one."""
        code = differenced_series(self._formula.outcome, self._evaluator)
        return None if code is None else self._numeric(code)

    def _numeric(self, code: str) -> Variable:
        value = self._evaluator.factor(code)
        return self._variable(self._show(code), (code,), self._evaluator.numbers(value, code))

    def variables(self, side: Terms) -> list[Variable]:
        """The columns of one side of the bar, without the intercept."""
        values = {code: self._regressor(code) for term in side.terms for code in term}
        if not self._evaluator.scope.predicting:
            self._refuse_doubtful_booleans(side, values)
        numeric = {
            code: self._evaluator.numbers(value, code, regressor=True)
            for code, value in values.items()
            if isinstance(value.data, pd.Series) and not value.categorical
        }
        if len(numeric) < len(values):
            return self._encoded(side, values, numeric)
        return [
            self._variable(self._name(term), term, _product(numeric[code] for code in term))
            for term in side.terms
        ]

    def _regressor(self, code: str) -> Value:
        """A factor's value. Text that is plainly categories counts as if it were in C()."""
        if code not in self._regressors:
            value, name = self._evaluator.factor(code), self._show(code)
            if isinstance(value.data, pd.Series) and not value.categorical:
                fitted = name in self._evaluator.scope.memory.levels
                if fitted or not self._evaluator.scope.predicting:
                    labels = as_categories(value.data, name, fitted)
                    if labels is not None:
                        value = replace(value, data=labels, factor_options={})
            self._regressors[code] = value
        return self._regressors[code]

    def _refuse_doubtful_booleans(self, side: Terms, values: dict[str, Value]) -> None:
        interacting = {code for term in side.terms if len(term) > 1 for code in term}
        factors = {code for code, value in values.items() if value.categorical}
        booleans = {
            code
            for code, value in values.items()
            if is_boolean(value.data) and (value.recipe is None or code in interacting)
        }
        if doubt := boolean_in_doubt(side, factors, booleans - factors):
            boolean = self._evaluator.names.written(doubt[1])
            bare = boolean[2:-1] if boolean.startswith("I(") else boolean
            raise PanelError(
                f"`{self._name(doubt[0])}` could mean a column for where `{boolean}` is true, or "
                f"also one for where it is false, as in R. In its place write I(1 * ({bare})) for "
                f"the first, or factor({bare}) for the second."
            )

    def _encoded(
        self, side: Terms, values: dict[str, Value], numeric: dict[str, Doubles]
    ) -> list[Variable]:
        """Has formulaic choose the dummies of factors, and expand bases and interactions."""
        import formulaic
        from formulaic.parser.types import Factor
        from formulaic.parser.types import Term as FormulaicTerm

        context, missing = {}, {}
        for code, value in values.items():
            data, missing[code] = numeric.get(code, value.data), _missing(value)
            if value.categorical:
                data, missing[code] = self._coded(code, value)
            context[self._show(code)] = data
        terms = {
            FormulaicTerm([Factor(self._show(code), eval_method="lookup") for code in term]): term
            for term in side.terms
        }
        constant = [FormulaicTerm([Factor("1", eval_method="literal")])] * side.intercept
        try:
            matrix = formulaic.SimpleFormula([*constant, *terms]).get_model_matrix(
                pd.DataFrame(index=range(self._evaluator.frame.rows)),
                context=context,
                na_action="ignore",
            )
        except (formulaic.errors.FormulaicError, ValueError, TypeError) as error:
            raise PanelError(f"The formula's factors cannot be coded: {error}") from error

        variables = []
        for parsed, _, columns in matrix.model_spec.structure:
            for name in columns if parsed in terms else ():
                absent = np.logical_or.reduce([missing[code] for code in terms[parsed]])
                column = np.where(absent, np.nan, matrix[name].to_numpy(dtype=np.float64))
                variables.append(self._variable(name, terms[parsed], column))
        return variables

    def _coded(self, code: str, value: Value) -> tuple[Any, NDArray[np.bool_]]:
        """A factor over the fit's levels, and the rows that have none of them."""
        from formulaic.transforms import C

        options = dict(value.factor_options or {})
        declared, name = options.pop("levels", None), self._show(code)
        known = self._evaluator.scope.memory.levels
        if name not in known:
            known[name] = self._levels(name, value, declared)
        rows, distinct = pd.factorize(value.data)
        places = {level: place for place, level in enumerate(known[name])}
        codes = np.array([*(places.get(_level(item), -1) for item in distinct), -1])[rows]
        # Rows with no level pass as the first, and are blanked once the dummies are made.
        data = pd.Categorical.from_codes(codes.clip(min=0), pd.Index(known[name], dtype=object))
        try:
            return C(pd.Series(data), **options), codes < 0
        except TypeError as error:
            raise PanelError(f"`{name}` cannot be evaluated: {error}.") from None

    def _levels(self, name: str, value: Value, declared: Iterable[Any] | None) -> list[Any]:
        """The levels of the complete rows: any other would give a dummy of zeros."""
        values = [self._regressor(code) for term in self._formula.regressors.terms for code in term]
        values.append(self._evaluator.factor(self._formula.outcome))
        incomplete = np.logical_or.reduce(list(map(_missing, values)))
        try:
            used = pd.Categorical(value.data[~incomplete]).remove_unused_categories()
        except TypeError as error:
            raise PanelError(
                f"`{name}` holds values that cannot be levels ({error}). Convert it to text."
            ) from None
        levels = [_level(item) for item in used.categories]
        if declared is not None:
            order = [_level(item) for item in declared]
            if extra := [level for level in levels if level not in order]:
                raise PanelError(f'`{name}` meets the value "{extra[0]}". Add it to the levels.')
            levels = [level for level in order if level in levels]
        if len(levels) < 2:
            raise PanelError(
                f"`{name}` has fewer than two levels in the complete rows, so it explains nothing. "
                "Drop it."
            )
        if len(levels) > LEVELS_AT_MOST:
            raise PanelError(
                f"`{name}` has {len(levels)} levels, and each would be a column. Use it as numbers "
                "or merge its levels. Unit and period dummies are set by `effects`."
            )
        return levels

    def _variable(self, name: str, term: Term, column: Doubles) -> Variable:
        values = [self._regressors.get(code) or self._evaluator.factor(code) for code in term]
        plain = len(values) == 1 and not values[0].categorical
        return Variable(
            name=name,
            source=self._name(term),
            term=term,
            values=column,
            shifted=any(value.shifted for value in values),
            reads=frozenset().union(*(value.reads for value in values)),
            recipe=values[0].recipe if plain else None,
        )

    def _name(self, term: Term) -> str:
        return ":".join(map(self._show, term))


def _product(columns: Iterable[Doubles]) -> Doubles:
    first, *others = columns
    for other in others:
        first = first * other
    return first


def _missing(value: Value) -> NDArray[np.bool_]:
    data = getattr(value.data, "__wrapped__", value.data)
    return np.asarray(pd.DataFrame(data).isna().any(axis="columns"))


def _level(item: Any) -> Any:
    """A level as JSON can hold it."""
    item = item.item() if isinstance(item, np.number | np.bool_) else item
    if isinstance(item, float) and item.is_integer():
        return int(item)
    return item if isinstance(item, bool | int | float | str) else str(item)
