"""Baltagi, Feng and Kao (2019): exact dates, and the default's intervals and number of breaks."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from replication.cells import Cell, grid
from replication.verdicts import (
    ALLOWED_ERRORS,
    Verdict,
    at_least,
    at_most,
    between,
    pick,
    successes,
)

REPS = 1000
UNITS = [10, 50, 200]
SIZES = [(50, 50), (200, 50), (100, 100)]
COVERAGES = ["coverage_before", "coverage_after", "coverage_change"]

# The paper's text gives three frequencies of the exact date, for design A1 without averages.
PAPER = {(1, 20): 0.06, (200, 20): 0.58, (200, 50): 0.80}

# It shows the rest as histograms. These percentages, at T = 50, each of UNITS and regimes of at
# least 5 periods, come from a plain implementation of its estimator with 1,000 replications.
REFERENCE_REPS = 1000
REFERENCE = {
    ("bfk-a1", "cce"): (11, 41, 81),
    ("bfk-a1", "mg"): (14, 43, 80),
    ("bfk-a2", "cce"): (13, 41, 81),
    ("bfk-a2", "mg"): (7, 11, 10),
    ("bfk-a3", "cce"): (8, 25, 74),
    ("bfk-a3", "mg"): (4, 4, 3),
    ("bfk-a4", "cce"): (12, 42, 81),
    ("bfk-a4", "mg"): (11, 24, 39),
    ("bfk-a5", "cce"): (10, 28, 70),
    ("bfk-a5", "mg"): (4, 4, 5),
    ("bfk-f1", "cce"): (9, 31, 71),
    ("bfk-f1", "mg"): (6, 6, 8),
    ("bfk-f2", "cce"): (11, 38, 77),
    ("bfk-f2", "mg"): (13, 39, 80),
    ("bfk-f2", "cce-iv-dating"): (4, 12, 29),
    ("bfk-f2", "mg-iv-dating"): (5, 12, 31),
}
CALM = ["bfk-a2", "bfk-a3", "bfk-variance", "bfk-hetero", "bfk-serial", "bfk-serial-x"]


def cells() -> list[Cell]:
    found = [Cell("bfk-a1", n, t, method="published", estimator="mg") for n, t in PAPER]
    for design, estimator in REFERENCE:
        found += grid(
            design=design,
            estimator=estimator,
            n=UNITS,
            t=50,
            method="published",
            options={"min_length": 5},
            variant="regimes of 5",
        )
    for n, t in [(100, 50), (200, 100), (400, 50)]:
        both = ["published", "calibrated"]
        found += grid(design="bfk-iv", n=n, t=t, method=both, variant="intervals")
    found += grid(design="bfk-shift", n=100, t=50, method=both, variant="intervals")
    for n, t in SIZES:
        count = {"n": n, "t": t, "method": "calibrated", "variant": "count"}
        found += grid(design=CALM, true_breaks=0, **count)
        found += grid(design=["bfk-shift", "bfk-scatter", "bfk-a2"], true_breaks=[1, 2], **count)
    wide = {"n": 10_000, "t": 50, "method": "calibrated", "variant": "count"}
    found += grid(design="bfk-a2", true_breaks=0, **wide)
    sets = {"method": "calibrated", "options": {"n_breaks": 1}, "diagnostics": True}
    return found + grid(design=["bfk-a2", "bfk-shift"], n=UNITS, t=50, variant="sets", **sets)


def printed() -> pd.DataFrame:
    fixed = {"design": "bfk-a1", "estimator": "mg", "sigma": 1, "true_breaks": 1, "group": None}
    return pd.DataFrame(
        {**fixed, "n": n, "t": t, "metric": "exact_dates", "value": value}
        for (n, t), value in PAPER.items()
    )


def exact_dates(results: pd.DataFrame) -> Iterator[Verdict]:
    rows = pick(results, "exact_dates", "published")
    rows = rows.assign(value=successes(rows))
    for row in rows.dropna(subset="printed").to_dict("records"):
        target = f"published, exact date at N = {row['n']:g}, T = {row['t']:g}"
        yield between(target, row["value"], row["printed"] - 0.05, row["printed"] + 0.05)
    yield against_reference(results)


def against_reference(results: pd.DataFrame) -> Verdict:
    rows = pick(results[results["variant"] == "regimes of 5"], "exact_dates", "published")
    expected = np.array(
        [
            REFERENCE[row["design"], row["estimator"]][UNITS.index(row["n"])] / 100
            for row in rows.to_dict("records")
        ]
    )
    error = np.sqrt(rows["mc_error"] ** 2 + expected * (1 - expected) / REFERENCE_REPS)
    distance = (abs(successes(rows) - expected) / error).max()
    target = "published, largest distance from the reference, in errors of the difference"
    return at_most(target, distance, ALLOWED_ERRORS, ".1f")


def verdicts(results: pd.DataFrame) -> Iterator[Verdict]:
    yield from exact_dates(results)
    default = results[results["method"] == "calibrated"]
    intervals = default[(default["design"] == "bfk-iv") & default["metric"].isin(COVERAGES)]
    for n, t in [(100, 50), (200, 100), (400, 50)]:
        lowest = successes(intervals[intervals["n"] == n]).min()
        yield at_least(f"default on bfk-iv at N = {n}, T = {t}, lowest coverage", lowest, 0.92)
    counts = pick(results[results["variant"] == "count"], "right_count")
    right = successes(counts)
    yield at_most("default, most false alarms", 1 - right[counts["true_breaks"] == 0].min(), 0.06)
    shifts = right[counts["design"] == "bfk-shift"].min()
    yield at_least("default with mean shifts of 0.5, lowest right count", shifts, 0.93)
    yield at_least(
        "date sets, lowest coverage", pick(results, "date_coverage")["value"].min(), 0.93
    )
    yield at_most("failed replications", results["failed"].max(), 0, ".0f")
