"""Columns that repeat each other in single precision are caught by every estimator."""

import numpy as np
import pandas as pd
import pytest

import panelbreaks as pb

UNITS = 100
CALLS = [
    (pb.common_breaks, 8, {}),
    (pb.common_breaks, 8, {"effects": "none"}),
    (pb.grouped_breaks, 8, {"groups": 2}),
    (pb.regrouped_breaks, 8, {"groups": 2}),
    (pb.cce_breaks, 40, {}),
    (pb.effect_breaks, 5, {}),
]


def shares(periods, *, tiny=False, until=None):
    """Shares that move slowly, and sum to one up to a period."""
    rng = np.random.default_rng(0)
    unit, time = np.divmod(np.arange(UNITS * periods), periods)
    values = rng.dirichlet([8, 8, 8], UNITS)[unit] + 1e-3 * rng.normal(size=(len(unit), 3))
    values[:, 2] *= 1e-3 if tiny else 1
    values /= values.sum(axis=1, keepdims=True)
    values[:, 2] += 1e-3 * rng.normal(size=len(unit)) * (time >= (until or periods))
    data = pd.DataFrame(values.astype("float32"), columns=list("abc"))
    return data.assign(unit=unit, time=time, y=rng.normal(size=len(unit)))


@pytest.mark.parametrize("tiny", [False, True])
@pytest.mark.parametrize(("estimator", "periods", "options"), CALLS)
def test_shares_that_sum_to_one_are_refused(estimator, periods, options, tiny):
    with pytest.raises(pb.PanelError, match=r"`c` is (collinear|a linear combination)"):
        estimator("y ~ a + b + c", shares(periods, tiny=tiny), "unit", "time", **options)


@pytest.mark.parametrize(("estimator", "periods", "options"), CALLS[:4])
def test_so_are_those_of_one_regime(estimator, periods, options):
    data = shares(periods, until=4)
    with pytest.raises(pb.PanelError, match=r"too little data or variation.*`c`"):
        estimator("y ~ a + b + c", data, "unit", "time", dates=[4], **options)
