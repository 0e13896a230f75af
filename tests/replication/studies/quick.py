"""A few cells of each table, small enough for every build."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from replication.cells import BOTH_METHODS, Cell, grid
from replication.verdicts import Verdict, at_least, at_most, pick, successes

REPS = 200


def cells() -> list[Cell]:
    """Cells in which the papers are far from perfect, so that a change of method would show."""
    small = {"n": 50, "t": 12, "true_breaks": 2, "method": BOTH_METHODS}
    return [
        *grid(design=["qian-su-1", "qian-su-4"], sigma=1.0, **small),
        *grid(design="qian-su-1d", sigma=0.4, **small),
        *grid(design="bon-1", sigma=0.5, n=50, t=10, method=BOTH_METHODS),
    ]


def verdicts(results: pd.DataFrame) -> Iterator[Verdict]:
    rows = pick(results, "right_count", "published")
    gaps = np.abs(successes(rows) - rows["printed"])
    yield at_most("published, largest distance from a printed right count", gaps.max(), 0.15)
    yield at_least("default, mean right count", successes(pick(results, "right_count")).mean(), 0.9)
    yield at_most("failed replications", results["failed"].max(), 0, ".0f")
