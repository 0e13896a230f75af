"""Reads columns out of any data frame, as pandas series, without changing the frame."""

from __future__ import annotations

import contextlib
import difflib
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from panelbreaks._errors import PanelError, listed

if TYPE_CHECKING:
    import narwhals as nw

SERIES = "(series)"
"""The unit column of one series, which has none. Every frame has it, with one value."""

_INDEX_DEFAULTS = ("unit", "time")
_SEPARATORS = ";\t|,"


class Frame:
    """A user's frame. The levels of a pandas index count as columns."""

    def __init__(self, data: Any, argument: str = "data") -> None:
        self._argument = argument
        self.table = as_table(data, argument)
        self._places: dict[str, list[int]] = {}
        for place, name in enumerate(list(self.table.columns)):
            self._places.setdefault(str(name), []).append(place)
        self._read: dict[str, pd.Series[Any]] = {}
        self.rows = len(self.table)
        # Results carry the index, and must share neither its names nor its values with the frame.
        self.index: pd.Index[Any] | None = None
        if isinstance(self.table, pd.DataFrame):
            self.index = self.table.index.copy(deep=True)
        self._levels = _level_names(self.index)
        self.names = list(dict.fromkeys([*self._places, *self._levels]))

    def column(self, name: str) -> pd.Series[Any]:
        """A column, with its rows numbered from 0."""
        if name == SERIES:
            return pd.Series(np.ones(self.rows, dtype=np.int64))
        if name not in self.names:
            raise self.unknown(name)
        if name not in self._read:
            self._read[name] = self._column(name)
        return self._read[name]

    def _column(self, name: str) -> pd.Series[Any]:
        if name not in self._places:
            assert self.index is not None
            return _series(self.index.get_level_values(self._levels.index(name)))
        if len(self._places[name]) > 1:
            raise PanelError(
                f"`{self._argument}` has {len(self._places[name])} columns named `{name}`. "
                "Rename or drop all but one."
            )
        if isinstance(self.table, pd.DataFrame):
            return _series(self.table.iloc[:, self._places[name][0]])
        return _from_narwhals(self.table.get_column(name))

    @contextlib.contextmanager
    def naming_empty_columns(self) -> Iterator[None]:
        """Blames a failure on a column that was read and holds nothing, if there is one.

        Such a column is no error in itself, since the formula may fill it in.
        """
        try:
            yield
        except PanelError as error:
            empty = [name for name, column in self._read.items() if _is_empty(column)]
            if not empty:
                raise
            verb, them = ("is", "it") if len(empty) == 1 else ("are", "them")
            raise PanelError(
                f"{listed(empty)} {verb} missing in every row, so no row is complete. Leave {them} "
                "out, or check how the data were read or merged."
            ) from error

    def named(self, argument: str, name: Any) -> str:
        """The column that an argument names."""
        if not isinstance(name, str | int) or isinstance(name, bool):
            raise PanelError(
                f"`{argument}` must be the name of a column, not a {type(name).__name__}. "
                "Add the values to the data as a column, and give its name."
            )
        if str(name) not in self.names:
            raise self.unknown(str(name), f", which `{argument}` names,")
        return str(name)

    def index_columns(self, unit: Any, time: Any, series: bool = False) -> tuple[str, str]:
        """The names of the unit and time columns. Those left out come from the frame's index.

        With `series`, a frame that has no unit is one series.
        """
        unit = None if unit is None else self.named("unit", unit)
        time = None if time is None else self.named("time", time)
        spare = [name for name in self._levels if name not in (unit, time)]
        if series and unit is None and len(spare) < (unit, time).count(None):
            unit = SERIES
        if len(spare) == (unit, time).count(None):
            unit = spare.pop(0) if unit is None else unit
            time = spare.pop(0) if time is None else time
        if unit is None or time is None:
            raise PanelError(
                'Name the unit and time columns, as in unit="country", time="year", or give the '
                f"frame a (unit, time) MultiIndex. The columns are {listed(self.names)}."
            )
        if unit == time:
            raise PanelError(f"`unit` and `time` both name `{unit}`. Give two different columns.")
        return unit, time

    def unknown(self, name: str, role: str = "") -> PanelError:
        by_case = {other.lower(): other for other in self.names}
        close = difflib.get_close_matches(name.lower(), by_case, n=1)
        guess = f" Did you mean `{by_case[close[0]]}`?" if close else ""
        for mark in _SEPARATORS:
            if any(mark in other and name in other.split(mark) for other in self.names):
                guess = f" The file's columns were not split: read it with sep={mark!r}."
        return PanelError(
            f"`{name}`{role} is not a column of `{self._argument}`.{guess} "
            f"The columns are {listed(self.names)}."
        )


def is_spark(data: Any) -> bool:
    kind = type(data)
    return kind.__module__.startswith("pyspark.sql.") and kind.__name__ == "DataFrame"


