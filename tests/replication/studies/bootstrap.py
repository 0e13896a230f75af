"""The coverage of intervals that allow for the search for groups and dates."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from replication.cells import Cell, grid
from replication.verdicts import Verdict, at_least, pick

REPS = 100
TARGETS = {"groups-5": 0.88, "bon-1": 0.93, "bon-2": 0.93}


def cells() -> list[Cell]:
    """The smallest and noisiest cell of each design."""
    options = {"vcov": "bootstrap", "draws": 99}
    return grid(design=list(TARGETS), n=50, t=10, sigma=0.75, method="calibrated", options=options)


def verdicts(results: pd.DataFrame) -> Iterator[Verdict]:
    for design, rows in pick(results, "coverage").groupby("design"):
        yield at_least(f"{design}, coverage", rows["value"].mean(), TARGETS[str(design)])
