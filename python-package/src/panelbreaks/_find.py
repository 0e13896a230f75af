"""The place to start: did anything change, when, and in what way?"""

from __future__ import annotations

from typing import Any, Literal

from panelbreaks._estimators import Covariance, Names, Transform
from panelbreaks._fit import Fit
from panelbreaks._request import estimate


def find_breaks(
    formula: str,
    data: Any,
    unit: str | None = None,
    time: str | None = None,
    *,
    effects: Literal["twoway", "unit"] | None = None,
    n_breaks: int | None = None,
    keep_dates: Any = None,
    alpha: float | None = None,
    conf_level: float | None = None,
    time_step: Any = None,
    min_length: int | None = None,
    max_breaks: int | None = None,
    breaking: Names | None = None,
    vcov: Covariance | None = None,
    cluster: Names | None = None,
    weights: str | None = None,
    transform: Transform | None = None,
    shifting: bool | None = None,
    averages: bool | None = None,
    known_factors: Names | None = None,
    trend: bool | None = None,
    draws: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Fit:
    """Finds out whether the slopes changed, when, and in what way.

    No one way of removing unit effects sees every change. This scans several views of the panel,
    pays for that in one p-value from sign flips, and reports the view in which a break stands out
    most. Arguments that are not described here are those of `common_breaks`.

    Args:
        effects: `"twoway"` (the default) or `"unit"`.
        alpha: The chance of reporting a break where there is none: 0.05.
        max_breaks: The most breaks. By default the search stops at 20, with a warning.
        transform: Scans only `"efficient"`, `"within"` or `"difference"`: all three.
        shifting: Scans only views whose unit effects do, or do not, change at the breaks: both.
        draws: The number of sign flips: 999.

    Returns:
        The fit in the view that `settings` names. `views` has what each view saw, `comparison` each
        one's jumps, and `detectable` the smallest jumps that could have been seen. `plot("scan")`
        draws the evidence by date.

    Example:
        >>> import panelbreaks as pb
        >>> data = pb.simulate_panel("qian-su-1", n=100, t=12, true_breaks=1)
        >>> fit = pb.find_breaks("y ~ x", data, "unit", "time")
        >>> fit.breaks["date"].tolist()
        [7]
    """
    return estimate("find_breaks", **locals())
