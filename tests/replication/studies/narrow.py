"""Panels of one unit or eight, and 400 periods, with a jump of eight standard errors or none."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from replication.cells import Cell, grid
from replication.verdicts import Verdict, at_least, at_most, pick, successes

REPS = 500


def cells() -> list[Cell]:
    return grid(design="narrow", n=[1, 8], t=400, true_breaks=[0, 1], method="calibrated")


def verdicts(results: pd.DataFrame) -> Iterator[Verdict]:
    counts = pick(results, "right_count")
    for n, rows in counts.assign(right=successes(counts)).groupby("n"):
        right = rows.set_index("true_breaks")["right"].reindex([0, 1])
        yield at_least(f"N = {n:g}, the one break is found", right[1], 0.9)
        yield at_most(f"N = {n:g}, false alarms", 1 - right[0], 0.05)
