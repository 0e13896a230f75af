"""Fits at given dates, against dummy-variable regressions and linearmodels, on panels with gaps."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from case_data import data_set
from linearmodels import IV2SLS, FirstDifferenceOLS, PanelOLS

import panelbreaks as pb

pytestmark = pytest.mark.filterwarnings("ignore::panelbreaks.PanelWarning")

EFFECTS = ["none", "time", "unit", "twoway"]
DATES = [8, 16]
GAPS = [
    {"keep": "time <= 22"},
    {"set": "size", "to": "exp(0.5 * noise(6))"},
    {"set": "region", "to": "1 + mod(unit, 16)"},
    {"keep": "noise(11) < 1.2"},
    {"keep": "(unit > 4) | (time > 6)"},
    {"blank": "w", "where": "noise(12) > 1.8"},
]


@dataclass
class Dummies:
    """The model written out: a column for each term and a dummy for each period effect."""

    rows: pd.DataFrame
    y: pd.Series
    x: pd.DataFrame
    terms: list
    weights: pd.Series

    @classmethod
    def of(cls, data, effects, breaking=("x", "w"), weights=None):
        rows = data.dropna().set_index(["unit", "time"], drop=False).rename_axis(["i", "t"])
        regime = 1 + np.searchsorted(DATES, rows["time"], side="right")
        variables = {"(Intercept)": 1.0} if effects == "none" else {}
        variables |= {name: rows[name] for name in ("x", "w")}
        x = pd.DataFrame(index=rows.index)
        for name, values in variables.items():
            if name in ("(Intercept)", *breaking):
                x = x.assign(**{f"{name}.r{r}": values * (regime == r) for r in (1, 2, 3)})
            else:
                x[name] = values
        terms, y = list(x), rows["y"]
        if effects in ("unit", "twoway"):
            before = pd.MultiIndex.from_arrays([rows["unit"], rows["time"] - 1])
            y = (y - y.reindex(before).to_numpy()).dropna()
            x = (x - x.reindex(before).to_numpy()).dropna()
            rows = rows.loc[y.index]
        if effects in ("time", "twoway"):
            x = x.join(pd.get_dummies(rows["time"], dtype=float).add_prefix("period"))
        return cls(rows, y, x, terms, rows[weights] if weights else pd.Series(1.0, rows.index))

    def solve(self, keep=slice(None)):
        root = np.sqrt(self.weights.to_numpy())
        x, y = self.x.to_numpy() * root[:, None], self.y.to_numpy() * root
        return np.linalg.lstsq(x[keep], y[keep], rcond=None)[0]

    def covariance(self, kind, cluster):
        labels, estimate = self.rows[cluster].to_numpy(), self.solve()
        if kind == "jackknife":
            moves = np.array([self.solve(labels != c) - estimate for c in np.unique(labels)])
            return (len(moves) - 1) / len(moves) * moves.T @ moves
        scores = self.x.mul(self.weights * (self.y - self.x @ estimate), axis=0)
        by = {
            "cluster": labels,
            "hetero": np.arange(len(labels)),
            "driscoll-kraay": self.rows["time"],
        }
        sums = scores.groupby(np.asarray(by[kind])).sum().to_numpy()
        meat = sums.T @ sums
        lags = int(len(sums) ** 0.25) if kind == "driscoll-kraay" else 0
        for lag in range(1, lags + 1):
            product = sums[lag:].T @ sums[:-lag]
            meat += (1 - lag / (lags + 1)) * (product + product.T)
        bread = np.linalg.inv(self.x.T @ self.x.mul(self.weights, axis=0))
        return bread @ meat @ bread


@pytest.fixture(scope="module")
def data():
    return data_set("long", GAPS)


def fit_at_dates(data, **options):
    return pb.common_breaks("y ~ x + w", data, "unit", "time", dates=DATES, **options)


def assert_matches(fit, terms, estimate, covariance):
    count = len(terms)
    assert sorted(fit.coef().index) == sorted(terms)
    np.testing.assert_allclose(fit.coef()[terms], np.asarray(estimate)[:count], rtol=1e-8)
    expected = np.asarray(covariance)[:count, :count]
    np.testing.assert_allclose(fit.vcov().loc[terms, terms], expected, rtol=1e-7, atol=1e-12)


@pytest.mark.parametrize("effects", EFFECTS)
@pytest.mark.parametrize("vcov", ["jackknife", "cluster", "hetero", "driscoll-kraay"])
@pytest.mark.parametrize("weights", [None, "size"])
@pytest.mark.parametrize("breaking", [["x", "w"], ["x"]], ids=["full", "partial"])
def test_estimates_and_covariance_match_the_dummies(data, effects, vcov, weights, breaking):
    fit = fit_at_dates(data, effects=effects, vcov=vcov, weights=weights, breaking=breaking)
    dummies = Dummies.of(data, effects, breaking, weights)
    assert_matches(fit, dummies.terms, dummies.solve(), dummies.covariance(vcov, "unit"))


@pytest.mark.parametrize("effects", EFFECTS)
@pytest.mark.parametrize("vcov", ["jackknife", "cluster"])
def test_clusters_match_the_dummies(data, effects, vcov):
    fit = fit_at_dates(data, effects=effects, vcov=vcov, cluster="region", weights="size")
    dummies = Dummies.of(data, effects, weights="size")
    assert_matches(fit, dummies.terms, dummies.solve(), dummies.covariance(vcov, "region"))


@pytest.mark.parametrize("effects", EFFECTS)
def test_residuals_and_predictions_match_the_dummies(data, effects):
    fit, dummies = fit_at_dates(data, effects=effects), Dummies.of(data, effects)
    cells = pd.MultiIndex.from_frame(data[["unit", "time"]])
    expected = (dummies.y - dummies.x @ dummies.solve()).reindex(cells)
    np.testing.assert_allclose(fit.residuals("differenced"), expected, atol=1e-9)

    levels = fit.residuals().set_axis(cells)
    if effects in ("unit", "twoway"):
        before = levels.reindex(pd.MultiIndex.from_arrays([data["unit"], data["time"] - 1]))
        np.testing.assert_allclose(levels - before.to_numpy(), expected, atol=1e-9)
        np.testing.assert_allclose(levels.groupby("unit").mean(), 0, atol=1e-9)

    used = levels.notna().to_numpy()
    regime = np.searchsorted(DATES, data["time"], side="right")
    slopes = dummies.solve()[[dummies.terms.index(f"x.r{r + 1}") for r in regime]]
    predicted = fit.predict(data.assign(x=data["x"] + 2))
    np.testing.assert_allclose(predicted[used], (data["y"] - levels.to_numpy() + 2 * slopes)[used])


@pytest.mark.parametrize(
    ("vcov", "theirs"),
    [
        ("cluster", {"cov_type": "clustered", "cluster_entity": True}),
        ("hetero", {"cov_type": "robust"}),
        ("driscoll-kraay", {"cov_type": "kernel", "kernel": "bartlett", "bandwidth": 2}),
    ],
)
@pytest.mark.parametrize("effects", EFFECTS)
def test_linearmodels_agrees(data, effects, vcov, theirs):
    dummies = Dummies.of(data, effects, weights="size")
    model = PanelOLS(
        dummies.y,
        dummies.x[dummies.terms],
        weights=dummies.weights,
        time_effects=effects in ("time", "twoway"),
    )
    peer = model.fit(debiased=False, auto_df=False, count_effects=False, **theirs)
    fit = fit_at_dates(data, effects=effects, vcov=vcov, weights="size")
    assert_matches(fit, dummies.terms, peer.params, peer.cov)


def test_no_break_is_first_differences(panel):
    indexed = panel.set_index(["unit", "time"])
    model = FirstDifferenceOLS(indexed["y"], indexed[["x", "w"]])
    peer = model.fit(cov_type="clustered", cluster_entity=True, debiased=False)
    fit = pb.common_breaks("y ~ x + w", indexed, effects="unit", n_breaks=0, vcov="cluster")
    assert_matches(fit, list(fit.coef().index), peer.params, peer.cov)


def test_instruments_in_levels_are_two_stage_least_squares_by_regime():
    data = data_set("endogenous", [{"keep": "noise(11) < 1.2"}])
    options = {"effects": "none", "dates": 5, "vcov": "cluster"}
    fit = pb.common_breaks("y ~ w + x | z1 + z2 + w", data, "unit", "time", **options)
    for regime, rows in data.groupby(1 + (data["time"] >= 5)):
        model = IV2SLS.from_formula("y ~ 1 + w + [x ~ z1 + z2]", rows)
        peer = model.fit(cov_type="clustered", clusters=rows["unit"], debiased=False)
        ours = fit.estimates[fit.estimates["regime"] == regime]
        np.testing.assert_allclose(ours["estimate"], peer.params, rtol=1e-8)
        np.testing.assert_allclose(ours["std_error"], peer.std_errors, rtol=1e-8)


@pytest.mark.parametrize("effects", EFFECTS)
def test_known_groups_are_the_dummies_of_each_group(data, effects):
    data = data.assign(club=np.where(data["unit"] % 2, "odd", "even"))
    options = {"effects": effects, "dates": DATES, "vcov": "cluster", "weights": "size"}
    fit = pb.grouped_breaks("y ~ x + w", data, "unit", "time", groups="club", **options)
    for club, rows in data.groupby("club"):
        dummies = Dummies.of(rows, effects, weights="size")
        ours = fit.estimates[fit.estimates["group"] == club]
        order = [dummies.terms.index(f"{row.variable}.r{row.regime}") for row in ours.itertuples()]
        errors = np.sqrt(np.diag(dummies.covariance("cluster", "unit")))
        assert len(order) == len(dummies.terms)
        np.testing.assert_allclose(ours["estimate"], dummies.solve()[order], rtol=1e-8)
        np.testing.assert_allclose(ours["std_error"], errors[order], rtol=1e-7)


def test_a_shared_slope_ties_groups_that_break_at_different_dates():
    data = data_set("two_groups")
    options = {"groups": "club", "shared": "w", "effects": "unit", "vcov": "cluster"}
    fit = pb.grouped_breaks("y ~ x + w", data, "unit", "time", **options)
    assert dict(zip(fit.breaks["group"], fit.breaks["date"], strict=True)) == {
        "east": 6,
        "north": 4,
    }
    rows = data.set_index(["unit", "time"], drop=False)
    columns = {
        row.term: rows["x"] * (rows["club"] == row.group) * rows["time"].between(row.start, row.end)
        for row in fit.estimates.query("variable == 'x'").itertuples()
    }
    model = FirstDifferenceOLS(rows["y"], pd.DataFrame(columns).assign(w=rows["w"]))
    peer = model.fit(cov_type="clustered", cluster_entity=True, debiased=False)
    assert_matches(fit, list(peer.params.index), peer.params, peer.cov)
