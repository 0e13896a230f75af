"""Finds the dummies of a formula's factors, by coding made-up rows that have all their levels."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from panelbreaks._design import LEVELS_AT_MOST, Variable
from panelbreaks._errors import PanelError
from panelbreaks._evaluation import Evaluator
from panelbreaks._formula import Term
from panelbreaks._frames import Frame
from panelbreaks._values import Value


@dataclass(frozen=True)
class Levels:
    """A factor's values as the core has them, and as the user does."""

    numbers: list[float]
    labels: list[Any]


class LevelGrid(Evaluator):
    """Evaluates to rows with each cell of each term's factors, in which all else is one."""

    def __init__(
        self, sample: Evaluator, terms: Iterable[Term], levels: Mapping[str, Levels]
    ) -> None:
        self._sample, self._levels = sample, levels
        cells = [dict[str, int]()]
        for term in terms:
            counts = {code: len(levels[code].labels) for code in term if code in levels}
            if len(counts) > 1 and math.prod(counts.values()) > 4 * LEVELS_AT_MOST:
                name = ":".join(map(sample.names.show, term))
                raise PanelError(f"`{name}` would make too many columns. Merge some levels.")
            places = itertools.product(*map(range, counts.values()))
            cells += [dict(zip(counts, own, strict=True)) for own in places]
        # Text counts as categories only if its values recur.
        self._cells = pd.DataFrame(2 * cells, columns=list(levels)).fillna(0).astype(np.intp)
        super().__init__(Frame(self._cells), sample.grid, sample.names, sample.scope)

    def factor(self, code: str) -> Value:
        value = self._sample.factor(code)
        if code in self._levels:
            labels = self._levels[code].labels or [None]
            return replace(
                value, data=pd.Series(labels).iloc[self._cells[code]].set_axis(self._cells.index)
            )
        return replace(value, data=pd.Series(1, self._cells.index).astype(value.data.dtype))

    def expression(self, variable: Variable, factors: Mapping[str, Any]) -> Any:
        """The product of its term's numbers and of a test of each factor's level."""
        parts = []
        for code in variable.term:
            if code in self._levels:
                places = self._cells[code][variable.values != 0].unique()
                level = self._levels[code].numbers[places[0]] if len(places) == 1 else None
                parts.append(["in", factors[code], level])
            else:
                parts.append(factors[code])
        return functools.reduce(lambda left, right: ["*", left, right], parts)
