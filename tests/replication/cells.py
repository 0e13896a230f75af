"""The unit of work: one call of `monte_carlo` for one cell."""

from __future__ import annotations

import itertools
from dataclasses import asdict, dataclass, field
from typing import Any

BOTH_METHODS = ["published", "calibrated"]


@dataclass(frozen=True)
class Cell:
    """Arguments of `monte_carlo`. `variant` labels a cell whose `options` leave the paper's."""

    design: str
    n: int
    t: int
    sigma: float | None = None
    true_breaks: int | None = None
    method: str | None = None
    estimator: str | None = None
    options: dict[str, Any] = field(default_factory=dict)
    diagnostics: bool = False
    variant: str = ""

    def arguments(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if name != "variant"}


def grid(**arguments: Any) -> list[Cell]:
    """A cell for every combination of the arguments that are lists."""
    choices = [value if isinstance(value, list) else [value] for value in arguments.values()]
    return [Cell(**dict(zip(arguments, one, strict=True))) for one in itertools.product(*choices)]
