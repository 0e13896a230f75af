"""Bai and Perron's tests for breaks, in a panel or one series."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal

from panelbreaks._estimators import Effects, Method, Names
from panelbreaks._fit import Fit
from panelbreaks._request import estimate

TestCovariance = Literal["hetero", "classical", "hac", "cluster", "pesaran", "driscoll-kraay"]


def break_tests(
    formula: str,
    data: Any,
    unit: str | None = None,
    time: str | None = None,
    *,
    effects: Effects | None = None,
    method: Method | None = None,
    trimming: float | None = None,
    vcov: TestCovariance | None = None,
    max_breaks: int | None = None,
    n_breaks: int | None = None,
    dates: Any = None,
    between: Sequence[Any] | None = None,
    breaking: Names | None = None,
    intercept_breaks: bool | None = None,
    shifting: bool | None = None,
    averages: bool | Names | None = None,
    known_factors: Names | None = None,
    trend: bool | None = None,
    cluster: str | None = None,
    weights: str | None = None,
    alpha: float | None = None,
    draws: int | None = None,
    conf_level: float | None = None,
    time_step: Any = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Fit:
    """Bai and Perron's supF, UDmax, WDmax and F(l+1|l) tests, as Stata's xtbreak tabulates them.

    Arguments that are not described here are those of `common_breaks`.

    Args:
        formula: `"y ~ regressors"`, without instruments.
        unit: The column that names the units. Leave it out for one series.
        effects: `"twoway"` by default, `"unit"` when published, and `"none"` for one series. Unit
            effects go by the within transform.
        method: `"calibrated"` (the default) decides by sign flips. `"published"` follows xtbreak's
            rules, and decides by the asymptotic tables.
        trimming: The shortest regime, as a share of the periods: 0.15.
        vcov: `"hetero"` (the default), `"classical"` (the default when published), `"hac"`,
            `"cluster"`, `"pesaran"` or `"driscoll-kraay"`.
        max_breaks: The most breaks to test for: `floor(1 / trimming) - 1`, and at most 19.
        n_breaks: Fixes the number of breaks in the fit. The tests are the same.
        dates: Fixes the breaks of the fit, and adds their joint `chow` test to `tests`.
        between: The first and the last date at which a break is sought: the whole sample.
        intercept_breaks: Whether the intercept breaks, under `effects="none"`: yes.
        averages: True for each unit's own loadings on the regressors' cross-section means, or the
            names of the regressors to average: none.
        cluster: A column of clusters, whose signs are flipped together: the unit.
        alpha: The level of each test in the sequence: 0.05.
        draws: The number of sign flips: 999. With 0, the tables decide.

    Returns:
        The fit at the number of breaks that the sequence finds, with the tables `sup_f`,
        `sequential` and `double_max`. `plot("scan")` draws the statistic by date.

    Example:
        >>> import panelbreaks as pb
        >>> data = pb.simulate_panel("qian-su-1", n=100, t=12, true_breaks=1)
        >>> fit = pb.break_tests("y ~ x", data, "unit", "time", max_breaks=2)
        >>> fit.sup_f["n_breaks"].tolist(), fit.breaks["date"].tolist()
        ([1, 2], [7])
    """
    return estimate("break_tests", **locals())
