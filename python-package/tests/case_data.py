"""Builds the data sets of the shared cases, as tests/cases/README.md defines them."""

import functools
import json
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import panelbreaks as pb

CHECKOUT = Path(__file__).resolve().parents[2]
CASES = CHECKOUT / "tests" / "cases"
REAL_DATA = CHECKOUT.parent / "shared" / "data"
MODULUS = 2**31 - 1


def read_cases(path):
    def for_python(entry):
        return entry["python"] if set(entry) == {"r", "python"} else entry

    return json.loads(path.read_text(encoding="utf-8"), object_hook=for_python)


def data_set(name, edits=()):
    return edited(_data_set(name), edits)


def edited(frame, edits):
    frame = frame.copy()
    for edit in edits:
        (kind,) = edit.keys() & EDITS.keys()
        frame = EDITS[kind](frame, edit).reset_index(drop=True)
    return frame


@functools.cache
def _data_set(name):
    recipe = read_cases(CASES / "data.json")[name]
    if "file" in recipe:
        path = REAL_DATA / recipe["file"]
        if not path.is_file():
            pytest.skip(f"../shared/data/{path.name} is not beside the checkout")
        frame = pd.read_csv(path)
    elif "grid" in recipe:
        units, periods = np.indices(recipe["grid"]) + 1
        frame = pd.DataFrame({"unit": units.ravel(), "time": periods.ravel()})
    elif "columns" in recipe:
        frame = pd.DataFrame(recipe["columns"])
    elif "simulate" in recipe:
        frame = pb.simulate_panel(**recipe["simulate"])
    else:
        frame = _data_set(recipe["from"])
    return edited(frame, recipe.get("edits", ()))


@functools.cache
def normals(seed, count):
    state, uniforms = pow(16807, seed, MODULUS), np.empty(2 * count)
    for place in range(2 * count):
        state = 48271 * state % MODULUS
        uniforms[place] = state / MODULUS
    # The C library's functions, as in R. NumPy's own can differ in the last bit.
    pairs = uniforms.reshape(count, 2).tolist()
    return np.array([math.sqrt(-2 * math.log(u)) * math.cos(2 * math.pi * v) for u, v in pairs])


def evaluate(frame, expression):
    row = np.arange(1, len(frame) + 1)

    def noise(seed, key=row):
        key = np.asarray(key, dtype=int)
        return normals(seed, int(key.max()))[key - 1]

    names = {name: getattr(np, name) for name in ("abs", "exp", "floor", "log", "sqrt", "mod")}
    names |= {"row": row, "Inf": np.inf, "noise": noise}
    names |= {name: column.to_numpy() for name, column in frame.items()}
    return np.broadcast_to(eval(expression, names), len(frame))


def _set(frame, edit):
    values = evaluate(frame, edit["to"]).astype(float)
    if "where" in edit:
        values = np.where(evaluate(frame, edit["where"]), values, frame[edit["set"]])
    return frame.assign(**{edit["set"]: values})


def _blank(frame, edit):
    blanked = frame[edit["blank"]].mask(evaluate(frame, edit["where"]))
    return frame.assign(**{edit["blank"]: blanked})


def _label(frame, edit):
    labels = [edit["with"][int(k) - 1] for k in frame[edit["label"]]]
    return frame.assign(**{edit["label"]: labels})


def _convert(frame, edit):
    conversions = {
        "integer": lambda column: column.astype("Int64"),
        "boolean": lambda column: column.astype("Float64") != 0,
        "text": lambda column: column.astype(int).astype(str),
        "factor": lambda column: column.astype("category"),
        "date": lambda column: pd.to_datetime(column).dt.date,
        "datetime": lambda column: pd.to_datetime(column).dt.tz_localize(edit.get("zone")),
    }
    return frame.assign(**{edit["convert"]: conversions[edit["to"]](frame[edit["convert"]])})


EDITS = {
    "set": _set,
    "blank": _blank,
    "label": _label,
    "convert": _convert,
    "keep": lambda frame, edit: frame[evaluate(frame, edit["keep"])],
    "shuffle": lambda frame, edit: frame.iloc[np.argsort(normals(edit["shuffle"], len(frame)))],
    "append": lambda frame, edit: pd.concat([frame, frame.iloc[np.array(edit["append"]) - 1]]),
    "rename": lambda frame, edit: frame.rename(columns={edit["rename"]: edit["to"]}),
}
