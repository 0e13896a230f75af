"""Known changes planted in real panels, which keep their own regressors and errors."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

FOLDER = Path(__file__).resolve().parents[2].parent / "shared" / "data" / "planted"

# Three times the median jackknife error of the jump at a known date: a step's, then a pivot's.
SIZES = {
    "cigarettes": (0.13, 0.21),
    "gasoline": (0.082, 0.3),
    "investment": (0.038, 0.097),
    "spanish_firms": (0.028, 0.17),
    "state_output": (0.039, 0.35),
}
SHAPES = ("none", "step", "ramp", "pivot")
Grid = NDArray[np.float64]


@dataclass(frozen=True)
class RealPanel:
    """Regressors by unit, period and variable, and the errors of a fit in first differences."""

    names: list[str]
    x: Grid
    errors: Grid

    @property
    def formula(self) -> str:
        return "y ~ " + " + ".join(self.names)

    def frame(self, y: Grid, **more: Grid) -> pd.DataFrame:
        """Units and periods count from 0."""
        unit, time = np.indices(y.shape)
        columns = {"unit": unit, "time": time, "y": y, **more}
        columns = {name: self.x[..., j] for j, name in enumerate(self.names)} | columns
        return pd.DataFrame({name: values.ravel() for name, values in columns.items()})

    def noise(self, rng: np.random.Generator) -> Grid:
        """The errors with any real break taken out: flipped by unit, or handed out anew."""
        units = len(self.errors)
        if rng.random() < 0.5:
            return self.errors * rng.choice([-1.0, 1.0], (units, 1))
        return self.errors[rng.permutation(units)]

    def date(self, rng: np.random.Generator) -> int:
        """A period from the middle two fifths."""
        periods = self.x.shape[1]
        return int(rng.integers(round(0.3 * periods), round(0.7 * periods) + 1))

    def change(self, shape: str, size: float, date: int) -> Grid:
        """What a change in the first regressor's slope adds to the outcome."""
        x, since = self.x[..., 0], np.arange(self.x.shape[1]) - date
        if shape == "ramp":
            return 1.5 * size * x * np.clip(since + 2, 0, 3) / 3
        level = x[:, [date - 1]] if shape == "pivot" else 0
        return (shape != "none") * size * (x - level) * (since >= 0)

    def finds(self, dates: Any, date: int) -> bool:
        return bool((abs(np.asarray(dates) - date) <= max(2, self.x.shape[1] / 10)).any())


def from_frame(data: pd.DataFrame) -> RealPanel:
    """Takes a balanced panel with the columns `unit`, `time`, `y` and then the regressors."""
    data = data.sort_values(["unit", "time"])
    values = data.iloc[:, 2:].to_numpy(float).reshape(data["unit"].nunique(), -1, data.shape[1] - 2)
    centred = values - values.mean(axis=0)
    changes = np.diff(centred, axis=1).reshape(-1, values.shape[2])
    slopes = np.linalg.lstsq(changes[:, 1:], changes[:, 0], rcond=None)[0]
    errors = centred[..., 0] - centred[..., 1:] @ slopes
    errors -= errors.mean(axis=1, keepdims=True)
    return RealPanel(list(data.columns[3:]), values[..., 1:], errors)


@cache
def read(name: str) -> RealPanel:
    return from_frame(pd.read_csv(FOLDER / f"{name}.csv"))


def size(name: str, shape: str) -> float:
    return SIZES[name][shape == "pivot"]
