"""Qian and Su (2016), Tables 1, 3 and 5: how often the number of breaks is right."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from replication.cells import BOTH_METHODS, Cell, grid
from replication.verdicts import (
    Verdict,
    against_print,
    at_least,
    at_most,
    pick,
    share_near_printed,
    successes,
    without_breaks,
)

REPS = 300
STATIC = [f"qian-su-{number}" for number in range(1, 7)]
DYNAMIC = [f"qian-su-{number}d" for number in range(1, 4)]


def cells() -> list[Cell]:
    common = {"t": [6, 12, 50, 100], "n": [50, 100, 200], "method": BOTH_METHODS}
    persistent = [f"{design}-persistent" for design in DYNAMIC]
    return [
        *grid(design=STATIC, sigma=[0.5, 1.0], true_breaks=[0, 1, 2], **common),
        *grid(design=DYNAMIC, sigma=[0.2, 0.4, 0.6], true_breaks=[0, 1, 2], **common),
        *grid(design=persistent, sigma=[0.2, 0.4, 0.6], **common),
        *grid(
            design=["qian-su-1i", "qian-su-2i"],
            sigma=[0.5, 1.0],
            t=[50, 100, 200],
            n=[100, 200],
            method=BOTH_METHODS,
        ),
    ]


def verdicts(results: pd.DataFrame) -> Iterator[Verdict]:
    near = share_near_printed(pick(results, "right_count", "published"), 0.08)
    yield against_print(
        at_least("published, cells no more than 8 points below the paper", near, 0.95)
    )
    default = pick(results, "right_count")
    small = default[(default["n"] <= 100) & (default["t"] <= 12)]
    plain = small[~small["design"].str.endswith("-persistent")]
    for rows, which in [(small, "all designs"), (plain, "without the persistent designs")]:
        target = f"default, right count with N <= 100 and T <= 12, {which}"
        yield at_least(target, successes(rows).mean(), 0.97, ".2%")
    yield at_least("default, right count over all cells", successes(default).mean(), 0.985)
    yield from without_breaks(results)
    per_cell = results.drop_duplicates("cell")
    minutes = (per_cell["seconds"] * REPS / (per_cell["reps"] + per_cell["failed"])).sum() / 60
    yield at_most(f"minutes for {REPS} replications", minutes, 30, ".1f")


def figure(results: pd.DataFrame) -> Figure:
    """Each cell's frequency of the right count, ours against the paper's."""
    drawing = Figure(figsize=(9, 4.5), layout="constrained")
    panels = drawing.subplots(1, 2, sharex=True, sharey=True)
    for axes, method in zip(panels, BOTH_METHODS, strict=True):
        rows = pick(results, "right_count", method).dropna(subset="printed")
        axes.fill_between(
            [0, 1], [-0.08, 0.92], [0.08, 1.08], color="0.92", label="Within 8 points"
        )
        axes.plot([0, 1], [0, 1], color="0.6", linewidth=0.8)
        dynamic = rows["design"].str.match(r"qian-su-\dd")
        for label, part, colour, marker in [
            ("Static designs", rows[~dynamic], "#0072b2", "o"),
            ("Dynamic designs", rows[dynamic], "#d55e00", "^"),
        ]:
            style = {"color": colour, "marker": marker, "label": label, "linewidths": 0}
            axes.scatter(part["printed"], successes(part), s=18, alpha=0.6, **style)
        axes.set(title=f'method = "{method}"', xlabel="Printed by Qian and Su")
        axes.set(xlim=(0, 1.02), ylim=(0, 1.02))
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("Measured with panelbreaks")
    panels[1].legend(loc="lower right", frameon=False)
    drawing.suptitle("How often the number of breaks is right, one point per cell")
    return drawing
