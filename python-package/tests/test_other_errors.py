"""Two-way clusters against a dense version and linearmodels, and the data behind `with_vcov`."""

import pickle

import numpy as np
import pandas as pd
import pytest
from case_data import data_set
from linearmodels import PanelOLS

import panelbreaks as pb

pytestmark = pytest.mark.filterwarnings("ignore::panelbreaks.PanelWarning")

DATE = 16
EDITS = [
    {"set": "x", "to": "x + noise(13, time) * noise(14, unit)"},
    {"set": "y", "to": "y + noise(13, time) * noise(14, unit) + noise(15, time) * w"},
    {"set": "z", "to": "x + noise(16)"},
    {"set": "size", "to": "exp(0.5 * noise(6))"},
    {"set": "region", "to": "1 + mod(unit, 11)"},
    {"set": "trade", "to": "floor(unit / 3)"},
    {"keep": "noise(11) < 1.2"},
]


@pytest.fixture
def data():
    return data_set("long", EDITS).reset_index(drop=True)


def by_regime(rows, names):
    late = rows["time"] >= DATE
    return pd.DataFrame({f"{n}.r{r + 1}": rows[n] * (late == r) for r in (0, 1) for n in names})


def two_way(data, ways, effects, transform=None, instrumented=False):
    """Each way's sandwich less their intersection's, with a dummy for each effect."""
    x = by_regime(data, ["x", "w"])
    z, y, rows = by_regime(data, ["z", "w"]) if instrumented else x, data["y"], data
    dummies = [] if effects == "none" else ["time"] if transform is None else ["time", "unit"]
    if effects == "twoway" and transform is None:
        paired = (data["unit"].diff() == 0) & (data["time"].diff() == 1)
        x, z, y, rows = x.diff()[paired], z.diff()[paired], y.diff()[paired], data[paired]
    others = [pd.get_dummies(rows[name], dtype=float) for name in dummies]
    root = np.sqrt(rows[["size"]].to_numpy())
    absorbed = root * np.column_stack(others or [np.ones(len(rows))])
    x, z, y = (root * part.to_numpy().reshape(len(rows), -1) for part in (x, z, y))
    x, z, y = (part - absorbed @ np.linalg.lstsq(absorbed, part)[0] for part in (x, z, y))
    estimator = np.linalg.solve(z.T @ x, z.T)
    influences = pd.DataFrame(estimator.T * (y - x @ estimator @ y), index=rows.index)

    def sandwich(names):
        sums = influences.groupby([rows[name] for name in names]).sum().to_numpy()
        return sums.T @ sums

    return sandwich(ways[:1]) + sandwich(ways[1:]) - sandwich(ways)


def mended(covariance):
    values, vectors = np.linalg.eigh(covariance)
    return vectors * values.clip(min=0) @ vectors.T


def fit_at_date(data, formula="y ~ x + w", **options):
    return pb.common_breaks(formula, data, "unit", "time", dates=DATE, weights="size", **options)


@pytest.mark.parametrize("ways", [["unit", "time"], ["time", "region"], ["region", "trade"]])
@pytest.mark.parametrize(
    ("effects", "transform"), [("twoway", None), ("time", None), ("twoway", "within")]
)
def test_two_ways_equal_the_dense_version(data, ways, effects, transform):
    fit = fit_at_date(data, effects=effects, transform=transform, cluster=ways)
    expected = mended(two_way(data, ways, effects, transform))
    np.testing.assert_allclose(fit.vcov(), expected, rtol=1e-6, atol=1e-11)
    jump = np.array([-1, 0, 1, 0])
    assert fit.changes["std_error"][0] == pytest.approx(np.sqrt(jump @ expected @ jump))


def test_two_ways_with_instruments(data):
    ways = ["region", "time"]
    fit = fit_at_date(data, "y ~ w | unit + time | x ~ z", cluster=ways)
    expected = mended(two_way(data, ways, "twoway", "within", instrumented=True))
    np.testing.assert_allclose(fit.vcov(), expected, rtol=1e-6, atol=1e-11)


def test_two_ways_with_instruments_in_levels(data):
    data["z"] += 1
    fit = fit_at_date(data, "y ~ x + w | z + w", effects="time", cluster=["region", "time"])
    expected = mended(two_way(data, ["region", "time"], "time", instrumented=True))
    np.testing.assert_allclose(fit.vcov(), expected, rtol=1e-6, atol=1e-11)


def test_two_ways_equal_linearmodels(data):
    rows = data.set_index(["unit", "time"], drop=False)
    peer = PanelOLS(rows["y"], by_regime(rows, ["x", "w"]), entity_effects=True, time_effects=True)
    options = {"debiased": False, "auto_df": False, "count_effects": False}
    result = peer.fit(cov_type="clustered", cluster_entity=True, cluster_time=True, **options)
    fit = pb.common_breaks(
        "y ~ x + w | unit + time", data, "unit", "time", dates=DATE, cluster=["unit", "time"]
    )
    np.testing.assert_allclose(fit.coef(), result.params, rtol=1e-8)
    np.testing.assert_allclose(fit.vcov(), mended(result.cov.to_numpy()), rtol=1e-6, atol=1e-11)


