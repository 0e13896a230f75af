"""`find_breaks` on changes planted in five real panels, and on Qian and Su's static designs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import panelbreaks as pb

from replication import planted_panels
from replication.cells import Cell, grid
from replication.planted_panels import SHAPES, SIZES, RealPanel
from replication.verdicts import Verdict, at_least, at_most, between

REPS = 300
# Ways in which a panel with no break is made harder.
TROUBLES = ("missing rows", "staggered entry", "instruments", "unequal clusters")
# The share of the units in each of twelve clusters falls as one over its rank.
CLUSTERS = 12


def cell(name: str, variant: str) -> Cell:
    units, periods, _ = planted_panels.read(name).x.shape
    return Cell(name, units, periods, variant=variant)


def cells() -> list[Cell]:
    static = [f"qian-su-{number}" for number in range(1, 7)]
    real = [cell(name, kind) for kind in (*SHAPES, "detectable", *TROUBLES) for name in SIZES]
    return [
        *(one for one in real if one.variant != "unequal clusters" or one.n > 2 * CLUSTERS),
        *grid(design=static, n=[50, 100], t=[6, 12], variant="papers"),
    ]


def find(formula: str, data: pd.DataFrame, rng: np.random.Generator, **options: Any) -> pb.Fit:
    return pb.find_breaks(formula, data, "unit", "time", seed=int(rng.integers(2**31)), **options)


def draw(cell: Cell, rng: np.random.Generator) -> dict[str, bool]:
    if cell.variant == "papers":
        return on_papers_design(cell, rng)
    panel = planted_panels.read(cell.design)
    if cell.variant in TROUBLES:
        return {"false_alarm": len(troubled(panel, cell.variant, rng).breaks) > 0}
    shape, date = cell.variant, panel.date(rng)
    size = planted_panels.size(cell.design, shape)
    noise = panel.noise(rng)
    if shape == "detectable":
        # The size is that for these very errors, which the jump then meets under other signs.
        calm = find(panel.formula, panel.frame(noise), rng, n_breaks=0)
        noise = noise * rng.choice([-1.0, 1.0], (cell.n, 1))
        shape, date, size = "step", cell.t // 2, calm.detectable["jump"].iloc[0]
        if np.isinf(size):
            return {"finite": False}
    fit = find(panel.formula, panel.frame(noise + panel.change(shape, size, date)), rng)
    if shape == "none":
        return {"false_alarm": len(fit.breaks) > 0}
    scores = {"found": panel.finds(fit.breaks["date"], date)}
    if cell.variant == "detectable":
        return scores | {"finite": True}
    if len(fit.breaks) == 1 and shape != "ramp":
        jump, found = fit.changes.iloc[0], fit.breaks.iloc[0]
        scores["jump_covered"] = jump["conf_low"] <= size <= jump["conf_high"]
        scores["date_covered"] = found["date_low"] <= date <= found["date_high"]
    return scores


def troubled(panel: RealPanel, trouble: str, rng: np.random.Generator) -> pb.Fit:
    y = panel.noise(rng)
    units, periods = y.shape
    if trouble == "instruments":
        # The real regressor is the instrument of one that also moves with the error.
        x = panel.x[..., 0]
        endogenous = x + 0.5 * y * np.diff(x - x.mean(axis=0)).std() / np.diff(y).std()
        data = panel.frame(y, z=x, **{panel.names[0]: endogenous})
        return find(f"{panel.formula} | {' + '.join(['z', *panel.names[1:]])}", data, rng)
    if trouble == "unequal clusters":
        shares = 1 / np.arange(1, CLUSTERS + 1)
        others = rng.choice(CLUSTERS, units - CLUSTERS, p=shares / shares.sum())
        cluster = rng.permutation(np.concatenate([np.arange(CLUSTERS), others]))
        shared = panel.noise(rng)[cluster]
        data = panel.frame(y + shared, cluster=np.repeat(cluster[:, None], periods, axis=1))
        return find(panel.formula, data, rng, cluster="cluster")
    if trouble == "missing rows":
        seen = rng.random(y.shape) >= 0.2
    else:
        seen = np.arange(periods) >= rng.integers(0, periods // 2 + 1, (units, 1))
    return find(panel.formula, panel.frame(y)[seen.ravel()], rng)


def on_papers_design(cell: Cell, rng: np.random.Generator) -> dict[str, bool]:
    """Each replication draws the noise's size and the number of breaks from the paper's."""
    breaks, sigma = int(rng.integers(3)), float(rng.choice([0.5, 1.0]))
    seed = int(rng.integers(2**31))
    data = pb.simulate_panel(
        cell.design, n=cell.n, t=cell.t, sigma=sigma, true_breaks=breaks, seed=seed
    )
    fit = find("y ~ x | z" if "z" in data else "y ~ x", data, rng, effects="unit", alpha=0.01)
    return {"wrong_count": len(fit.breaks) != breaks}


def rows_of(results: pd.DataFrame, variant: str, metric: str) -> pd.DataFrame:
    return results[(results["variant"] == variant) & (results["metric"] == metric)]


def pooled(rows: pd.DataFrame) -> float:
    return float(np.average(rows["value"], weights=rows["reps"])) if len(rows) else np.nan


def verdicts(results: pd.DataFrame) -> Iterator[Verdict]:
    def share(variant: str, metric: str) -> float:
        return pooled(rows_of(results, variant, metric))

    yield at_most("false alarms, on average", share("none", "false_alarm"), 0.06)
    worst = rows_of(results, "none", "false_alarm")["value"].max()
    yield at_most("false alarms, worst panel", worst, 0.10)
    for shape, least in [("step", 0.55), ("ramp", 0.52), ("pivot", 0.55)]:
        yield at_least(f"{shape}s found", share(shape, "found"), least)
    for shape in ("step", "pivot"):
        yield at_least(f"{shape}s, coverage of the jump", share(shape, "jump_covered"), 0.9)
        yield at_least(f"{shape}s, coverage of the date", share(shape, "date_covered"), 0.9)
    yield between("jumps of the detectable size found", share("detectable", "found"), 0.7, 0.9)
    for trouble in TROUBLES:
        yield at_most(f"false alarms with {trouble}", share(trouble, "false_alarm"), 0.07)
    yield at_most("Qian and Su's designs, wrong count", share("papers", "wrong_count"), 0.025)
