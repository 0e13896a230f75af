"""Sends a fit's tables back to the core, which lays them out for a paper."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import pandas as pd

from panelbreaks import _formula, _jobs
from panelbreaks._jobs import Json
from panelbreaks._json import write_column
from panelbreaks._record import Record
from panelbreaks._tables import Column

_REPORTED = ("estimates", "changes", "breaks", "tests", "glance")


def plain_fit(record: Record, tables: Iterable[str] | None = None) -> Json:
    """A fit as docs/gateway.md describes it, by default with the tables that a paper reports."""
    if tables is None:
        columns = {name: record.columns(name) for name in _REPORTED} | {"sizes": _sizes(record)}
    else:
        columns = {name: record.columns(name) for name in tables}
    has_units = any(column.type == "unit" for table in columns.values() for column in table)
    calendar = record.calendar
    return {
        "estimator": record.report["estimator"],
        "outcome": outcome_name(record),
        "settings": record.report["settings"],
        "notes": [note["text"] for note in record.report["notes"]],
        "periods": calendar.key.labels,
        "positions": calendar.positions.tolist(),
        "groups": record.group and record.group.labels,
        "units": record.unit.labels if has_units else None,
        "tables": {name: list(map(write_column, table)) for name, table in columns.items()},
    }


def outcome_name(record: Record) -> str:
    lags = record.model.lags
    return str(lags["outcome"]["name"]) if lags else _formula.outcome_text(record.formula)


def bare_table(record: Record, table: str | None, digits: int, format: str) -> str:
    request = {
        "op": "bare_table",
        "fit": plain_fit(record, None if table is None else [table]),
        "table": table,
        "options": _jobs.plain({"digits": digits, "format": format}),
    }
    return str(_jobs.call(request)["text"])


def dated_terms(record: Record) -> list[str]:
    """The coefficients' names for other packages' tables, as interactions with groups and dates."""
    estimates = record.labelled_table("estimates")
    grouped = estimates["group"].nunique() > 1
    regimes = estimates.groupby(["variable", "group"], dropna=False)["term"].transform("size")
    terms = []
    for row, count in zip(estimates.to_dict("records"), regimes, strict=True):
        parts = [f"group {row['group']}"] if grouped and not pd.isna(row["group"]) else []
        parts += [span(row["start"], row["end"])] if count > 1 else []
        terms.append(row["variable"] + (f":({', '.join(parts)})" if parts else ""))
    return terms


def span(start: str, end: str) -> str:
    return start if start == end else f"{start} to {end}"


def _sizes(record: Record) -> list[Column]:
    """The units of each group, counted here since `groups` may have millions of rows."""
    keys = [c for c in record.tables.get("groups", ()) if c.name in ("group", "regime")]
    if not keys:
        return []
    counts = pd.DataFrame({key.name: key.values for key in keys}).value_counts(dropna=False)
    table = counts.sort_index().reset_index(name="units")
    types = {key.name: key.type for key in keys} | {"units": "integer"}
    return [Column(name, kind, table[name].to_numpy(np.float64)) for name, kind in types.items()]
