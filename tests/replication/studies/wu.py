"""Wu (2018), Tables 1 to 10: three known groups, with fixed or changing members."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from replication.cells import BOTH_METHODS, Cell, grid
from replication.studies.bon import SIZES, against_thesis
from replication.verdicts import Verdict, at_least, known_limit, pick, successes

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
    regrouped = results[results["design"].isin(REGROUPED)]
    for method in BOTH_METHODS:
        rows = pick(regrouped, "exact_dates", method)
        exact = successes(rows)
        yield at_least(f"{method} regrouping, exact date over all cells", exact.mean(), 0.98)
        # The default also chooses the number of breaks, at an `alpha` of 2% in these cells.
        limit = (rows["design"] == "wu-6") & (rows["n"] * rows["t"] == 500)
        limit &= method == "calibrated"
        target = f"{method} regrouping, exact date in the worst cell"
        if limit.any():
            yield known_limit(f"{target}, wu-6 at N = 50, T = 10", exact[limit].min(), 0.945, REPS)
            target += " of the others"
        yield at_least(target, exact[~limit].min(), 0.98)
