"""Sends a fit's tables back to the core, which lays them out for a paper."""

from __future__ import annotations

import inspect
import re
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
    if table is not None:
        record.require_table(table)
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


def maketables_terms(record: Record) -> list[str]:
    """The dated names, unless the calling table picks or labels a term as `coef` names it."""
    dated, plain = dated_terms(record), list(record.labelled_table("estimates")["term"])

    def picks(wanted: str, terms: list[str]) -> bool:
        try:
            return wanted in terms or any(re.search(wanted, term) for term in terms)
        except re.error:
            return False

    by_name = any(picks(name, plain) and not picks(name, dated) for name in _named_by_etable())
    return plain if by_name else dated


def _named_by_etable() -> list[str]:
    """The terms and patterns in the arguments of `ETable`, which does not pass them to a model."""
    frame = inspect.currentframe()
    while frame is not None:
        module, function = frame.f_globals.get("__name__"), frame.f_code.co_name
        if (module, function) == ("maketables.etable", "__init__"):
            given = [frame.f_locals.get(name) for name in ("keep", "drop", "order", "labels")]
            lists = [[one] if isinstance(one, str) else one for one in given if one is not None]
            return [name for names in lists for name in names if isinstance(name, str)]
        frame = frame.f_back
    return []


def span(start: str, end: str) -> str:
    return start if start == end else f"{start} to {end}"


def _sizes(record: Record) -> list[Column]:
    """The units of each group, counted here since `groups` may have millions of rows."""
    if "sizes" in record.tables:
        return record.tables["sizes"]
    keys = [c for c in record.tables.get("groups", ()) if c.name in ("group", "regime")]
    if not keys:
        return []
    counts = pd.DataFrame({key.name: key.values for key in keys}).value_counts(dropna=False)
    table = counts.sort_index().reset_index(name="units")
    types = {key.name: key.type for key in keys} | {"units": "integer"}
    return [Column(name, kind, table[name].to_numpy(np.float64)) for name, kind in types.items()]
