"""The 95% sets for break dates, on Qian and Su's designs at their highest noise."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from replication.cells import Cell, grid
from replication.studies.qian_su import DYNAMIC, STATIC
from replication.verdicts import Verdict, at_least, pick

REPS = 300


def cells() -> list[Cell]:
    common = {"n": [50, 200], "t": [6, 12, 50], "true_breaks": [1, 2], "method": "calibrated"}
    return [
        *grid(design=STATIC, sigma=1.0, diagnostics=True, **common),
        *grid(design=DYNAMIC, sigma=0.6, diagnostics=True, **common),
    ]


def verdicts(results: pd.DataFrame) -> Iterator[Verdict]:
    coverage = pick(results, "date_coverage")["value"]
    yield at_least("date sets, mean coverage where the count is right", coverage.mean(), 0.93)
    yield at_least("date sets, coverage in the worst cell", coverage.min(), 0.93)
    single = pick(results[results["n"] == 200], "single_date")["value"]
    yield at_least("date sets of one period at N = 200, worst cell", single.min(), 0.5)
