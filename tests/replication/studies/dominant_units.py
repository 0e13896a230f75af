"""False alarms, coverage and power where a few units carry each slope."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from replication.cells import Cell, grid
from replication.verdicts import Verdict, at_least, at_most, pick

REPS = 1000
LEVELS = {"alpha 1%": 0.01, "alpha 5%": 0.05}


def cells() -> list[Cell]:
    return [
        cell
        for variant, alpha in LEVELS.items()
        for cell in grid(
            design=["unequal-sizes", "peaks"],
            n=50,
            t=[12, 50],
            true_breaks=[0, 1],
            method="calibrated",
            options={"alpha": alpha},
            variant=variant,
        )
    ]


def verdicts(results: pd.DataFrame) -> Iterator[Verdict]:
    for variant, alpha in LEVELS.items():
        calm = results[(results["true_breaks"] == 0) & (results["variant"] == variant)]
        alarms = 1 - pick(calm, "right_count")["value"].min()
        yield at_most(f"false alarms at {variant}, worst cell", alarms, 2 * alpha)
        coverage = pick(calm, "coverage")["value"].min()
        yield at_least(f"coverage with no break at {variant}, worst cell", coverage, 0.92)
