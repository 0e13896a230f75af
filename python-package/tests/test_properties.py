"""Whatever the panel, a call ends in a finite result or a `PanelError`."""

import numpy as np
import pandas as pd
import pytest

import panelbreaks as pb

pytestmark = pytest.mark.filterwarnings("ignore::panelbreaks.PanelWarning")

DRAWS = 80
FUSED = {
    "effects": ["twoway", "unit", "time", "none"],
    "method": ["published"],
    "n_breaks": [0, 1, 2],
    "vcov": ["jackknife", "cluster", "hetero", "driscoll-kraay"],
    "min_length": [1, 2, 3],
}
OPTIONS = {
    "common_breaks": FUSED | {"weights": ["size"], "cluster": ["region"], "breaking": ["x"]},
    "grouped_breaks": FUSED
    | {"groups": [1, 2, 3, "region"], "weights": ["size"], "breaking": ["x"], "shared": ["w"]},
    "regrouped_breaks": FUSED | {"groups": [1, 2, 3]},
    "cce_breaks": {
        "method": ["published"],
        "n_breaks": [0, 1, 2],
        "averages": [False],
        "breaking": ["x"],
    },
    "effect_breaks": {
        "ma": [-1, 1, "auto"],
        "factors": [1, 2, "auto"],
        "steps": [0, 1],
        "collapse": [True],
    },
}
FORMULAS = [
    "y ~ x",
    "y ~ x + w",
    "y ~ x + w - 1",
    "y ~ x + w | z + w",
    "y ~ l(y) + x | l(y, 2) + x",
]
SHAPES = {
    "cce_breaks": ([1, 2, 3, 8, 20], [2, 5, 12, 30, 40]),
    "effect_breaks": ([1, 3, 30, 100, 200], [1, 2, 3, 4, 5, 6]),
}


def random_panel(rng, function):
    units, periods = (
        rng.choice(sizes)
        for sizes in SHAPES.get(function, ([1, 2, 3, 8, 20, 40], [1, 2, 3, 5, 8, 12]))
    )
    unit, time = np.indices((units, periods)).reshape(2, -1)
    z, w, noise, size = rng.normal(size=(4, len(unit)))
    x = z + 0.5 * rng.normal(size=len(unit))
    y = x * (1 + (time > periods / 2)) + w + rng.normal(size=units)[unit] + noise
    columns = {"y": y, "x": x, "w": w, "z": z}
    oddities = [0 * x, 1 + 0 * x, unit, time, x, unit == 0, (time > 2) * (z > 0), x * (unit > 0)]
    if rng.random() < 0.4:
        columns[rng.choice(list(columns))] = oddities[rng.integers(len(oddities))]
    data = pd.DataFrame({name: v * 10 ** rng.uniform(-8, 8) for name, v in columns.items()})
    data = data.mask(rng.random(data.shape) < rng.choice([0, 0, 0.05]))
    data = data.assign(unit=unit, time=time, size=np.maximum(size + 2, 0), region=unit % 3)
    return data[rng.random(len(data)) >= rng.choice([0, 0, 0.1, 0.5])]


def random_call(function, seed):
    rng = np.random.default_rng(seed)
    data, formula = random_panel(rng, function), rng.choice(FORMULAS)
    options = {
        name: values[rng.integers(len(values))]
        for name, values in OPTIONS[function].items()
        if rng.random() < 0.35
    }
    if "grouped" in function:
        options |= {"starts": 5, "max_groups": 3}
    if function == "effect_breaks":
        formula = formula.partition(" |")[0]
    return str(formula), data, options


def check_finite(fit, data):
    estimates = fit.estimates
    assert len(estimates)
    assert not np.isinf(estimates[["estimate", "std_error"]]).any(axis=None)
    assert np.isfinite(estimates["estimate"]).any()
    assert fit.notes or estimates[["estimate", "std_error"]].notna().all(axis=None)
    assert not (estimates["std_error"] < 0).any()
    for table in (estimates, fit.breaks, fit.tests):
        assert table["p_value"].dropna().between(0, 1).all()
    used = fit.fitted().notna()
    assert used.any()
    size = 1e-6 * max(data["y"].abs().max(), fit.fitted().abs().max())
    np.testing.assert_allclose((fit.fitted() + fit.residuals())[used], data["y"][used], atol=size)
    np.testing.assert_allclose(fit.predict(data)[used], fit.fitted()[used], atol=size)
    assert "NaN" not in fit.summary()


@pytest.mark.parametrize("function", OPTIONS)
def test_random_panels_end_in_a_result_or_a_clear_error(function):
    fitted = 0
    for seed in range(DRAWS):
        formula, data, options = random_call(function, seed)
        try:
            check_finite(getattr(pb, function)(formula, data, "unit", "time", **options), data)
            fitted += 1
        except pb.PanelError:
            continue
        except Exception as error:
            raise AssertionError(f"seed {seed}: {formula}, {options}") from error
    assert fitted >= DRAWS / 5
