"""Saves and loads fits in the format of docs/saved-fits.md."""

from __future__ import annotations

import json
import os
import shutil
import uuid
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from panelbreaks import _json, _record
from panelbreaks._calendar import Calendar, core_values
from panelbreaks._errors import PanelError, warn
from panelbreaks._fit import Fit
from panelbreaks._jobs import Json
from panelbreaks._record import Model, Record, Source
from panelbreaks._scope import Memory
from panelbreaks._shifts import OPERATORS, Shift
from panelbreaks._values import Recipe

FORMAT = "panelbreaks-fit"
FORMAT_VERSION = 1

_MEMORY = ("constants", "transforms", "levels")


def save_fit(fit: Fit, path: str | os.PathLike[str]) -> None:
    """Writes `fit` to `path` as versioned JSON, which `load_fit` opens in Python or in R.

    The file appears whole or not at all. An older file keeps its mode, and a link is followed. It
    holds each row's fitted value and residual, so share it as you would the data.

    Example:
        >>> import panelbreaks as pb
        >>> data = pb.simulate_panel("qian-su-1", n=100, t=12, true_breaks=1)
        >>> pb.save_fit(pb.find_breaks("y ~ x", data, "unit", "time"), "fit.json")
    """
    if not isinstance(fit, Fit):
        raise PanelError(f"`fit` must be a fit, not a {type(fit).__name__}: save_fit(fit, path).")
    try:
        text = json.dumps(_write(fit._record), allow_nan=False, separators=(",", ":"))
    except TypeError as error:
        raise PanelError(f"The fit cannot be saved as JSON, as {error}. Use pickle.") from None
    if fit._record.is_remote:
        warn(
            "The fit was made on Spark, so its values by row and by unit are not in the file. "
            "Write those frames out yourself, if you need them."
        )
    target = Path(os.path.realpath(_as_path(path)))
    if os.path.lexists(target) and not target.is_file():
        raise PanelError(f"The fit cannot be written to {path}, which is not a file. Name a file.")
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with open(draft, "x", encoding="utf-8", newline="\n") as file:
            if target.is_file():
                shutil.copymode(target, draft)
            file.write(text + "\n")
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        raise PanelError(
            f"The fit cannot be written to {path}: {error.strerror}. Give a file in a folder that "
            "exists and that you can write to."
        ) from error
    finally:
        if draft.exists():
            draft.unlink()


def load_fit(path: str | os.PathLike[str]) -> Fit:
    """Opens the fit that `save_fit` wrote to `path`, in Python or in R.

    Nothing in the file is evaluated.

    Example:
        >>> import panelbreaks as pb
        >>> data = pb.simulate_panel("qian-su-1", n=100, t=12, true_breaks=1)
        >>> pb.save_fit(pb.find_breaks("y ~ x", data, "unit", "time"), "fit.json")
        >>> pb.load_fit("fit.json").breaks["date"].tolist()
        [7]
    """
    try:
        content = _as_path(path).read_bytes()
    except OSError as error:
        raise PanelError(f"{path} cannot be read: {error.strerror}. Check the path.") from error
    try:
        saved = json.loads(content)
    except (ValueError, RecursionError):
        raise PanelError(
            f"{path} is cut off, damaged or not a saved fit: it is not whole JSON. Copy or save it "
            "again."
        ) from None
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise PanelError(f"{path} is not a saved fit. Give a file that save_fit wrote.")
    try:
        version = saved["format_version"]
        record = _with_own_offsets(_checked(_read(saved))) if version <= FORMAT_VERSION else None
    except (AttributeError, LookupError, TypeError, ValueError, OverflowError) as error:
        raise PanelError(
            f"{path} is damaged ({type(error).__name__}: {error}). Copy or save it again."
        ) from error
    if record is None:
        raise PanelError(
            f"{path} is in format {version}, newer than the format {FORMAT_VERSION} that this "
            "version reads. Upgrade panelbreaks."
        )
    return Fit(record)


def _as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise PanelError(f"`path` must be the path of a file, not a {type(path).__name__}.")
    return Path(path).expanduser()


def _write(record: Record) -> Json:
    calendar, predictor = record.calendar, record.predictor
    series = {name: v if v is None else _json.write_doubles(v) for name, v in record.rows.items()}
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "language": record.language,
        "formula": record.formula,
        **record.report,
        "index": {
            "unit": _json.write_key(record.unit),
            "time": _json.write_key(calendar.key),
            "group": record.group and _json.write_key(record.group),
        },
        "calendar": {
            "values": calendar.values,
            "positions": calendar.positions.tolist(),
            "step": calendar.step,
            "others": calendar.others,
        },
        "tables": {name: list(map(_json.write_column, t)) for name, t in record.tables.items()},
        "glance": list(map(_json.write_column, record.glance)),
        "vcov": _json.write_doubles(record.vcov),
        "df": _json.write_doubles(record.df),
        "rows": {"unit": record.unit_codes.tolist(), "time": record.time_codes.tolist(), **series},
        "predictor": {name: predictor[name] for name in _record.PREDICTOR_SETTINGS}
        | {name: _json.write_doubles(predictor[name]) for name in _record.PREDICTOR_ARRAYS},
        "model": _write_model(record.model),
    }


