"""A whole break search beside one regression."""

from functools import partial

import numpy as np
import panelbreaks as pb

from benchmarks import panels, results, timing

PERIODS = 50
REGRESSORS = 5


def search(data, **options):
    return pb.common_breaks(panels.formula(REGRESSORS), data, **panels.INDEX, **options)


def title(units):
    return f"`common_breaks`, {units * PERIODS // 10**6} million rows"


def require_true_dates(dates):
    results.require(list(dates) == panels.true_dates(PERIODS), f"found the dates {list(dates)}")
    return "finds the true dates"


def beside_pyfixest(units, repeats):
    import pyfixest

    def regression(data, effects="unit + time"):
        return pyfixest.feols(
            f"{panels.formula(REGRESSORS)} | {effects}", data, vcov={"CRV1": "unit"}
        )

    small = panels.common(4000, PERIODS, REGRESSORS)
    data = panels.common(units, PERIODS, REGRESSORS)
    timing.warm_up(partial(regression, small), 0)
    timing.warm_up(partial(search, small), 2)
    timing.warm_up(partial(search, data), 0)
    ours, theirs = timing.in_turn(partial(search, data), partial(regression, data), repeats=repeats)

    # We remove unit effects by differences and pyfixest by means, so only levels can be compared.
    levels = search(small, effects="time", n_breaks=0).coef().to_numpy()
    gap = np.abs(levels - regression(small, "time").coef().to_numpy()).max()
    same = results.agree("slopes without a break", gap, 1e-7)
    answers = f"{require_true_dates(ours.result.breaks['date'])}; {same}"
    yield results.faster(
        title(units), timing.with_jvm(ours), "one pyfixest regression", theirs, 1, answers
    )
