"""JSON forms of the values in a saved fit, as docs/saved-fits.md defines them."""

from __future__ import annotations

import datetime
import math
import re
from typing import Any

import numpy as np
import pandas as pd

from panelbreaks._jobs import Doubles, Json
from panelbreaks._keys import EXACT_INTEGERS, Key, index_of
from panelbreaks._tables import Column

_TAGS = {"nan": "NaN", "inf": "Inf", "-inf": "-Inf"}
# pandas 2.2 renamed these frequencies, and neither earlier nor later versions read both names.
_RENAMED_FREQUENCIES: dict[tuple[str, str], Any] = {
    ("A", "Y"): pd.offsets.YearEnd(),
    ("H", "h"): pd.offsets.Hour(),
    ("T", "min"): pd.offsets.Minute(),
    ("S", "s"): pd.offsets.Second(),
    ("L", "ms"): pd.offsets.Milli(),
    ("U", "us"): pd.offsets.Micro(),
    ("N", "ns"): pd.offsets.Nano(),
}
_WITH_OFFSET = re.compile(r"(.+T[\d:.]+)([-+])(\d\d):(\d\d)(?::(\d\d))?")


def write_doubles(values: Doubles) -> list[float | str]:
    written: list[float | str] = values.tolist()
    for place in np.flatnonzero(~np.isfinite(values)):
        written[place] = _TAGS[str(written[place])]
    return written


def read_doubles(values: list[Any]) -> Doubles:
    """Python's `float` reads the tags, and null is missing."""
    return np.array([math.nan if value is None else float(value) for value in values], np.float64)


def write_column(column: Column) -> Json:
    values: list[Any]
    if isinstance(column.values, list):
        values = column.values
    elif column.type == "number":
        values = write_doubles(column.values)
    else:
        kind = bool if column.type == "boolean" else int
        values = [None if math.isnan(value) else kind(value) for value in column.values.tolist()]
    return {"name": column.name, "type": column.type, "values": values}


def read_column(saved: Json) -> Column:
    values = list(saved["values"]) if saved["type"] == "text" else read_doubles(saved["values"])
    return Column(saved["name"], saved["type"], values)


def write_key(key: Key) -> Json:
    saved: Json = {"name": key.name, "type": key.kind, "values": _write_labels(key)}
    if key.kind == "datetime":
        zone = getattr(key.bare, "tz", None)
        saved["zone"] = zone and str(zone)
    if key.kind == "period":
        saved["freq"] = key.bare[0].freqstr
    if isinstance(key.values, pd.CategoricalIndex):
        saved["levels"] = _write_labels(Key(key.name, key.values.categories))
        saved["ordered"] = bool(key.values.ordered)
    return saved


def read_key(saved: Json) -> Key:
    values = _read_labels(saved, saved["values"])
    if saved.get("levels") is not None:
        levels = _read_labels(saved, saved["levels"])
        values = pd.CategoricalIndex(values, categories=levels, ordered=bool(saved.get("ordered")))
    return Key(saved["name"], values)


def _write_labels(key: Key) -> list[Any]:
    if key.kind == "number":
        return write_doubles(key.bare.to_numpy(dtype=np.float64))
    if key.kind in ("date", "datetime"):
        return [moment.isoformat() for moment in key.bare]
    values = key.bare.tolist()
    exact = key.kind == "integer" and max(map(abs, values), default=0) <= EXACT_INTEGERS
    return values if exact or key.kind == "boolean" else key.labels


def _read_labels(saved: Json, values: list[Any]) -> pd.Index[Any]:
    kind = saved["type"]
    if kind == "integer":
        return index_of([int(value) for value in values])
    if kind == "number":
        return pd.Index(read_doubles(values))
    if kind == "date":
        return index_of([datetime.date.fromisoformat(value) for value in values])
    if kind == "period":
        return pd.PeriodIndex(values, freq=_frequency(saved["freq"]))
    if kind != "datetime":
        return index_of(values)
    return index_of([_moment(value, saved.get("zone")) for value in values])


def _frequency(saved: str) -> str:
    """A frequency such as `5A-JUN`, as this version of pandas spells it."""
    name = saved.lstrip("0123456789").partition("-")[0]
    for names, offset in _RENAMED_FREQUENCIES.items():
        if name in names:
            own = pd.Period("2000", freq=offset).freqstr
            return saved.replace(name, own.partition("-")[0], 1)
    return saved


def _moment(text: str, zone: str | None) -> pd.Timestamp:
    """Reads the offset apart, since pandas cannot parse the seconds of a local mean time."""
    match = _WITH_OFFSET.fullmatch(text)
    if match is None:
        return pd.Timestamp(text)
    clock = pd.Timestamp(match[1])
    hours, minutes, seconds = (int(match[2] + (part or "0")) for part in match.groups()[2:])
    offset = datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)
    moment = clock.tz_localize(datetime.timezone(offset))
    if not zone:
        return moment
    try:
        local = moment.tz_convert(zone)
    except (KeyError, ValueError):
        return moment  # Where the zone's name is unknown here, the offset still gives the moment.
    if local.utcoffset() == offset:
        return local
    # Tables of zones differ on old offsets, and a period is known by its clock time.
    same_clock = clock.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    return local if pd.isna(same_clock) else same_clock


def write_state(value: Any) -> Any:
    """A transformation's state, whose arrays and integer keys JSON would otherwise lose."""
    if isinstance(value, dict):
        return {"pairs": [[write_state(key), write_state(item)] for key, item in value.items()]}
    if isinstance(value, np.ndarray):
        return {"array": write_state(value.tolist())}
    if isinstance(value, list | tuple):
        return [write_state(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return {"double": _TAGS[str(value)]}
    if value is None or isinstance(value, bool | int | float | str):
        return value
    raise TypeError(f"a transformation in its formula keeps a {type(value).__name__}")


def read_state(saved: Any) -> Any:
    if isinstance(saved, list):
        return [read_state(item) for item in saved]
    if not isinstance(saved, dict):
        return saved
    if "pairs" in saved:
        return {read_state(key): read_state(item) for key, item in saved["pairs"]}
    return np.array(read_state(saved["array"])) if "array" in saved else float(saved["double"])