def test_an_intercept_that_does_not_break_equals_least_squares(data):
    fit = fit_at_date(data, effects="none", intercept_breaks=False, cluster=["unit", "time"])
    root = np.sqrt(data[["size"]].to_numpy())
    x = by_regime(data, ["x", "w"]).assign(**{"(Intercept)": 1.0})
    expected = np.linalg.lstsq(root * x.to_numpy(), root[:, 0] * data["y"])[0]
    assert list(fit.coef().index) == list(x.columns)
    np.testing.assert_allclose(fit.coef(), expected, rtol=1e-9)


@pytest.mark.parametrize("column", ["y", "x", "size", "region"])
def test_a_frame_that_was_changed_since_is_refused(data, column):
    fit = fit_at_date(data, cluster="region")
    data.loc[data["unit"] == 4, column] *= 2
    with pytest.raises(pb.PanelError, match="not those that were fitted"):
        fit.with_vcov("cluster")


def test_a_stored_fit_needs_its_data_in_any_order(data, tmp_path):
    fit = pb.find_breaks("y ~ x + np.exp(w)", data, "unit", "time", weights="size")
    pb.save_fit(fit, tmp_path / "fit.json")
    expected = fit.with_vcov(cluster="region")
    for stored in (pb.load_fit(tmp_path / "fit.json"), pickle.loads(pickle.dumps(fit))):
        with pytest.raises(pb.PanelError, match="data=data"):
            stored.with_vcov(cluster="region")
        again = stored.with_vcov(cluster="region", data=data.iloc[::-1])
        pd.testing.assert_frame_equal(again.estimates, expected.estimates)
        pd.testing.assert_frame_equal(again.scan, fit.scan)


def test_errors_can_be_changed_back(data):
    fit = pb.common_breaks("y ~ x + w", data, "unit", "time")
    back = fit.with_vcov(cluster=["region", "time"]).with_vcov("hetero")
    back = back.with_vcov("jackknife", "unit")
    pd.testing.assert_frame_equal(back.estimates, fit.estimates)
    pd.testing.assert_frame_equal(back.breaks, fit.breaks)
    assert not any("hetero" in note for note in back.notes)


@pytest.mark.parametrize("effects", ["unit", "twoway"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"cluster": ["unit", "time"]},
        {"transform": "within"},
        {"transform": "within", "cluster": ["region", "trade"]},
        {"transform": "efficient"},
    ],
)
def test_a_constant_regressor_equals_its_product_with_the_later_regime(data, effects, options):
    data["school"] = 12 + np.sin(data["unit"])
    data["later"] = data["school"] * (data["time"] >= DATE)
    fit = fit_at_date(data, "y ~ x + school", effects=effects, **options)
    written = fit_at_date(data, "y ~ x + later", effects=effects, breaking="x", **options)
    figures = ["estimate", "std_error"]
    expected = written.estimates[figures].to_numpy()
    np.testing.assert_allclose(fit.estimates[figures].iloc[[0, 2, 3]], expected, rtol=1e-6)
    np.testing.assert_allclose(fit.changes[figures].iloc[1], expected[2], rtol=1e-6)
    np.testing.assert_allclose(fit.fitted(), written.fitted(), rtol=1e-6)


def test_a_constant_regressor_beside_instruments(data):
    data["school"] = 12 + np.sin(data["unit"])
    data["later"] = data["school"] * (data["time"] >= DATE)
    fit = fit_at_date(data, "y ~ school | unit + time | x ~ z", vcov="cluster")
    written = fit_at_date(data, "y ~ later | unit + time | x ~ z", breaking="x", vcov="cluster")
    np.testing.assert_allclose(fit.vcov().iloc[3, 3], written.vcov().iloc[2, 2], rtol=1e-6)
    np.testing.assert_allclose(fit.coef().dropna(), written.coef(), rtol=1e-6)


def test_a_jump_that_barely_passed_keeps_its_wider_interval():
    data = data_set("no_break", [{"set": "y", "to": "y + 0.13 * x", "where": "time >= 5"}])
    fit = pb.find_breaks("y ~ x", data.assign(y=data["y"] + 0.5 * data["w"]), "unit", "time")

    def lopsidedness(changes):
        low, high = (abs(changes[end] - changes["estimate"]) for end in ("conf_low", "conf_high"))
        return (low / high).item()

    assert lopsidedness(fit.changes) > 1.01
    other = fit.with_vcov("cluster").changes
    assert other["std_error"].item() != fit.changes["std_error"].item()
    assert lopsidedness(other) == pytest.approx(lopsidedness(fit.changes))
