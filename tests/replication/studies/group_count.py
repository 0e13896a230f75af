"""How often the default picks the true number of groups."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from replication.cells import Cell, grid
from replication.verdicts import Verdict, at_least, pick, successes

REPS = 100


def cells() -> list[Cell]:
    """The hardest part of Bon's grid: his higher noise, and his shorter panels."""
    return [
        cell
        for criterion in ("mixture", "classification")
        for cell in grid(
            n=[50, 100],
            t=[10, 20],
            design=["bon-1", "bon-2", "wu-1", "wu-2", "groups-1", "groups-2", "groups-5"],
            sigma=0.75,
            method="calibrated",
            options={"groups": "auto", "criterion": criterion},
            variant=criterion,
        )
    ]


def verdicts(results: pd.DataFrame) -> Iterator[Verdict]:
    default = results[results["variant"] == "mixture"]
    yield at_least("right number of groups", successes(pick(default, "right_groups")).mean(), 0.98)
    for design, rows in pick(default, "right_groups").groupby("design"):
        yield at_least(f"{design}, right number of groups", successes(rows).mean(), 0.95)
