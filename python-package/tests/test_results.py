"""A fit's methods, and its summary and tables in every rendering."""

import re
from xml.etree import ElementTree

import maketables
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import panelbreaks as pb

AWKWARD = "<b>R&D_1 $5%</b> | *a* {b}\\"


def test_the_methods_agree_with_the_tables(each_estimator):
    fit, data = each_estimator
    estimates = fit.estimates
    assert list(fit.coef().index) == list(fit.vcov().columns) == list(estimates["term"])
    assert estimates["term"].is_unique
    np.testing.assert_allclose(np.sqrt(np.diag(fit.vcov())), estimates["std_error"])
    np.testing.assert_allclose(fit.confint(level=0.95), estimates[["conf_low", "conf_high"]])
    np.testing.assert_allclose(fit.fitted() + fit.residuals(), data["y"])
    np.testing.assert_allclose(fit.predict(data), fit.fitted())
    assert fit.nobs() == fit.glance()["rows"].item() == len(data)
    assert fit.estimator in repr(fit)
    assert fit.version == pb.__version__


def test_intervals_at_another_level(fit):
    row = fit.estimates.set_index("term").loc["x.r2"]
    reach = stats.t.ppf(0.95, 59) * row["std_error"]
    expected = [[row["estimate"] - reach, row["estimate"] + reach]]
    np.testing.assert_allclose(fit.confint("x.r2", level=0.9), expected)


def test_changing_a_table_leaves_the_fit_alone(fit):
    before = fit.coef(), fit.vcov(), fit.residuals()
    for table in (fit.estimates, fit.tidy()):
        table.loc[0, "estimate"] = 99
    covariance, residuals = fit.vcov(), fit.residuals()
    covariance.iloc[0, 0] = residuals.iloc[0] = 99
    after = fit.coef(), fit.vcov(), fit.residuals()
    assert all(old.equals(new) for old, new in zip(before, after, strict=True))
    assert 99 not in (after[0].iloc[0], after[1].iloc[0, 0], after[2].iloc[0])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda fit, data: fit.confint("x"), "no term `x`. It has `x.r1`"),
        (lambda fit, data: fit.confint(level=95), "between 0 and 1"),
        (lambda fit, data: fit.residuals(type="within"), '"levels" or "differenced"'),
        (lambda fit, data: fit.augment(data.iloc[::-1]), "in the same order"),
        (lambda fit, data: fit.augment(data.assign(fitted=1)), "already has a column `fitted`"),
        (lambda fit, data: fit.predict(data.drop(columns="w")), "`w` is not a column of `newdata`"),
        (lambda fit, data: fit.predict(data.assign(time="2020Q1")), "type that it had"),
        (lambda fit, data: fit.to_latex("moves"), "no table `moves`"),
    ],
)
def test_a_bad_argument_names_its_fault(fit, panel, call, message):
    with pytest.raises(pb.PanelError, match=re.escape(message)):
        call(fit, panel)


def test_a_table_of_another_estimator_is_absent(fit):
    assert not hasattr(fit, "moves")


def test_repeated_rows_are_refused_only_where_they_make_a_lag_ambiguous(fit, panel):
    twice = pd.concat([panel, panel])
    assert fit.predict(twice).notna().all()
    with pytest.raises(pb.PanelError, match='unit "1" has two rows for period 1'):
        pb.common_breaks("y ~ x + l(w)", panel, "unit", "time").predict(twice)


def test_no_rows_give_no_predictions(fit, panel):
    assert fit.predict(panel.iloc[:0]).empty


def test_predict_keeps_the_levels_centres_and_constants_of_the_fit(panel):
    def halved(x):
        return x / 2

    power = 2
    formula = "y ~ scale(x) + halved(w) + I(w ** power) + C(kind)"
    fit = pb.common_breaks(formula, panel, "unit", "time", breaking="scale(x)")
    power, some = power + 1, panel[panel["kind"] == 2]
    np.testing.assert_allclose(fit.predict(some), fit.fitted()[some.index])
    with pytest.warns(pb.PanelWarning, match="new level"):
        assert fit.predict(some.assign(kind=9)).isna().all()


@pytest.fixture
def awkward(panel):
    data = panel.rename(columns={"x": AWKWARD})
    return pb.common_breaks(f"y ~ `{AWKWARD}` + w", data, "unit", "time")


def test_the_text_summary_has_the_dates_and_their_meaning(fit):
    assert "first period of the new regime" in fit.summary()
    assert re.search(r"^5 ", str(fit.summary()), flags=re.MULTILINE)


def test_html_escapes_labels(awkward):
    page = ElementTree.fromstring(awkward._repr_html_())
    assert page.find(".//b") is None
    assert AWKWARD in [cell.text for cell in page.iter("td")]


def test_latex_escapes_labels(awkward):
    lines = awkward.to_latex(digits=1).splitlines()
    assert lines[0] == r"\begin{tabular}{lrr}"
    assert [cell.strip() for cell in lines[4].split(" & ")] == [
        r"\textless{}b\textgreater{}R\&D\_1 \$5\%\textless{}/b\textgreater{} \textbar{} {*}a{*} "
        r"\{b\}\textbackslash{}",
        "1.0",
        r"2.0 \\",
    ]
    assert "$-$0.5" in lines[6]


def test_markdown_escapes_labels(awkward):
    header, _, first, *_ = awkward.to_markdown().splitlines()
    assert header.split() == ["|", "|", "1", "to", "4", "|", "5", "to", "8", "|"]
    assert first.startswith(r"| \<b\>R\&D\_1 \$5%\</b\> \| \*a\* {b}\\ |")


def test_paper_tables_hold_every_estimate(each_estimator):
    fit, _ = each_estimator
    for row in fit.estimates.itertuples():
        assert f"{row.estimate:.4f}" in fit.to_markdown(digits=4)
        assert f"({row.std_error:.4f})" in fit.to_latex(digits=4)
    assert len(fit.to_markdown("tests").splitlines()) == 2 + len(fit.tests)


def test_a_small_estimate_is_not_rounded_to_zero(panel):
    fit = pb.common_breaks("y ~ x + w", panel.assign(x=panel["x"] * 1e6), "unit", "time")
    assert f"{fit.coef()['x.r2']:.2e}" in fit.to_markdown()


def test_maketables_shows_the_unit_effects_of_unit_slopes():
    data = pb.simulate_panel("bfk-a2", 20, 30, seed=1)
    for formula, absorbed in [("y ~ x", "unit"), ("y ~ x - 1", None)]:
        fit = pb.cce_breaks(formula, data, "unit", "time", n_breaks=0)
        assert fit.__maketables_fixef_string__ == absorbed


def test_maketables_reads_a_fit(each_estimator):
    fit, data = each_estimator
    table = maketables.ETable([fit], coef_fmt="b:.3f").df
    cells = " ".join(map(str, table.to_numpy().ravel()))
    assert all(f"{estimate:.3f}" in cells for estimate in fit.coef())
    assert f"{len(data):,}" in cells
    assert isinstance(table, pd.DataFrame)
