"""False alarms and coverage with heavy tails, serial correlation and unequal variances."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from replication.cells import Cell, grid
from replication.verdicts import Verdict, without_breaks

REPS = 1000


def cells() -> list[Cell]:
    designs = ["heavy-tails", "serial-correlation", "unequal-variances"]
    return grid(design=designs, n=[50, 100, 200], t=[6, 12, 50], method="calibrated")


def verdicts(results: pd.DataFrame) -> Iterator[Verdict]:
    return without_breaks(results)
