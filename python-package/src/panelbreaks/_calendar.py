"""The time column in the form that the core reads, and the periods that the core makes of it."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from panelbreaks import _jobs
from panelbreaks._errors import PanelError
from panelbreaks._keys import Codes, Key, label

# The core's limit. Spelling out millions of timestamps for it to refuse would take minutes.
_PERIODS_AT_MOST = 50_000


@dataclass(frozen=True, eq=False)
class Calendar:
    """The value that labels each period, with its position in periods from the first."""

    key: Key
    values: list[Any]
    positions: NDArray[np.int64]
    step: Any
    others: list[Any] = field(default_factory=list)
    """The column's further values, each of which falls in one of the periods."""

    @cached_property
    def _by_label(self) -> dict[str, Any]:
        return dict(zip(self.key.labels, self.values, strict=True))

    def express(self, date: Any) -> Any:
        """A value of a time column, in the form of `values`."""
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
        """The `dates` argument, as names of periods."""
        several = isinstance(dates, Iterable) and not isinstance(dates, str)
        return [self._name(date) for date in (dates if several else [dates])]

    def _name(self, date: Any) -> Any:
        if isinstance(date, pd.Period) and label(date) not in self._by_label:
            first, last = date.start_time.date(), date.end_time.date()
            if first < last:
                return f"{first}/{last}"
        return self.express(date)

    def place(self, other: Key) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The positions, on one scale, of this calendar's values and of another column's."""
        wanted = [self.express(date) for date in other.bare]
        position_of = dict(zip(self.values, self.positions.tolist(), strict=True))
        if all(value in position_of for value in wanted):
            return self.positions, np.array([position_of[v] for v in wanted], np.int64)
        if len({isinstance(value, str) for value in [*self.values, *wanted]}) > 1:
            raise PanelError(
                f"`{other.name}` has values such as {other.labels[0]}, but the fit's periods "
                f"are such as {self.key.labels[0]}. Give the column the type that it had."
            )
        time = _describe(self.key, self.values, self.step) | {"others": self.others, "new": wanted}
        answer = _jobs.call({"op": "calendar", "time": time})
        return np.array(answer["positions"], np.int64), np.array(answer["new_positions"], np.int64)

    def find(self, other: Key) -> NDArray[np.intp]:
        """The code here of the period that each of the other's values is, or falls in; else -1."""
        if not self.others:
            return self.key.find(other)
        own, placed = self.place(other)
        return pd.Index(own).get_indexer(pd.Index(placed))


def read(
    times: Key, codes: Codes, units: Key, unit_codes: Codes, step: Any
) -> tuple[Calendar, Codes, _jobs.Json]:
    """The calendar, each row's period as a code in it, and the time column's entry in a request."""

    def ask(request: _jobs.Json) -> _jobs.Json:
        answer: _jobs.Json = _jobs.call(request | {"rows": len(codes), "units": len(units.values)})
        if not answer.get("needs_rows"):
            return answer
        arrays: dict[str, NDArray[Any]] = {"unit": unit_codes, "time": codes}
        if units.numbers is not None:
            arrays["names"] = units.numbers
        names = {"text": units.labels} if units.numbers is None else {"numbers": "names"}
        request["unit"] = {"name": units.name, "codes": "unit", **names}
        request["time"] = request["time"] | {"codes": "time"}
        return _jobs.run(request, arrays, progress=False).result

    return read_through(ask, times, codes, step)


def read_through(
    ask: Callable[[_jobs.Json], _jobs.Json], times: Key, codes: Codes, step: Any
) -> tuple[Calendar, Codes, _jobs.Json]:
    """The same, where `ask` gets a request answered by a core that has the rows."""
    if len(times.values) > _PERIODS_AT_MOST:
        raise PanelError(
            f"There are {len(times.values)} periods in `{times.name}`, and the limit is "
            f"{_PERIODS_AT_MOST}. The usual cause is a time column of row numbers or of "
            "seconds: name the column that holds the period, or round it to days, months or "
            "years."
        )
    values = core_values(times)
    time = _describe(times, values, _step(step))
    answer = ask({"op": "calendar", "time": time})
    positions = np.array(answer["positions"], dtype=np.int64)
    calendar = Calendar(times, values, positions, answer["step"])
    if "label_codes" in answer:
        kept, merged = np.unique(answer["label_codes"], return_inverse=True)
        calendar = Calendar(
            Key(times.name, times.values.take(kept)),
            [values[code] for code in kept],
            positions[kept],
            answer["step"],
            [values[code] for code in np.setdiff1d(np.arange(len(values)), kept)],
        )
        codes = np.append(merged, -1).astype(np.int32)[codes]
        time = _describe(calendar.key, calendar.values, calendar.step)
    return calendar, codes, time | {"others": calendar.others, "doubts": answer.get("doubts")}


def _describe(key: Key, values: list[Any], step: Any) -> _jobs.Json:
    time = {"name": key.name, "values": values, "labels": key.labels, "step": step}
    ordered = isinstance(key.values, pd.CategoricalIndex) and key.values.ordered
    if ordered and key.kind in ("text", "integer", "number"):
        time["levels"] = core_values(Key(key.name, pd.CategoricalIndex(key.values).categories))
    return time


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
