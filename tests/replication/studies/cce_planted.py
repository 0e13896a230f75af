"""`cce_breaks` on five real panels, with no break and with a planted one."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd
import panelbreaks as pb

from replication import planted_panels
from replication.cells import Cell
from replication.studies.planted import cell, pooled, rows_of
from replication.verdicts import Verdict, at_most

REPS = 300


def cells() -> list[Cell]:
    return [cell(name, shape) for shape in ("none", "pivot") for name in planted_panels.SIZES]


def draw(cell: Cell, rng: np.random.Generator) -> dict[str, bool]:
    panel = planted_panels.read(cell.design)
    date = panel.date(rng)
    change = panel.change(cell.variant, planted_panels.size(cell.design, cell.variant), date)
    data = panel.frame(panel.noise(rng) + change)
    fit = pb.cce_breaks(panel.formula, data, "unit", "time", seed=int(rng.integers(2**31)))
    if cell.variant == "none":
        return {"false_alarm": len(fit.breaks) > 0}
    return {"found": panel.finds(fit.breaks["date"], date)}


def verdicts(results: pd.DataFrame) -> Iterator[Verdict]:
    yield at_most("false alarms, on average", pooled(rows_of(results, "none", "false_alarm")), 0.08)
