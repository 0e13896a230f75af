"""The estimators. An argument left at None takes the core's default."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal

from panelbreaks._fit import Fit
from panelbreaks._request import estimate

Effects = Literal["twoway", "unit", "time", "none"]
Method = Literal["calibrated", "published"]
Weighting = Literal["2sls", "efficient", "identity"]
Covariance = Literal["jackknife", "cluster", "hetero", "driscoll-kraay", "bootstrap"]
Transform = Literal["difference", "within", "efficient"]
Names = str | Sequence[str]


def common_breaks(
    formula: str,
    data: Any,
    unit: str | None = None,
    time: str | None = None,
    *,
    effects: Effects | None = None,
    method: Method | None = None,
    n_breaks: int | None = None,
    dates: Any = None,
    keep_dates: Any = None,
    alpha: float | None = None,
    conf_level: float | None = None,
    time_step: Any = None,
    min_length: int | None = None,
    max_breaks: int | None = None,
    breaking: Names | None = None,
    intercept_breaks: bool | None = None,
    weighting: Weighting | None = None,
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
    """Finds when the slopes changed, for all units at once (Qian and Su, 2016).

    Args:
        formula: `"y ~ regressors"` or `"y ~ regressors | instruments"`, where the instruments
            include the exogenous regressors. `l(x, k)`, `f(x, k)` and `d(x)` are a lag, a lead and
            a difference within the unit, by period. fixest's `y ~ w | unit + time | x ~ z` is read
            too: it sets `effects`, and makes `"within"` the default `transform`.
        data: A pandas, polars, Arrow or Spark frame with a row per unit and period. Gaps are fine.
        unit: The column that names the units. A (unit, time) MultiIndex makes it optional.
        time: The column of periods: numbers, dates, pandas periods, or text such as `2020Q1`.
        effects: `"twoway"` (the default), `"unit"`, `"time"` or `"none"`.
        method: `"calibrated"` (the default) keeps a break if it passes a test at level `alpha`.
            `"published"` is the paper's own procedure.
        n_breaks: Fixes the number of breaks.
        dates: Fixes the breaks, each as the first period of its new regime.
        keep_dates: Breaks that are known in advance. Others are sought beside them, and `n_breaks`
            and `max_breaks` count both kinds.
        alpha: The chance of reporting a break where there is none: `min(0.05, 10 / rows)`.
        conf_level: The level of intervals and of date sets: 0.95.
        time_step: The length of a period, such as `5` or `"1 year"`: the spacing within units.
        min_length: The fewest periods in a regime: the least that identifies it.
        max_breaks: The most breaks: no cap.
        breaking: The regressors that may break: all. The others keep one slope.
        intercept_breaks: Whether the intercept of `effects="none"` breaks: yes.
        weighting: With instruments: `"2sls"` (the default), `"efficient"` or `"identity"`.
        vcov: `"jackknife"` (the default), `"cluster"`, `"hetero"`, `"driscoll-kraay"`, or
            `"bootstrap"`, which resamples clusters and searches each draw anew.
        cluster: A column of clusters, each holding whole units: the unit. Two columns, of which
            one may be the time, give two-way clustered errors, and the search uses the first.
        weights: A column of analytic weights.
        transform: How unit effects are removed: `"difference"` (the default), `"within"`, or
            `"efficient"`, which is GLS for AR(1) errors with a variance for each unit.
        shifting: Whether each unit's effect changes at the breaks: no.
        averages: Whether each unit has its own loadings on the regressors' cross-section means
            (pooled CCE): no.
        known_factors: Columns that are the same for all units, on which each has its own loading.
        trend: Whether each unit has its own linear trend: no.
        draws: The number of sign flips, which test the breaks with any of these five, or of
            resamples: 999.
        seed: Of any random draws: 0.
        threads: All cores by default. The result does not depend on it.
        progress: Whether to show a bar after a second: on if the session is interactive.

    Returns:
        The fit. Start from its `summary()`, `breaks`, `estimates` and `plot()`.

    Raises:
        PanelError: If the input cannot be used. The message says why, and what to do.

    Example:
        >>> import panelbreaks as pb
        >>> data = pb.simulate_panel("qian-su-4", n=200, t=12, true_breaks=2)
        >>> fit = pb.common_breaks("y ~ x | z", data, "unit", "time")
        >>> fit.breaks["date"].tolist()
        [7, 9]
    """
    return estimate("common_breaks", **locals())


def grouped_breaks(
    formula: str,
    data: Any,
    unit: str | None = None,
    time: str | None = None,
    *,
    groups: int | str | None = None,
    effects: Effects | None = None,
    method: Method | None = None,
    n_breaks: int | None = None,
    dates: Any = None,
    keep_dates: Any = None,
    alpha: float | None = None,
    conf_level: float | None = None,
    time_step: Any = None,
    min_length: int | None = None,
    max_breaks: int | None = None,
    breaking: Names | None = None,
    intercept_breaks: bool | None = None,
    shared: Names | None = None,
    weighting: Weighting | None = None,
    vcov: Covariance | None = None,
    cluster: Names | None = None,
    weights: str | None = None,
    max_groups: int | None = None,
    starts: int | None = None,
    criterion: Literal["mixture", "classification"] | None = None,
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
    """Finds which units belong together, and when each group's slopes changed (Okui and Wang).

    The arguments of `common_breaks` apply within each group.

    Args:
        groups: The number of groups, or a column of known groups. It is chosen by default.
        shared: Regressors with one slope for all groups and periods.
        max_groups: The most groups to try: 6.
        starts: The number of starts in the search for groups: 100.
        criterion: The rule for the number of groups: `"mixture"` (the default), in which each unit
            has its own variance, or `"classification"`, which asks that units can be told apart.
        seed: Of the starts: 0.

    Returns:
        The fit, which also has the tables `groups` and `group_choice`.

    Example:
        >>> import panelbreaks as pb
        >>> data = pb.simulate_panel("groups-2", n=100, t=10)
        >>> fit = pb.grouped_breaks("y ~ x - 1", data, "unit", "time", effects="none")
        >>> fit.groups["group"].nunique()
        2
    """
    return estimate("grouped_breaks", **locals())


def regrouped_breaks(
    formula: str,
    data: Any,
    unit: str | None = None,
    time: str | None = None,
    *,
    groups: int | Sequence[int] | str | None = None,
    effects: Effects | None = None,
    method: Method | None = None,
    n_breaks: int | None = None,
    dates: Any = None,
    keep_dates: Any = None,
    alpha: float | None = None,
    conf_level: float | None = None,
    time_step: Any = None,
    min_length: int | None = None,
    max_breaks: int | None = None,
    weighting: Weighting | None = None,
    vcov: Covariance | None = None,
    cluster: str | None = None,
    weights: str | None = None,
    max_groups: int | None = None,
    starts: int | None = None,
    criterion: Literal["mixture", "classification"] | None = None,
    draws: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Fit:
    """Finds when the slopes changed, and which units changed group then (Wu, 2018).

    The other arguments are those of `common_breaks` and `grouped_breaks`.

    Args:
        groups: The number of groups, or a number for each regime. They are chosen by default.

    Returns:
        The fit, which also has the tables `groups`, `moves` and `group_choice`.

    Example:
        >>> import panelbreaks as pb
        >>> data = pb.simulate_panel("wu-5", n=100, t=10)
        >>> fit = pb.regrouped_breaks("y ~ x - 1", data, "unit", "time", effects="none", groups=3)
        >>> fit.breaks["date"].tolist()
        [5]
    """
    return estimate("regrouped_breaks", **locals())


def cce_breaks(
    formula: str,
    data: Any,
    unit: str | None = None,
    time: str | None = None,
    *,
    method: Method | None = None,
    n_breaks: int | None = None,
    dates: Any = None,
    keep_dates: Any = None,
    alpha: float | None = None,
    conf_level: float | None = None,
    time_step: Any = None,
    min_length: int | None = None,
    max_breaks: int | None = None,
    breaking: Names | None = None,
    averages: bool | None = None,
    dating: Literal["ols", "iv"] | None = None,
    slopes: Literal["by_regime", "whole"] | None = None,
    trim: float | None = None,
    debias: bool | None = None,
    known_factors: Names | None = None,
    trend: bool | None = None,
    cluster: str | None = None,
    weights: str | None = None,
    draws: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Fit:
    """Finds when the slopes changed, where each unit has its own and shocks are shared.

    The method is Baltagi, Feng and Kao's (2019). The other arguments are those of
    `common_breaks`, but `alpha` is 0.05 by default.

    Testing each unit for a break takes 25 periods, and 4 more for each further regressor. In a
    shorter panel, a scan of the pooled slopes chooses the breaks. Where a regime is too short for
    each unit's own regression, the estimates are the pooled CCE slopes. `settings` says which was
    done, under `selection` and `estimates`.

    Args:
        averages: Whether to project on the cross-section averages: True.
        dating: `"ols"` (the default) or `"iv"`: the fit by which breaks are dated.
        slopes: `"by_regime"` (the default) fits each regime apart. `"whole"` projects on the
            averages over the whole sample, as the paper does.
        trim: The share of units cut from each tail of the mean: 0, or 0.1 with instruments where
            `debias` is off.
        debias: Whether to remove the bias of order 1/T that instruments or a lagged outcome
            bring to each unit's slopes: True, unless the method is `"published"`.
        weights: A column of analytic weights. In the mean, a unit has the mean of its rows'.
        draws: The number of sign flips, where the scan chooses the breaks: 999.

    Returns:
        The fit. Unless pooled, its estimates are means over units, whose slopes are in `units`.

    Example:
        >>> import panelbreaks as pb
        >>> data = pb.simulate_panel("bfk-shift", n=200, t=50)
        >>> fit = pb.cce_breaks("y ~ x", data, "unit", "time")
        >>> fit.breaks["date"].tolist()
        [26]
    """
    return estimate("cce_breaks", **locals())


def effect_breaks(
    formula: str,
    data: Any,
    unit: str | None = None,
    time: str | None = None,
    *,
    moments: Names | None = None,
    ma: int | Literal["auto"] | None = None,
    lag: int | None = None,
    factors: int | Literal["auto"] | None = None,
    steps: int | None = None,
    criterion: Literal["bic", "hqic", "sequential"] | None = None,
    max_lags: int | None = None,
    collapse: bool | None = None,
    conf_level: float | None = None,
    time_step: Any = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Fit:
    """Estimates slopes where the unit effects themselves shift, and tests whether they do.

    The method is Kruiniger's (2008). It makes its own instruments, and `l(y)` in the formula makes
    the model dynamic. The other arguments are those of `common_breaks`.

    Args:
        moments: One or more of `"lags"`, `"leads"`, `"first_level"`, `"first_equation"`,
            `"no_break"`, `"outcome_differences"` and `"outcome_levels"`. The default is lags and
            leads, and the outcome's levels in a dynamic model.
        ma: The order of the breaks' moving average, or `"auto"`: 0.
        lag: The delay with which the regressors follow a break: 0.
        factors: A number of factors, counting a constant effect, or `"auto"`. It gives the factor
            fit, whose dates are in `breaks`.
        steps: 2 (the default) or 1 step of GMM, or 0 for the simple IV estimator.
        criterion: The rule behind `"auto"`: `"bic"` (the default), `"hqic"` or `"sequential"`.
        max_lags: The most lags and leads in each moment set: all.
        collapse: Whether to sum the moments over periods: False.

    Returns:
        The fit, which also has a `verdict` and the tables `comparison`, `date_tests`,
        `order_choice`, `factors` and `pi`.

    Example:
        >>> import panelbreaks as pb
        >>> data = pb.simulate_panel("kruiniger-individual", n=2000, t=7)
        >>> fit = pb.effect_breaks("y ~ x1 + x2", data, "unit", "time")
        >>> fit.verdict
        'individual'
    """
    return estimate("effect_breaks", **locals())
