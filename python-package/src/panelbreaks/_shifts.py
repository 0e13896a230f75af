"""Lags, leads and differences within a unit, by period and never by row."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from panelbreaks._keys import Codes

OPERATORS = ("l", "f", "d")

_CELLS_PER_ROW = 8  # A sparser grid is searched, as a table of all its cells would be too large.


@dataclass(frozen=True)
class Shift:
    """`l`, `f` or `d`, by `k` periods."""

    op: str
    k: int

    @property
    def lag(self) -> int:
        return -self.k if self.op == "f" else self.k


class Grid:
    """Where each row lies among the units and periods."""

    def __init__(self, units: Codes, times: Codes, positions: NDArray[np.int64]) -> None:
        self._units, self._times, self._positions = units, times, positions
        self._periods = int(positions.max(initial=0)) + 1
        self._sources: dict[int, NDArray[np.intp]] = {}

    def apply(
        self, shifts: Sequence[Shift], values: pd.Series[Any], lag: int = 0
    ) -> pd.Series[Any]:
        """The values under these shifts, innermost first; missing where a row that is read is.

        Lags add up before any row is looked for, so l(l(x)) is l(x, 2) whether the period between
        has an empty row or none.
        """
        if shifts:
            *inner, outer = shifts
            earlier = self.apply(inner, values, lag + outer.lag)
            return self.apply(inner, values, lag) - earlier if outer.op == "d" else earlier
        if lag == 0:
            return values
        if lag not in self._sources:
            self._sources[lag] = self._source_rows(lag)
        if values.dtype == bool:
            values = values.astype("boolean")
        return pd.Series(values.array.take(self._sources[lag], allow_fill=True), copy=False)

    def ambiguous_row(self) -> int | None:
        """Once something has been shifted: a row whose unit and period another row has too."""
        if not self._sources:
            return None
        repeated = np.flatnonzero(pd.Index(self._cells).duplicated() & (self._cells >= 0))
        return int(repeated[0]) if len(repeated) else None

    def _source_rows(self, lag: int) -> NDArray[np.intp]:
        """For each row, the row of the same unit `lag` periods earlier, or -1."""
        if abs(lag) >= self._periods or not len(self._positions):
            return np.full(len(self._units), -1)
        earlier = self._positions - lag
        inside = ((earlier >= 0) & (earlier < self._periods))[self._times] & (self._cells >= 0)
        return np.where(inside, self._rows_at(np.where(inside, self._cells - lag, 0)), -1)

    @cached_property
    def _cells(self) -> NDArray[np.int64]:
        cells = self._units.astype(np.int64) * self._periods + self._positions[self._times]
        cells[(self._units < 0) | (self._times < 0)] = -1
        return cells

    def _rows_at(self, cells: NDArray[np.int64]) -> NDArray[np.intp]:
        size = (int(self._units.max(initial=0)) + 1) * self._periods
        if size <= _CELLS_PER_ROW * len(cells):
            table = np.full(size + 1, -1)  # The last place takes the rows that have no cell.
            table[self._cells] = np.arange(len(cells))
            return table[cells]
        order = np.argsort(self._cells)
        found = order[np.searchsorted(self._cells[order], cells).clip(max=len(order) - 1)]
        return np.where(self._cells[found] == cells, found, -1)
