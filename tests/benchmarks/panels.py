"""Seeded panels for the benchmarks: balanced, and sorted by unit and then period."""

import numpy as np
import pandas as pd

INDEX = {"unit": "unit", "time": "time"}


def regressors(count):
    return [f"x{j + 1}" for j in range(count)]


def formula(count):
    return "y ~ " + " + ".join(regressors(count))


def true_dates(t):
    return [t // 3, 2 * t // 3]


def frame(y, x=()):
    """From arrays of units by periods."""
    n, t = y.shape
    columns = {"unit": np.repeat(np.arange(n), t), "time": np.tile(np.arange(t), n), "y": y.ravel()}
    columns |= {name: values.ravel() for name, values in zip(regressors(len(x)), x, strict=True)}
    return pd.DataFrame(columns, copy=False)


def regime_slopes(t, dates):
    """Slopes that go from 1 to 1.5 and back at the dates."""
    return 1 + 0.5 * (np.searchsorted(dates, np.arange(t), side="right") % 2)


def with_slopes(slopes, n, t, p, rng, unit_effects=True):
    """Every regressor has these slopes, by unit and period. The effects enter the regressors."""
    effects = unit_effects * rng.normal(size=(n, 1)) + rng.normal(size=t)
    x = [rng.normal(size=(n, t)) + 0.5 * effects for _ in range(p)]
    return frame(slopes * sum(x) + effects + rng.normal(size=(n, t)), x)


def common(n, t, p):
    """Two breaks in all slopes, with unit and period effects."""
    return with_slopes(regime_slopes(t, true_dates(t)), n, t, p, np.random.default_rng(1))


def true_groups(n):
    return np.arange(n) % 3


def grouped(n, t, p):
    """Three groups, with two breaks, one and none."""
    paths = [regime_slopes(t, true_dates(t)), regime_slopes(t, [t // 2]) - 1, np.full(t, 2.0)]
    return with_slopes(np.array(paths)[true_groups(n)], n, t, p, np.random.default_rng(2))


def grouped_without_breaks(n, t, p):
    """Three groups with slopes 0.5, 1 and 1.5, and no unit effects."""
    slopes = 0.5 + 0.5 * true_groups(n)[:, None]
    return with_slopes(slopes, n, t, p, np.random.default_rng(3), unit_effects=False)


def regrouped(n, t, p):
    """Two groups, whose slopes and members change half way."""
    units = np.arange(n)[:, None]
    slopes = np.where(np.arange(t) < t // 2, units % 2, 2 + units // 2 % 2)
    return with_slopes(slopes, n, t, p, np.random.default_rng(4))


def factor(n, t, p):
    """Each unit has its own slopes, which break half way, and its own loadings on one factor."""
    rng = np.random.default_rng(5)
    shock = rng.normal(size=t)
    x = [rng.normal(1, 0.5, (n, 1)) * shock + rng.normal(size=(n, t)) for _ in range(p)]
    y = sum((regime_slopes(t, [t // 2]) + rng.normal(0, 0.2, (n, 1))) * each for each in x)
    return frame(y + rng.normal(1, 0.5, (n, 1)) * shock + rng.normal(size=(n, t)), x)


def dynamic(n, t):
    """An autoregression with unit effects, less each period's mean."""
    rng = np.random.default_rng(6)
    effect = rng.normal(size=n)
    y = rng.normal(size=(n, t))
    y[:, 0] += 2 * effect
    for period in range(1, t):
        y[:, period] += 0.5 * y[:, period - 1] + effect
    return frame(y - y.mean(axis=0))


def series(t):
    """One unit, whose slope breaks at each quarter of the sample."""
    rng = np.random.default_rng(7)
    x = rng.normal(size=(1, t))
    slopes = regime_slopes(t, [t // 4, t // 2, 3 * t // 4])
    return frame(slopes * x + rng.normal(size=(1, t)), [x])
