"""Wu (2018), Tables 1 to 10: three known groups, with fixed or changing members."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from replication.cells import BOTH_METHODS, Cell, grid
from replication.studies.bon import SIZES, against_thesis
from replication.verdicts import Verdict, at_least, pick, successes

REPS = 200
REGROUPED = ["wu-5", "wu-6"]


def cells() -> list[Cell]:
    larger = {**SIZES, "sigma": [0.2, 0.4], "n": [200, 400]}
    return [
        *grid(design=["wu-1", "wu-2", *REGROUPED], **SIZES, method=BOTH_METHODS),
        *grid(design=["wu-3", "wu-4"], **larger, method=BOTH_METHODS),
    ]


def verdicts(results: pd.DataFrame) -> Iterator[Verdict]:
    yield from against_thesis(results)
    for method in BOTH_METHODS:
        exact = successes(pick(results[results["design"].isin(REGROUPED)], "exact_dates", method))
        yield at_least(f"{method} regrouping, exact date over all cells", exact.mean(), 0.98)
        yield at_least(f"{method} regrouping, exact date in the worst cell", exact.min(), 0.98)