def as_table(data: Any, argument: str) -> pd.DataFrame | nw.DataFrame[Any]:
    """A pandas frame as it is, and any other behind narwhals."""
    if isinstance(data, pd.DataFrame):
        return data
    if type(data).__module__.startswith("pyspark."):
        raise PanelError(
            f"`{argument}` is on Spark, and here it would all be brought into memory. Give an "
            "estimator a frame of pyspark.sql, or collect it yourself."
        )
    import narwhals as nw

    try:
        if isinstance(data, Mapping):
            return pd.DataFrame(dict(data))
        table = nw.from_native(data, pass_through=True)
        if isinstance(table, nw.LazyFrame):
            return table.collect()
        return table if isinstance(table, nw.DataFrame) else nw.from_arrow(data, backend="pyarrow")
    except (TypeError, ValueError, ImportError) as error:
        raise PanelError(
            f"`{argument}` must be a data frame (pandas, polars or Arrow) with a row per unit and "
            f"period, and this {type(data).__name__} cannot be read as one."
        ) from error


def _level_names(index: pd.Index[Any] | None) -> list[str]:
    if index is None:
        return []
    if index.nlevels == len(_INDEX_DEFAULTS):
        names = zip(index.names, _INDEX_DEFAULTS, strict=True)
        return [default if name is None else str(name) for name, default in names]
    return [] if None in index.names else [str(name) for name in index.names]


def _is_empty(column: pd.Series[Any]) -> bool:
    return all(isinstance(value, str) and not value.strip() for value in column.dropna())


def _series(values: pd.Series[Any] | pd.Index[Any]) -> pd.Series[Any]:
    if isinstance(values.dtype, pd.ArrowDtype) and not _pandas_computes_on(values.dtype):
        return _from_arrow(values.array.__arrow_array__())
    series = pd.Series(values.array, dtype=values.dtype, copy=False)
    # pandas can hold these, but cannot index or shift them.
    if isinstance(series.dtype, pd.SparseDtype):
        return pd.Series(series.to_numpy())
    if series.dtype in (np.float16, np.longdouble):
        return series.astype(np.float64)
    if isinstance(series.dtype, np.dtype) and not series.dtype.isnative:
        return series.astype(series.dtype.newbyteorder("="))
    return series


def _pandas_computes_on(dtype: pd.ArrowDtype) -> bool:
    """pandas can hold any of Arrow's types, but for the rarer ones has next to no methods."""
    from pyarrow import types

    kinds = (
        *(types.is_integer, types.is_float32, types.is_float64, types.is_boolean),
        *(types.is_string, types.is_large_string, types.is_date, types.is_timestamp),
    )
    return any(is_kind(dtype.pyarrow_dtype) for is_kind in kinds)


def _from_arrow(column: Any) -> pd.Series[Any]:
    from pyarrow import types

    if types.is_float16(column.type):
        return pd.Series(column.to_numpy().astype(np.float64))
    if not types.is_dictionary(column.type):
        return pd.Series(column.to_pylist(), dtype=object)
    if not column.type.ordered:
        return pd.Series(pd.Categorical(column.to_pylist()))
    chunks = column.unify_dictionaries().chunks
    levels = pd.Series(chunks[0].dictionary.to_pylist() if chunks else []).dropna().unique()
    return pd.Series(pd.Categorical(column.to_pylist(), categories=levels, ordered=True))


def _from_narwhals(column: nw.Series[Any]) -> pd.Series[Any]:
    """Goes by way of numpy, since polars needs pyarrow to convert to pandas."""
    import narwhals as nw

    dtype = column.dtype
    if isinstance(dtype, nw.Int128 | nw.UInt128):  # numpy has no such type.
        return pd.Series(column.to_list(), dtype=object)
    if dtype.is_integer() and column.null_count():
        filled = np.array(column.fill_null(0).to_numpy())
        return pd.Series(pd.arrays.IntegerArray(filled, np.array(column.is_null().to_numpy())))
    if dtype.is_integer() or isinstance(dtype, nw.Float32 | nw.Float64):
        return pd.Series(column.to_numpy(), copy=False)
    if isinstance(dtype, nw.Datetime):
        if dtype.time_zone is None:
            return pd.Series(column.to_numpy())
        utc = column.dt.convert_time_zone("UTC").dt.replace_time_zone(None).to_numpy()
        return pd.Series(pd.DatetimeIndex(utc, tz="UTC").tz_convert(dtype.time_zone))
    if column.implementation.is_pyarrow():
        return _from_arrow(column.to_native())
    if isinstance(dtype, nw.Enum):
        levels = list(dtype.categories)
        return pd.Series(pd.Categorical(column.to_list(), categories=levels, ordered=True))
    if isinstance(dtype, nw.Categorical):
        return pd.Series(pd.Categorical(column.to_list()))
    return pd.Series(column.to_list(), dtype=object)
