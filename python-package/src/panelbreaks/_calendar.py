"""The time column in the form that the core reads, and the periods that the core makes of it."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from panelbreaks import _jobs
from panelbreaks._errors import PanelError
from panelbreaks._keys import Key, label

# The core's limit. Spelling out millions of timestamps for it to refuse would take minutes.
_PERIODS_AT_MOST = 50_000


@dataclass(frozen=True, eq=False)
class Calendar:
    """A time column's distinct values, with each one's position in periods from the first."""

    key: Key
    values: list[Any]
    positions: NDArray[np.int64]
    step: Any

    @classmethod
    def of(cls, key: Key, step: Any) -> Calendar:
        if len(key.values) > _PERIODS_AT_MOST:
            raise PanelError(
                f"There are {len(key.values)} periods in `{key.name}`, and the limit is "
                f"{_PERIODS_AT_MOST}. The usual cause is a time column of row numbers or of "
                "seconds: name the column that holds the period, or round it to days, months or "
                "years."
            )
        values = core_values(key)
        return cls(key, values, *_ask(describe(key, values, step)))

    @cached_property
    def _by_label(self) -> dict[str, Any]:
        return dict(zip(self.key.labels, self.values, strict=True))

    def express(self, date: Any) -> Any:
        """A date that the user gave, in the form of `values`."""
        if isinstance(date, np.datetime64):
            date = pd.Timestamp(date)
        if label(date) in self._by_label:
            return self._by_label[label(date)]
        if isinstance(date, pd.Period):
            date = date.start_time
        if not isinstance(date, datetime.date):
            return _jobs.plain(date)
        moment, zone = pd.Timestamp(date), getattr(self.key.bare, "tz", None)
        if zone is not None:
            moment = moment.tz_localize(zone) if moment.tz is None else moment.tz_convert(zone)
        return _iso(moment)

    def express_all(self, dates: Any) -> list[Any]:
        several = isinstance(dates, Iterable) and not isinstance(dates, str)
        return [self.express(date) for date in (dates if several else [dates])]

    def place(self, other: Key) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The positions, on one scale, of this calendar's values and of another column's."""
        wanted = self.express_all(other.bare)
        union = list(dict.fromkeys([*self.values, *wanted]))
        positions = self.positions
        if len(union) > len(self.values):
            if len({isinstance(value, str) for value in union}) > 1:
                raise PanelError(
                    f"`{other.name}` has values such as {other.labels[0]}, but the fit's periods "
                    f"are such as {self.key.labels[0]}. Give the column the type that it had."
                )
            positions, _ = _ask({"name": other.name, "values": union, "step": self.step})
        position_of = dict(zip(union, positions.tolist(), strict=True))
        return positions[: len(self.values)], np.array([position_of[v] for v in wanted], np.int64)


def describe(key: Key, values: list[Any], step: Any) -> _jobs.Json:
    """The time column's entry in a request."""
    return {"name": key.name, "values": values, "labels": key.labels, "step": _step(step)}


def core_values(key: Key) -> list[Any]:
    """Numbers as they are, dates and periods as ISO text, and other text as it was written."""
    if key.kind in ("integer", "number"):
        numbers = key.bare.to_numpy(dtype=np.float64)
        if np.isinf(numbers).any():
            raise PanelError(f"`{key.name}` has an infinite value. Correct or drop those rows.")
        return list(numbers.tolist())
    if key.kind == "period":
        return [_iso(period.start_time) for period in key.bare]
    if key.kind in ("date", "datetime"):
        return [_iso(pd.Timestamp(moment)) for moment in key.bare]
    if key.bare.dtype.kind == "m":
        raise PanelError(
            f"`{key.name}` holds lengths of time. Convert them to numbers, as `.dt.days` does."
        )
    return key.labels


def _iso(moment: pd.Timestamp) -> str:
    return moment.isoformat().removesuffix("T00:00:00")


def _step(step: Any) -> Any:
    if isinstance(step, datetime.timedelta | np.timedelta64):
        seconds = pd.Timedelta(step).total_seconds()
        days, rest = divmod(seconds, 86_400)
        return f"{label(seconds)} seconds" if rest else f"{label(days)} days"
    return _jobs.plain(step)


def _ask(time: _jobs.Json) -> tuple[NDArray[np.int64], Any]:
    answer = _jobs.call({"op": "calendar", "time": time})
    return np.array(answer["positions"], dtype=np.int64), answer["step"]
