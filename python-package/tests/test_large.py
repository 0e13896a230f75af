"""Panels large enough to be read in several blocks, and for the groups to be screened."""

import numpy as np
import pandas as pd
import pytest

import panelbreaks as pb

OPTIONS = {
    "common_breaks": {},
    "grouped_breaks": {"groups": 2, "starts": 10},
    "regrouped_breaks": {"groups": 2, "starts": 10, "n_breaks": 1},
    "cce_breaks": {"n_breaks": 1},
    "effect_breaks": {"max_lags": 2},
}


@pytest.fixture(scope="module")
def large():
    units, periods = 5000, 16
    rng = np.random.default_rng(0)
    unit, time = np.divmod(np.arange(units * periods), periods)
    x = rng.normal(size=unit.size) + rng.normal(size=periods)[time]
    slope = 1 + 3 * (unit % 3 == 0) + 2 * (time >= periods // 2)
    y = slope * x + rng.normal(size=units)[unit] + rng.normal(size=unit.size)
    frame = pd.DataFrame({"unit": unit, "time": time, "x": x, "y": y})
    return frame[rng.random(unit.size) > 0.02]


@pytest.mark.filterwarnings("ignore::panelbreaks.PanelWarning")
@pytest.mark.parametrize("name", OPTIONS)
def test_the_order_of_rows_and_the_threads_change_nothing(large, name):
    estimator = getattr(pb, name)
    shuffled = large.sample(frac=1, random_state=1)
    fit = estimator("y ~ x", large, "unit", "time", threads=1, **OPTIONS[name])
    other = estimator("y ~ x", shuffled, "unit", "time", threads=3, **OPTIONS[name])
    assert other.estimates.equals(fit.estimates)
    assert other.tests.equals(fit.tests)
    np.testing.assert_allclose(other.residuals().sort_index(), fit.residuals(), atol=1e-10)

    used = fit.residuals().notna()
    assert used.mean() > 0.9
    predicted = fit.predict(large)[used]
    np.testing.assert_allclose(large["y"][used] - predicted, fit.residuals()[used], atol=1e-8)
