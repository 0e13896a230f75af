"""Three groups with a break each, under two factors that move the regressor too."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np
import pandas as pd
import panelbreaks as pb

from replication.cells import Cell
from replication.planted_panels import Grid, RealPanel
from replication.studies.planted import pooled, rows_of
from replication.verdicts import Verdict, at_least, at_most

REPS = 100
# Each group's first slope before and after its break, which comes at this share of the periods.
GROUPS = [(0.0, 1.0, 0.3), (1.0, 2.0, 0.5), (2.0, 1.0, 0.7)]
SECOND_SLOPE = 0.5
FACTOR_PERSISTENCE = 0.5
# The regressors' mean loadings on the two factors. They have full rank, as the averages need.
LOADINGS = np.array([[1.0, 0.0], [0.5, 1.0]])


def cells() -> list[Cell]:
    return [
        Cell("two factors", 100, 40, options={"averages": True}, variant="averages"),
        Cell("two factors", 100, 40, variant="plain"),
    ]


def panel(cell: Cell, rng: np.random.Generator) -> tuple[pd.DataFrame, Grid, Grid]:
    """The data, each unit's group, and each group's first slope by period."""
    factors = rng.normal(size=(2, cell.t))
    for t in range(1, cell.t):
        factors[:, t] += FACTOR_PERSISTENCE * factors[:, t - 1]
    loadings = LOADINGS + 0.5 * rng.normal(size=(cell.n, 2, 2))
    x = (loadings @ factors).transpose(0, 2, 1) + rng.normal(size=(cell.n, cell.t, 2))
    # The outcome's loadings go with the first regressor's, which biases a fit that ignores them.
    shocks = (loadings[:, 0] + 0.5 * rng.normal(size=(cell.n, 2))) @ factors
    errors = rng.normal(size=(cell.n, 1)) + shocks + rng.normal(size=(cell.n, cell.t))
    time = np.arange(cell.t)
    paths = np.array([np.where(time < round(at * cell.t), old, new) for old, new, at in GROUPS])
    groups = np.arange(cell.n) % len(GROUPS)
    y = paths[groups] * x[..., 0] + SECOND_SLOPE * x[..., 1] + errors
    return RealPanel(["x", "w"], x, errors).frame(y), groups, paths


def draw(cell: Cell, rng: np.random.Generator) -> dict[str, float]:
    data, groups, paths = panel(cell, rng)
    fit = pb.grouped_breaks("y ~ x + w", data, "unit", "time", groups=len(GROUPS), **cell.options)
    found = fit.groups["group"].to_numpy(int) - 1
    truth = np.array(
        max(
            itertools.permutations(range(len(GROUPS))),
            key=lambda p: (np.take(p, found) == groups).sum(),
        )
    )
    covered = []
    for row in fit.estimates[fit.estimates["variable"] == "x"].itertuples():
        slopes = paths[truth[row.group - 1], row.start : row.end + 1]
        covered.extend((row.conf_low <= slopes) & (slopes <= row.conf_high))
    return {"misclassified": (truth[found] != groups).mean(), "coverage": float(np.mean(covered))}


def verdicts(results: pd.DataFrame) -> Iterator[Verdict]:
    yield at_most("misclassified", pooled(rows_of(results, "averages", "misclassified")), 0.03)
    yield at_least("coverage", pooled(rows_of(results, "averages", "coverage")), 0.9)
