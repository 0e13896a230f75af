"""Turns the core's tables into data frames."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from panelbreaks._jobs import Doubles, Json, Reply

Levels = Mapping[str, "pd.Index[Any]"]


@dataclass(frozen=True)
class Column:
    """A column as the core sends it: text, or doubles that stand for numbers, flags or codes."""

    name: str
    type: str
    values: Doubles | list[str | None]


def read_columns(reply: Reply, columns: Sequence[Json]) -> list[Column]:
    return [
        Column(
            column["name"],
            column["type"],
            column["values"] if column["type"] == "text" else reply.slice(column["values"]),
        )
        for column in columns
    ]


def to_frame(columns: Sequence[Column], levels: Levels | None = None) -> pd.DataFrame:
    """A new data frame. `levels` has the distinct values behind each type of code."""
    return pd.DataFrame({column.name: _decode(column, levels or {}) for column in columns})


def decode_table(reply: Reply, columns: Sequence[Json]) -> pd.DataFrame:
    """A table of a reply that has no codes."""
    return to_frame(read_columns(reply, columns))


def take(values: pd.Index[Any], codes: NDArray[Any]) -> pd.Series[Any]:
    """The values at these codes, in their own type, and missing where a code is -1."""
    array = values.array
    if values.dtype.kind in "iub" and isinstance(values.dtype, np.dtype) and (codes < 0).any():
        array = pd.array(values.to_numpy())
    taken = array.take(codes, allow_fill=True)
    return pd.Series(taken, dtype=object if values.dtype == object else None)


def _decode(column: Column, levels: Levels) -> Any:
    if isinstance(column.values, list):
        return pd.Series(column.values, dtype=None if any(column.values) else object)
    if column.type == "number":
        return column.values
    missing = np.isnan(column.values)
    whole = np.where(missing, -1, column.values).astype(np.int64)
    if column.type == "integer":
        return pd.arrays.IntegerArray(whole, missing) if missing.any() else whole
    if column.type == "boolean":
        return pd.arrays.BooleanArray(whole > 0, missing) if missing.any() else whole > 0
    return take(levels[column.type], whole)
