"""The search for groups, beside groupedpaneldatamodels and at scale."""

from functools import partial

import numpy as np
import pandas as pd
import panelbreaks as pb

from benchmarks import panels, results, timing
from benchmarks.places import NO_REAL_PANELS, REAL_PANELS

STARTS = 100


def beside_peer(job, data, unit, time, outcome, regressors, groups):
    """Each group has its own slopes and period effects, and no break: the model that both fit."""
    from groupedpaneldatamodels import GroupedFixedEffects

    formula = f"{outcome} ~ {' + '.join(regressors)}"
    options = {"effects": "time", "n_breaks": 0, "groups": groups, "starts": STARTS}
    ours = partial(pb.grouped_breaks, formula, data, unit, time, **options)
    ordered = data.sort_values([unit, time])
    y, x = (
        np.ascontiguousarray(ordered[names]).reshape(data[unit].nunique(), -1, len(names))
        for names in ([outcome], regressors)
    )

    def peer(count):
        """Without its standard errors, whose loops in Python would swamp its search."""
        np.random.seed(0)  # The peer draws its starts from numpy's global generator.
        model = GroupedFixedEffects(y, x, groups, disable_analytical_se=True)
        return model.fit(gfe_iterations=count)

    timing.warm_up(partial(peer, 1), 0)
    (theirs,) = timing.in_turn(partial(peer, STARTS), repeats=1)
    timing.warm_up(ours, 5)
    (own,) = timing.in_turn(ours, repeats=21)
    own_squares = np.nansum(own.result.residuals() ** 2)
    peer_squares = np.sum(theirs.result.resid**2)
    answers = f"sum of squares {own_squares:.4f} against {peer_squares:.4f}"
    results.require(own_squares <= peer_squares * (1 + 1e-9), answers)
    own = timing.with_jvm(own)
    job = f"`grouped_breaks`, {job}, {groups} groups, {STARTS} starts"
    yield results.faster(job, own, "groupedpaneldatamodels", theirs, 30, answers)


def democracy():
    path = REAL_PANELS / "democracy.csv"
    if not path.exists():
        yield results.skipped("`grouped_breaks`, democracy", NO_REAL_PANELS)
        return
    data = pd.read_csv(path)
    model = ("democracy", ["lag_democracy", "lag_income"])
    yield from beside_peer("democracy", data, "country", "year", *model, groups=4)


def simulated():
    data = panels.grouped_without_breaks(2000, 20, 3)
    model = ("y", panels.regressors(3))
    yield from beside_peer("N = 2,000, T = 20", data, "unit", "time", *model, groups=3)


def number_chosen(units=100_000):
    fit = partial(
        pb.grouped_breaks, panels.formula(3), panels.grouped(units, 20, 3), **panels.INDEX
    )
    timing.warm_up(fit, 5)
    ours, given = timing.in_turn(fit, partial(fit, groups=3), repeats=3)
    found = ours.result.groups.sort_values("unit")["group"].to_numpy()
    counts = pd.crosstab(found, panels.true_groups(units))
    results.require(len(counts) == 3, f"chose {len(counts)} groups, not 3")
    answers = f"chooses the true 3, with {counts.max(axis=1).sum() / units:.1%} of units right"
    job = f"`grouped_breaks`, N = {units:,}, T = 20, p = 3, the number of groups chosen"
    yield results.longer(
        job, timing.time_only(ours), "3 given", timing.time_only(given), 4, answers
    )
