"""Each row's regime, long-run effects, and predictions past the last period effect."""

import numpy as np
import pandas as pd
import pytest
from case_data import CHECKOUT

import panelbreaks as pb

pytestmark = pytest.mark.filterwarnings("ignore:(?!The outcome does not):panelbreaks.PanelWarning")


def test_a_row_lies_within_its_regime_of_its_group(each_estimator):
    fit, data = each_estimator
    rows = data[["unit", "time"]].assign(regime=fit.regimes())
    if fit.estimator == "effect_breaks":
        passed = sum(data["time"] >= date for date in fit.breaks["date"])
        assert list(rows["regime"]) == list(1 + passed)
        return
    rows = rows.merge(fit.groups) if hasattr(fit, "groups") else rows.assign(group=1)
    rows = rows.merge(fit.estimates.query("variable == 'x'"), on=["group", "regime"])
    assert len(rows) == len(data)
    assert rows["time"].between(rows["start"], rows["end"]).all()


def test_unused_rows_have_a_regime_if_they_have_a_period(panel):
    data = panel.sample(frac=1, random_state=1).astype({"time": float})
    data.loc[data.index[0], "time"] = data.loc[data.index[1], "y"] = np.nan
    regimes = pb.common_breaks("y ~ x", data, "unit", "time", dates=5).regimes()
    assert regimes.index.equals(data.index)
    assert regimes.iloc[0] is pd.NA
    assert list(regimes.iloc[1:]) == list(1 + (data["time"].iloc[1:] >= 5))


def dynamic(persistence=(0.5, 0.3)):
    rng = np.random.default_rng(1)
    x, y = rng.uniform(1, 2, (2, 12, 80))
    for t in range(1, 12):
        y[t] = persistence[t >= 6] * y[t - 1] + x[t] + 0.5 * x[t - 1] + rng.normal(0, 0.1, 80)
    time, unit = np.indices(x.shape).reshape(2, -1)
    return pd.DataFrame({"unit": unit, "time": time, "x": x.ravel(), "y": y.ravel()})


def fitted(formula, data=None, **options):
    data = dynamic() if data is None else data
    return pb.common_breaks(formula, data, "unit", "time", effects="none", dates=6, **options)


def numerically(function, fit):
    """A function of the coefficients, and its standard error by finite differences."""
    b = fit.coef()
    slopes = np.array([function(b + h) - function(b - h) for h in 1e-6 * np.eye(len(b))]) / 2e-6
    return [function(b), np.sqrt(slopes @ fit.vcov().to_numpy() @ slopes)]


@pytest.mark.parametrize("breaking", [None, "x", "l(y)"])
def test_effects_and_changes_follow_the_delta_method(breaking):
    fit = fitted("y ~ l(y) + l(y, 2) + x + l(x)", breaking=breaking)

    def effect(b, regime):
        own = {name: b.get(f"{name}.r{regime}", b.get(name)) for name in fit.estimates["variable"]}
        return (own["x"] + own["l(x)"]) / (1 - own["l(y)"] - own["l(y, 2)"])

    table = fit.long_run()
    assert table[["regime", "start", "variable"]].to_numpy().tolist() == [[1, 2, "x"], [2, 6, "x"]]
    expected = [numerically(lambda b, regime=regime: effect(b, regime), fit) for regime in (1, 2)]
    np.testing.assert_allclose(table[["estimate", "std_error"]], expected, rtol=1e-6)
    np.testing.assert_allclose(table["estimate"], [3, 1.5 / 0.7], rtol=0.25 if breaking else 0.05)
    change = numerically(lambda b: effect(b, 2) - effect(b, 1), fit)
    np.testing.assert_allclose(table.loc[1, ["change", "change_std_error"]].tolist(), change, 1e-5)
    assert np.isnan(table["change"][0])


