"""A PySpark frame, whose columns go to the core as expressions."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from panelbreaks import _calendar, _jobs
from panelbreaks._coding import as_categories
from panelbreaks._design import LEVELS_AT_MOST, Variable
from panelbreaks._errors import PanelError
from panelbreaks._evaluation import Evaluator
from panelbreaks._formula import Formula
from panelbreaks._frames import SERIES, Frame
from panelbreaks._jobs import Json, Reply
from panelbreaks._keys import Key, index_of
from panelbreaks._scope import Scope
from panelbreaks._shifts import Grid
from panelbreaks._spark.door import Door
from panelbreaks._spark.dummies import LevelGrid, Levels
from panelbreaks._spark.expressions import Factor, Translator
from panelbreaks._table import Index, Roles

# Enough made-up periods that any usual lag leaves values to compare.
_SAMPLE_ROWS = 128


class SparkTable:
    """A `Table`. Its `frame` has made-up rows, on which the formula is read as in memory."""

    is_empty = False  # The core finds out.

    def __init__(self, data: Any) -> None:
        if type(data).__module__.startswith("pyspark.sql.connect"):
            raise PanelError(
                "`data` is a Spark Connect frame, through which no code can reach the executors. "
                "Use a classic session, built without `remote`, or collect the data with toPandas."
            )
        self._types = {name: _plain_type(kind) for name, kind in data.dtypes}
        columns = [_made_up(self._types[name], seed) for seed, name in enumerate(data.columns)]
        self.frame = Frame(pd.DataFrame(dict(enumerate(columns))).set_axis(data.columns, axis=1))
        self.door = Door(data)
        self._arrays: dict[str, Any] = {}

    def read(
        self, formula: Formula, roles: Roles, scope: Scope, options: Mapping[str, Any]
    ) -> tuple[Index, Evaluator, Evaluator]:
        periods = np.arange(_SAMPLE_ROWS, dtype=np.int32)
        grid = Grid(np.zeros_like(periods), periods, periods.astype(np.int64))
        sample = Evaluator(self.frame, grid, formula.names, scope)
        translator = Translator(sample, self._types)
        terms = [*formula.regressors.terms, *getattr(formula.instruments, "terms", ())]
        factors = {code: translator.factor(code) for term in terms for code in term}
        self._expressions = {code: factor.expression for code, factor in factors.items()}
        self._outcome = translator.numbers(formula.outcome)
        self._expressions.setdefault(formula.outcome, self._outcome)
        for name in roles.numbers:
            translator.column(name)

        self._progress = options["progress"]
        named = {"unit": roles.unit, "time": roles.time, **roles.labels}
        for name in named.values():
            self.frame.column(name)  # Refuses a name that two columns have.
        fields = {role: {"name": name} for role, name in named.items() if name != SERIES}
        survey = self._ask({"op": "gather", **fields, "values": translator.columns})
        self._distinct = survey["distinct"]
        index = self._index(roles, fields, options["time_step"])
        coded = {c: own for c, own in factors.items() if own.declared or translator.is_text(own)}
        self._grid = LevelGrid(sample, terms, self._levels(formula, coded, index) if coded else {})
        return index, sample, self._grid

    def _ask(self, request: Json) -> Json:
        return self.door.run(request, self._progress).result

    def _key(self, name: str) -> Key:
        """A column's distinct values, in the types that toPandas gives."""
        values, kind = self._distinct[name], self._types[name]
        if kind == "date" or kind.startswith("timestamp"):
            moments = pd.to_datetime(values, format="ISO8601")
            return Key(name, index_of(list(moments.date)) if kind == "date" else moments)
        return Key(name, index_of([v == "true" for v in values] if kind == "boolean" else values))

    def _index(self, roles: Roles, fields: Json, step: Any) -> Index:
        times = self._key(roles.time)
        every = np.arange(len(times.values), dtype=np.int32)
        calendar, codes, described = _calendar.read_through(self._ask, times, every, step)
        groups = roles.labels.get("known_groups")
        return Index(
            Key(roles.unit, pd.Index([], dtype=object)),
            calendar,
            None if groups is None else self._key(groups),
            every[:0],
            every[:0],
            fields | {"time": described | {"codes": codes.tolist()}},
        )

    def _levels(
        self, formula: Formula, coded: Mapping[str, Factor], index: Index
    ) -> dict[str, Levels]:
        """Each factor's levels in the complete rows."""
        for code, factor in coded.items():
            if factor.column is not None and self._types[factor.column] == "string":
                self._check_text(code, factor, factor.column)
        needed = [self._expressions[code] for term in formula.regressors.terms for code in term]
        request = {
            "op": "levels",
            "time": index.fields["time"],
            "factors": [self._expressions[code] for code in coded],
            "others": [self._outcome, *needed],
        }
        found = zip(coded.items(), self._ask(request)["levels"], strict=True)
        return {code: Levels(own, self._labels(factor, own)) for (code, factor), own in found}

    def _check_text(self, code: str, factor: Factor, column: str) -> None:
        texts = self._distinct[column]
        sample = pd.Series(2 * texts, dtype=object)
        if not factor.declared and as_categories(sample, column, fitted=False) is None:
            odd = sample[pd.to_numeric(sample, errors="coerce").isna()]
            raise PanelError(
                f'`{column}` is text, not numbers (such as "{[*odd, *texts, ""][0]}"). Convert it '
                f"with cast, or write C({column}) to use it as a factor."
            )
        if len(texts) > LEVELS_AT_MOST:
            raise PanelError(
                f"`{column}` is text with over {LEVELS_AT_MOST} values, and each would be a "
                "column. Merge its levels."
            )
        if factor.declared:
            return
        for place in (place for place, text in enumerate(texts) if not text.strip()):
            # Zero over zero makes a blank missing.
            filled = ["-", 1, ["in", factor.expression, place]]
            self._expressions[code] = ["*", self._expressions[code], ["/", filled, filled]]

    def _labels(self, factor: Factor, numbers: list[float]) -> list[Any]:
        kind = None if factor.column is None else self._types[factor.column]
        if kind == "string":
            return [self._distinct[factor.column][int(place)] for place in numbers]
        return [bool(number) for number in numbers] if kind == "boolean" else numbers

    def add(self, values: NDArray[Any]) -> str:
        name = f"a{len(self._arrays)}"
        self._arrays[name] = [None if value != value else value for value in values.tolist()]
        return name

    def column(self, name: str) -> Json:
        return {"expression": name}

    def variable(self, variable: Variable) -> Json:
        return {"expression": self._grid.expression(variable, self._expressions)}

    def run(self, request: Json, progress: bool | None) -> Reply:
        return self.door.run(request | {"arrays": _jobs.plain(self._arrays)}, progress)


def _plain_type(kind: str) -> str:
    return "string" if kind.startswith(("string", "varchar", "char")) else kind


def _made_up(kind: str, seed: int) -> pd.Series[Any]:
    numbers = pd.Series(np.random.default_rng(seed).uniform(1, 2, _SAMPLE_ROWS))
    return numbers > numbers.median() if kind == "boolean" else numbers
