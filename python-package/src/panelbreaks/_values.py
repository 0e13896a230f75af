"""What a factor of the formula evaluates to, and the rules that make a column numeric."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from panelbreaks import _text
from panelbreaks._errors import PanelError
from panelbreaks._jobs import Doubles
from panelbreaks._shifts import Shift

_NUMERIC = ("integer", "floating", "mixed-integer-float", "decimal", "empty")
_DATES = ("date", "datetime", "datetime64", "period", "time", "timedelta", "timedelta64")


@dataclass(frozen=True)
class Recipe:
    """A column under `l`, `f` and `d`, innermost first, which either language can make."""

    column: str
    shifts: tuple[Shift, ...] = ()


@dataclass(frozen=True, eq=False)
class Value:
    """An evaluated expression."""

    data: Any
    """A series; or formulaic's own value, such as a spline basis; or a constant."""
    reads: frozenset[tuple[str, int]] = frozenset()
    """The columns that it is made of, each with its lag."""
    shifted: bool = False
    recipe: Recipe | None = None
    factor_options: dict[str, Any] | None = None
    """The arguments of `C`, where it was called."""

    @property
    def categorical(self) -> bool:
        return self.factor_options is not None or (
            isinstance(self.data, pd.Series) and isinstance(self.data.dtype, pd.CategoricalDtype)
        )


def for_arithmetic(column: pd.Series[Any]) -> pd.Series[Any]:
    """Numbers of any storage as doubles, which cannot overflow; other columns as they are."""
    if column.dtype == np.float64 or column.dtype == bool or column.dtype == "category":
        return column
    kind = _kind(column)
    if kind == "boolean":
        return column.astype("boolean")
    return pd.Series(_doubles(column), copy=False) if kind in _NUMERIC else column


def numbers(column: pd.Series[Any], name: str, remedy: str = "Convert it.") -> Doubles:
    """A numeric or boolean column as doubles, with NaN where it is missing."""
    if column.dtype == np.float64:
        return column.to_numpy()
    kind = _kind(column)
    if kind == "boolean" or kind in _NUMERIC:
        return _doubles(column)
    if kind in _DATES:
        what = "holds dates or times"
    elif kind in ("categorical", "complex"):
        what = f"is {kind}"
    else:
        raise PanelError(_text.complaint(column, name, remedy))
    present = column.dropna()
    first = f' (first value: "{present.iloc[0]}")' if len(present) else ""
    raise PanelError(f"`{name}` {what}, not numbers{first}. {remedy}")


def _kind(column: pd.Series[Any]) -> str:
    if column.dtype == object:
        return pd.api.types.infer_dtype(column.dropna())
    by_letter = {"b": "boolean", "i": "integer", "u": "integer", "f": "floating"}
    return by_letter.get(column.dtype.kind) or pd.api.types.infer_dtype(column)


def _doubles(column: pd.Series[Any]) -> Doubles:
    return column.to_numpy(dtype=np.float64, na_value=np.nan)
