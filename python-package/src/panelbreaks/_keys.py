"""Columns of labels, such as units and periods: their distinct values, and a code for each row."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from panelbreaks._errors import PanelError
from panelbreaks._frames import Frame

Codes = NDArray[np.int32]

EXACT_INTEGERS = 2**53
_LONG_COLUMN = 500_000
_KINDS = {
    "integer": "integer",
    "floating": "number",
    "mixed-integer-float": "number",
    "decimal": "number",
    "boolean": "boolean",
    "date": "date",
    "datetime": "datetime",
    "datetime64": "datetime",
    "period": "period",
}


@dataclass(frozen=True, eq=False)
class Key:
    """The distinct values of a column, in the user's own type. A code is a place among them."""

    name: str
    values: pd.Index[Any]

    @cached_property
    def bare(self) -> pd.Index[Any]:
        """The values without categories, nullability or Arrow storage."""
        dtype = self.values.dtype
        if isinstance(dtype, np.dtype) and dtype.kind != "O":
            return self.values
        return index_of(self.values.tolist())

    @cached_property
    def kind(self) -> str:
        """One of the types of docs/saved-fits.md."""
        return _KINDS.get(pd.api.types.infer_dtype(self.bare), "text")

    @cached_property
    def numbers(self) -> NDArray[np.float64] | None:
        """The values as doubles, if they are numbers that doubles can tell apart."""
        if self.kind not in ("integer", "number"):
            return None
        doubles = self.bare.to_numpy(dtype=np.float64)
        rounded = self.bare.dtype.kind != "f" and (np.abs(doubles) >= EXACT_INTEGERS).any()
        return None if rounded else doubles

    @cached_property
    def labels(self) -> list[str]:
        """The values as messages and tables show them."""
        if (
            isinstance(self.bare, pd.DatetimeIndex)
            and (self.bare.time == pd.Timestamp(0).time()).all()
        ):
            return [str(day) for day in self.bare.date]
        return [label(value) for value in self.bare.tolist()]

    def find(self, other: Key) -> NDArray[np.intp]:
        """The code here of each of the other's values, or -1."""
        if self.numbers is not None and other.numbers is not None:
            return pd.Index(self.numbers).get_indexer(pd.Index(other.numbers))
        if self.kind == other.kind == "datetime":
            return self.bare.get_indexer(other.bare)
        return pd.Index(self.labels, dtype=object).get_indexer(pd.Index(other.labels, dtype=object))


def factorize(frame: Frame, name: str) -> tuple[Key, Codes]:
    """A column's distinct values, and each row's code: -1 where it is missing."""
    column = frame.column(name)
    try:
        codes, values = _factorize_runs(column) or pd.factorize(column)
    except TypeError as error:
        raise PanelError(
            f"`{name}` holds values that cannot serve as labels ({error}). Convert it to text or "
            "numbers."
        ) from None
    key = Key(name, pd.Index(values, dtype=column.dtype, tupleize_cols=False))
    if column.dtype == object and key.numbers is None:
        _require_distinct_labels(key)
    return key, codes.astype(np.int32, copy=False)


def _factorize_runs(column: pd.Series[Any]) -> tuple[Codes, pd.Index[Any]] | None:
    """Codes a long column of numbers by its runs of equal values, if they are few.

    A sorted panel has one such column, and hashing its every row would be the slowest step here.
    """
    plain_numbers = isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf"
    if len(column) < _LONG_COLUMN or not plain_numbers:
        return None
    values = column.to_numpy()
    changes = values[1:] != values[:-1]
    if 2 * np.count_nonzero(changes) > len(values):
        return None
    starts = np.concatenate([[0], np.flatnonzero(changes) + 1])
    codes, distinct = pd.factorize(column.iloc[starts])
    return np.repeat(codes.astype(np.int32), np.diff(starts, append=len(values))), distinct


def factorize_pair(
    frame: Frame, first: str, second: str, threaded: bool
) -> tuple[tuple[Key, Codes], tuple[Key, Codes]]:
    """Two columns, side by side if they are long: pandas lets go of the GIL to hash numbers."""
    if not threaded or frame.rows < _LONG_COLUMN:
        return factorize(frame, first), factorize(frame, second)
    frame.column(second)  # Read here, since a frame is not safe to read from two threads.
    with ThreadPoolExecutor(1) as pool:
        later = pool.submit(factorize, frame, second)
        return factorize(frame, first), later.result()


def index_of(values: list[Any]) -> pd.Index[Any]:
    """An index of the type that these values suggest."""
    index: pd.Index[Any] = pd.Index(values, tupleize_cols=False)
    return index


def label(value: Any) -> str:
    """A value as text, with whole numbers the same whatever their type."""
    if isinstance(value, float) and value.is_integer() and abs(value) < EXACT_INTEGERS:
        return str(int(value))
    return str(value)


def _require_distinct_labels(key: Key) -> None:
    labels = pd.Index(key.labels, dtype=object)
    if labels.has_duplicates:
        raise PanelError(
            f"`{key.name}` has {labels[labels.duplicated()][0]} in two types, such as a number and "
            "text. Convert the column to one type."
        )
