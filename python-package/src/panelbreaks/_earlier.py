"""Sends a fit back to the core, which gives it other standard errors."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from panelbreaks import _syntax
from panelbreaks._calendar import Calendar
from panelbreaks._jobs import Json
from panelbreaks._keys import Key
from panelbreaks._record import Record
from panelbreaks._scope import Memory, Scope
from panelbreaks._tables import Column


def arguments(record: Record) -> Json:
    """The arguments with which the fit read its data."""
    settings = record.report["settings"]
    return {
        **{name: settings.get(name) for name in ("weights", "cluster", "known_factors")},
        "groups": record.group and record.group.name,
        "time_step": record.calendar.step,
        "threads": None,
        "progress": None,
    }


def formula(record: Record, columns: Sequence[str]) -> str:
    """The formula, in which a `.` stands for the columns that it stood for."""
    source = record.model.source
    return source.formula if source else _syntax.prepare(record.formula, columns)


def scope(record: Record) -> Scope:
    """The constants and functions that the formula had. One from R is code from a file."""
    source = record.model.source
    if source is None:
        return Scope(Memory(), from_file=True)
    known = Memory(dict(source.memory.constants), functions=dict(source.memory.functions))
    return Scope(known, source.from_file)


def describe(
    record: Record,
    units: Key,
    calendar: Calendar,
    groups: Key | None,
    add: Callable[[NDArray[Any]], str],
) -> Json:
    """The request's `earlier`. `add` puts an array into the request, and gives its name."""

    def column(own: Column) -> Json:
        values = own.values
        held = {"text": values} if isinstance(values, list) else {"array": add(np.array(values))}
        return {"name": own.name, "type": own.type, **held}

    codes = {"unit": units.find(record.unit), "time": calendar.find(record.calendar.key)}
    if groups is not None and record.group is not None:
        codes["group"] = groups.find(record.group)
    return {
        "codes": {role: add(found.astype(np.float64)) for role, found in codes.items()},
        "tables": {
            name: list(map(column, table))
            for name, table in record.tables.items()
            if record.row_count(name)
        },
        "glance": list(map(column, record.glance)),
        "settings": record.report["settings"],
        "notes": record.report["notes"],
    }


def has_said(record: Record | None, text: str) -> bool:
    """Whether the earlier fit had this note, to which the core may have added an opening."""
    return record is not None and any(text.endswith(n["text"]) for n in record.report["notes"])
