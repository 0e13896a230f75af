"""A few cells of the planted changes, small enough for every build."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from replication.cells import Cell
from replication.studies.planted import cell, draw, pooled, rows_of
from replication.verdicts import Verdict, at_least, at_most

__all__ = ["REPS", "cells", "draw", "verdicts"]

REPS = 40


def cells() -> list[Cell]:
    return [
        cell("gasoline", "none"),
        cell("cigarettes", "none"),
        cell("state_output", "step"),
        cell("state_output", "pivot"),
    ]


def verdicts(results: pd.DataFrame) -> Iterator[Verdict]:
    """The bounds lie about three Monte Carlo errors from the whole study's figures."""
    yield at_most("false alarms", pooled(rows_of(results, "none", "false_alarm")), 0.12)
    for shape in ("step", "pivot"):
        yield at_least(f"{shape}s found", pooled(rows_of(results, shape, "found")), 0.75)
        covered = pooled(rows_of(results, shape, "jump_covered"))
        yield at_least(f"{shape}s, coverage of the jump", covered, 0.8)
