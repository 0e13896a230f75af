"""The number of groups, where groups are planted in real panels or errors are persistent."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd
import panelbreaks as pb

from replication import planted_panels
from replication.cells import Cell
from replication.planted_panels import Grid, RealPanel
from replication.studies.planted import cell, pooled, rows_of
from replication.verdicts import Verdict, at_least, at_most

REPS = 50
PANELS = ("cigarettes", "spanish_firms", "state_output")
# Each variant's number of groups, and the least share of draws that must find it.
VARIANTS = {"one": (1, 0.95), "two": (2, 0.9), "three": (3, 0.8), "two that break": (2, 0.9)}
PERSISTENCE = 0.9


def cells() -> list[Cell]:
    lasting = [Cell("lasting errors", n, t, variant="AR") for n, t in [(50, 10), (100, 20)]]
    return [*(cell(name, variant) for variant in VARIANTS for name in PANELS), *lasting]


def gap(panel: RealPanel) -> float:
    """Three standard errors of the median unit's own slope in differences."""
    x = panel.x[..., 0]
    noise = np.sqrt((np.diff(panel.errors) ** 2).mean(axis=1))
    signal = np.sqrt((np.diff(x - x.mean(axis=0)) ** 2).sum(axis=1))
    return float(3 * np.median(noise) / np.median(signal))


def planted(name: str, variant: str, rng: np.random.Generator) -> tuple[pd.DataFrame, Grid]:
    """A panel whose errors are handed out anew, and each unit's group."""
    panel = planted_panels.read(name)
    units, periods, _ = panel.x.shape
    groups = rng.permutation(units) % VARIANTS[variant][0]
    y = panel.errors[rng.permutation(units)] + gap(panel) * groups[:, None] * panel.x[..., 0]
    if variant == "two that break":
        for group, date in enumerate((periods // 3, 2 * periods // 3)):
            step = panel.change("step", planted_panels.size(name, "step"), date)
            y += (groups == group)[:, None] * step
    return panel.frame(y), groups


def with_lasting_errors(cell: Cell, rng: np.random.Generator) -> pb.Fit:
    """One group, fitted in levels, where nothing takes the persistence out."""
    errors = rng.normal(size=(cell.n, cell.t))
    errors[:, 0] /= np.sqrt(1 - PERSISTENCE**2)
    for t in range(1, cell.t):
        errors[:, t] += PERSISTENCE * errors[:, t - 1]
    x = rng.normal(size=errors.shape)
    data = RealPanel(["x"], x[..., None], errors).frame(x + errors)
    return pb.grouped_breaks("y ~ x", data, "unit", "time", effects="none")


def draw(cell: Cell, rng: np.random.Generator) -> dict[str, bool]:
    if cell.variant == "AR":
        return {"right_count": with_lasting_errors(cell, rng).groups["group"].max() == 1}
    data, groups = planted(cell.design, cell.variant, rng)
    fit = pb.grouped_breaks(planted_panels.read(cell.design).formula, data, "unit", "time")
    whole = fit.tests[fit.tests["test"] == "slope_homogeneity"].iloc[0]
    return {
        "right_count": fit.groups["group"].max() == groups.max() + 1,
        "slopes_differ": whole["p_value"] <= 0.05,
    }


def verdicts(results: pd.DataFrame) -> Iterator[Verdict]:
    def share(variant: str, metric: str = "right_count") -> float:
        return pooled(rows_of(results, variant, metric))

    for variant, (_, least) in VARIANTS.items():
        yield at_least(f"right number of groups: {variant}", share(variant), least)
    yield at_least("one group, with AR(0.9) errors", share("AR"), 0.98)
    yield at_most("slope_homogeneity, false alarms", share("one", "slopes_differ"), 0.08)