@pytest.mark.parametrize(
    "formula",
    [
        "d(log(y)) ~ l(log(y)) + d(log(x)) + l(log(x))",
        "log(y) ~ log(l(y)) + log(x) + log(l(x))",
        "I(log(y)) ~ l(log(y), 1) + l(log(x), [0, 1])",
    ],
)
def test_one_model_has_one_long_run_however_it_is_written(formula, tmp_path):
    plain = fitted("log(y) ~ l(log(y)) + log(x) + l(log(x))").long_run()
    pb.save_fit(fitted(formula), tmp_path / "fit.json")
    pd.testing.assert_frame_equal(pb.load_fit(tmp_path / "fit.json").long_run(), plain, rtol=1e-6)


def test_a_model_in_differences_gives_the_effect_on_the_difference():
    fit = fitted("d(y) ~ l(d(y)) + d(x) + d(x, 2)")
    b, last = fit.coef(), fit.long_run().iloc[-1]
    assert (last["outcome"], last["variable"]) == ("d(y)", "d(x)")
    expected = (b["d(x).r2"] + 2 * b["d(x, 2).r2"]) / (1 - b["l(d(y)).r2"])
    assert last["estimate"] == pytest.approx(expected)


def test_a_shared_slope_has_a_long_run_in_each_group():
    options = {"groups": "half", "shared": "x", "effects": "time", "n_breaks": 0}
    data = dynamic().eval("half = unit % 2")
    fit = pb.grouped_breaks("y ~ l(y) + x", data, "unit", "time", **options)
    lags = fit.estimates.query("variable == 'l(y)'")
    assert list(fit.long_run()["group"]) == list(lags["group"]) == [0, 1]
    np.testing.assert_allclose(fit.long_run()["estimate"], fit.coef()["x"] / (1 - lags["estimate"]))


@pytest.mark.parametrize("persistence", [1.2, -1.2])
def test_a_regime_that_does_not_settle_is_blank(persistence):
    fit = fitted("y ~ l(y) + x + l(x)", dynamic((0.5, persistence)))
    with pytest.warns(pb.PanelWarning, match="does not settle in 6 to 11:"):
        table = fit.long_run()
    assert table[["estimate", "std_error"]].isna().to_numpy().tolist() == [[0, 0], [1, 1]]


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("y ~ x", "no lags"),
        ("y ~ l(y)", "no regressor but"),
        ("y ~ l(y) + l(y):x", r"`l\(y\):x` holds the outcome's past"),
        ("I(y - l(y)) ~ l(y) + x", r"`l\(y\)` holds the outcome's past"),
    ],
)
def test_a_model_without_one_long_run_is_refused(formula, message):
    with pytest.raises(pb.PanelError, match=message):
        fitted(formula).long_run()


def test_a_fit_without_a_record_of_its_lags_says_so():
    fit = pb.load_fit(CHECKOUT / "tests" / "saved" / "format-1-common_breaks.json")
    with pytest.raises(pb.PanelError, match="Fit the model again"):
        fit.long_run()


def test_a_later_period_takes_the_last_effect_and_any_step_given(each_estimator):
    fit, data = each_estimator
    last = data[data["time"] == data["time"].max()]
    both = pd.concat([last, last.assign(time=last["time"] + 2)]).assign(step=0.25)
    now = fit.fitted()[last.index]
    for given, step in (("last", 0), (-1.5, -1.5), ("step", 0.25)):
        np.testing.assert_allclose(fit.predict(both, given), [*now, *(now + step)])
    with pytest.warns(pb.PanelWarning, match="give `period_effect`"):
        assert fit.predict(both).isna().sum() == len(last)
    with pytest.warns(pb.PanelWarning, match="a period that the fit has no estimates for"):
        assert fit.predict(last.assign(time=-3), "last").isna().all()


def test_a_period_effect_that_cannot_be_used_is_refused(fit, panel):
    with pytest.raises(pb.PanelError, match='must be "last", a number or a column'):
        fit.predict(panel, "mean")
    with pytest.raises(pb.PanelError, match="at their last values"):
        pb.common_breaks("y ~ x", panel, "unit", "time", trend=True).predict(panel, "last")
    with pytest.raises(pb.PanelError, match="has no period effects"):
        pb.common_breaks("y ~ x", panel, "unit", "time", effects="unit").predict(panel, "last")
