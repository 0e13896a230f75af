"""Finds out how a term depends on rows other than its own, by running it on other rows."""

from __future__ import annotations

import copy
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from panelbreaks._operations import Program

# Few enough that their ranks, ranges and groups' means differ from those of the whole panel.
_PROBED_ROWS = 7
_TOLERANCE = 1e-8  # Far above what summing in another order changes, and far below a shift.


class Probe:
    """A term's program, with what it took in and what it gave."""

    def __init__(self, program: Program, names: Mapping[str, Any], result: Any, rows: int) -> None:
        self._program, self._names, self._result, self._rows = program, names, result, rows
        self._order = np.random.default_rng(0).permutation(rows)

    def depends_on_order(self) -> bool:
        return self._differs_on(self._order, {})

    def reads_other_rows(self, state: dict[str, Any]) -> bool:
        """Whether it does so even with the fit's centres and knots, as a rank does."""
        return self._differs_on(self._order[:_PROBED_ROWS], copy.deepcopy(state))

    def _differs_on(self, rows: NDArray[np.int64], state: dict[str, Any]) -> bool:
        names = {name: self._at(value, rows) for name, value in self._names.items()}
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                found = self._program.run(names, state)
            if isinstance(found, pd.Series | pd.DataFrame):
                found = found.sort_index()
            expected = _table(self._result)
            return not _same(_table(found), self._at(expected, rows))
        except Exception:  # The user's code took the data as they are, and owes no more.
            return False

    def _at(self, value: Any, rows: NDArray[np.int64]) -> Any:
        value = getattr(value, "__wrapped__", value) if isinstance(value, dict) else value
        if isinstance(value, dict) and all(isinstance(v, np.ndarray) for v in value.values()):
            return {name: self._at(column, rows) for name, column in value.items()}
        if isinstance(value, np.ndarray) and value.shape[:1] == (self._rows,):
            return value[rows]
        if isinstance(value, pd.Series | pd.DataFrame) and len(value) == self._rows:
            # Under any other index, pandas would not match it to the data's rows by place.
            in_place = value.index.equals(pd.RangeIndex(self._rows))
            return value.iloc[rows].reset_index(drop=True) if in_place else value
        return value


def _table(value: Any) -> pd.DataFrame:
    value = getattr(value, "__wrapped__", value)
    return pd.DataFrame(value if isinstance(value, dict) or np.ndim(value) else [value])


def _same(found: pd.DataFrame, expected: pd.DataFrame) -> bool:
    if found.shape != expected.shape:
        return False
    if all(dtype.kind in "biuf" for table in (found, expected) for dtype in table.dtypes):
        one, other = (t.to_numpy(dtype=np.float64, na_value=np.nan) for t in (found, expected))
        size = np.abs(other[np.isfinite(other)]).max(initial=0)
        return bool(np.allclose(one, other, rtol=0, atol=_TOLERANCE * size, equal_nan=True))
    one, other = (t.astype(object).where(t.notna(), None).to_numpy() for t in (found, expected))
    return np.array_equal(one, other)