def _read(saved: Json) -> Record:
    index, calendar, rows = saved["index"], saved["calendar"], saved["rows"]
    predictor = saved["predictor"]
    return Record(
        language=saved["language"],
        formula=saved["formula"],
        report={name: saved[name] for name in _record.REPORT},
        unit=_json.read_key(index["unit"]),
        calendar=Calendar(
            _json.read_key(index["time"]),
            calendar["values"],
            np.array(calendar["positions"], dtype=np.int64),
            calendar["step"],
            calendar.get("others") or [],
        ),
        group=_json.read_key(index["group"]) if index.get("group") else None,
        tables={name: list(map(_json.read_column, t)) for name, t in saved["tables"].items()},
        glance=list(map(_json.read_column, saved["glance"])),
        vcov=_json.read_doubles(saved["vcov"]),
        df=_json.read_doubles(saved["df"]),
        unit_codes=np.array(rows["unit"], dtype=np.int32),
        time_codes=np.array(rows["time"], dtype=np.int32),
        rows={
            name: None if rows.get(name) is None else _json.read_doubles(rows[name])
            for name in _record.ROW_SERIES
        },
        predictor={name: predictor[name] for name in _record.PREDICTOR_SETTINGS}
        | {name: _json.read_doubles(predictor[name]) for name in _record.PREDICTOR_ARRAYS},
        model=_read_model(saved["model"]),
    )


def _checked(record: Record) -> Record:
    """Finds damage now, which would otherwise surface in some later method."""
    for name in [*record.tables, "glance"]:
        record.table(name)
    terms, rows = record.row_count("estimates"), len(record.unit_codes)
    units, periods = len(record.unit.values), len(record.calendar.key.values)
    predictor = record.predictor
    lengths: list[tuple[str, Any, int]] = [
        ("vcov", record.vcov, terms**2),
        ("df", record.df, terms),
        ("calendar", record.calendar.values, periods),
        ("calendar", record.calendar.positions, periods),
        ("rows", record.time_codes, rows),
        *(("rows", series, rows) for series in record.rows.values() if series is not None),
        ("predictor", predictor["unit_class"], units),
        ("predictor", predictor["cells"], predictor["classes"] * periods),
        ("predictor", predictor["loadings"], predictor["rank"] * units),
        ("predictor", predictor["factors"], predictor["rank"] * periods),
    ]
    for name, values, expected in lengths:
        if len(values) != expected:
            raise ValueError(f"`{name}` has {len(values)} values where {expected} belong")
    return record


def _with_own_offsets(record: Record) -> Record:
    """Spells zoned times by this machine's table of zones, as the rows to predict will be."""
    calendar = record.calendar
    if getattr(calendar.key.bare, "tz", None) is None:
        return record
    return replace(record, calendar=replace(calendar, values=core_values(calendar.key)))


def _write_model(model: Model) -> Json:
    regressors = [
        {
            "name": name,
            "column": recipe and recipe.column,
            "shifts": [{"op": s.op, "k": s.k} for s in (recipe.shifts if recipe else ())],
        }
        for name, recipe in model.regressors.items()
    ]
    source = model.source and {
        "formula": model.source.formula,
        "columns": model.source.columns,
        **{name: _json.write_state(getattr(model.source.memory, name)) for name in _MEMORY},
    }
    return {"regressors": regressors, "python": source, "r": model.r, "lags": model.lags}


def _read_model(saved: Json) -> Model:
    regressors = {entry["name"]: _read_recipe(entry) for entry in saved["regressors"]}
    source = None
    if python := saved.get("python"):
        memory = Memory(**{name: _json.read_state(python[name]) for name in _MEMORY})
        source = Source(python["formula"], python["columns"], memory, from_file=True)
    return Model(regressors, source, saved.get("r"), saved.get("lags"))


def _read_recipe(saved: Json) -> Recipe | None:
    if saved.get("column") is None:
        return None
    shifts = tuple(Shift(shift["op"], int(shift["k"])) for shift in saved["shifts"])
    if any(shift.op not in OPERATORS for shift in shifts):
        raise ValueError(f"`{saved['name']}` has an unknown shift")
    return Recipe(saved["column"], shifts)
