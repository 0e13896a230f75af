"""Cells that a study draws and scores itself, in the form that `monte_carlo` gives."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from replication.cells import Cell

# One replication's scores by metric. A metric that does not apply to it is left out.
Draw = Callable[[Cell, np.random.Generator], Mapping[str, float]]


def frequencies(draw: Draw, cell: Cell, reps: int, seed: int) -> pd.DataFrame:
    """Each metric's share of the replications that have it."""
    key = zlib.crc32(repr(cell).encode())
    scores = pd.DataFrame(draw(cell, np.random.default_rng([seed, key, r])) for r in range(reps))
    shares, counts = scores.astype(float).mean(), scores.count()
    spreads = scores.astype(float).std(ddof=0)
    table = pd.DataFrame({"value": shares, "mc_error": spreads / np.sqrt(counts), "reps": counts})
    fixed = ("design", "method", "estimator", "n", "t", "sigma", "true_breaks")
    table = table.rename_axis("metric").reset_index()
    table = table.assign(failed=0, group=None, **{name: getattr(cell, name) for name in fixed})
    table.attrs["notes"] = []
    return table
