"""A few cells for each estimator, small enough for every build."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from replication.cells import BOTH_METHODS, Cell, grid
from replication.studies.bfk import COVERAGES, against_reference
from replication.verdicts import (
    ALLOWED_ERRORS,
    Verdict,
    against_print,
    at_least,
    at_most,
    between,
    pick,
    successes,
)

REPS = 200
COUNTED = ["qian-su-1", "qian-su-4", "qian-su-1d", "bon-1"]


def cells() -> list[Cell]:
    """Cells in which the papers are far from perfect, so that a change of method would show."""
    small = {"n": 50, "t": 12, "true_breaks": 2, "method": BOTH_METHODS}
    as_reference = {"options": {"min_length": 5}, "variant": "regimes of 5"}
    return [
        *grid(design=["qian-su-1", "qian-su-4"], sigma=1.0, **small),
        *grid(design="qian-su-1d", sigma=0.4, **small),
        *grid(design=["bon-1", "wu-5"], sigma=0.5, n=50, t=10, method=BOTH_METHODS),
        Cell("serial-correlation", 100, 6, true_breaks=0, method="calibrated"),
        Cell("qian-su-2", 100, 12, 1.0, 1, "calibrated", diagnostics=True),
        Cell("bfk-a2", 50, 50, method="published", estimator="cce", **as_reference),
        Cell("bfk-shift", 50, 50, method="calibrated"),
        Cell("kruiniger-individual", 1000, 7),
        Cell("kruiniger-common", 1000, 7),
    ]


def verdicts(results: pd.DataFrame) -> Iterator[Verdict]:
    def of(*designs: str) -> pd.DataFrame:
        return results[results["design"].isin(designs)]

    def share(design: str, metric: str) -> float:
        rows = of(design)
        return float(successes(rows[rows["metric"] == metric]).min())

    def near(target: str, value: float, nominal: float) -> Verdict:
        margin = ALLOWED_ERRORS * math.sqrt(nominal * (1 - nominal) / results["reps"].max())
        return between(target, value, nominal - margin, nominal + margin)

    rows = pick(of(*COUNTED), "right_count", "published")
    gap = np.abs(successes(rows) - rows["printed"]).max()
    yield against_print(at_most("published, largest distance from a printed count", gap, 0.15))
    right = successes(pick(of(*COUNTED), "right_count")).mean()
    yield at_least("default, mean right count", right, 0.9)
    for design in ("serial-correlation", "qian-su-2", "kruiniger-individual", "kruiniger-common"):
        yield near(f"{design}, coverage", share(design, "coverage"), 0.95)
    yield at_least("qian-su-2, coverage of date sets", share("qian-su-2", "date_coverage"), 0.93)

    yield at_least("regrouping, exact date", share("wu-5", "exact_dates"), 0.95)
    for metric in ("misclassified_before", "misclassified_after"):
        rows = pick(of("wu-5"), metric, "published")
        excess = (rows["value"] - rows["printed"]).max()
        yield against_print(at_most(f"regrouping, {metric} above the thesis", excess, 0.01))

    yield against_reference(results)
    yield at_least("bfk-shift, right count", share("bfk-shift", "right_count"), 0.9)
    for metric in COVERAGES:
        yield near(f"bfk-shift, {metric}", share("bfk-shift", metric), 0.95)

    for design in ("kruiniger-individual", "kruiniger-common"):
        yield between(f"{design}, bias", share(design, "bias"), -0.01, 0.01, ".4f")
        yield near(f"{design}, size of hansen_j", share(design, "reject_hansen_j"), 0.05)
        yield at_least(f"{design}, right verdict", share(design, "right_verdict"), 0.85)
    yield at_most("failed replications", results["failed"].max(), 0, ".0f")
