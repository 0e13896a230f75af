"""The journal's table. tests/r/test-tables.R compiles its LaTeX and compares it with R's."""

import re
from xml.etree import ElementTree

import maketables
import pandas as pd
import pytest

import panelbreaks as pb

pytestmark = pytest.mark.filterwarnings("ignore::panelbreaks.PanelWarning")


def row(cells, label, below=0):
    (place,) = cells.index[cells["label"] == label]
    return cells.iloc[place + below, 1:].tolist()


def test_every_estimate_and_change_stands_under_its_group_and_dates(each_estimator):
    fit, data = each_estimator
    cells = pb.break_table(fit, "data", stars=False, digits=4)
    grouped = fit.estimates["group"].nunique() > 1
    for value in [*fit.estimates.to_dict("records"), *fit.changes.to_dict("records")]:
        if "date" in value:
            title = f"Change at {value['date']}"
        else:
            title = "\N{EN DASH}".join(map(str, dict.fromkeys([value["start"], value["end"]])))
        column = list(cells).index(f"Group {value['group']}: {title}" if grouped else title) - 1
        assert row(cells, value["variable"])[column] == f"{value['estimate']:.4f}"
        assert row(cells, value["variable"], 1)[column] == f"({value['std_error']:.4f})"
    assert row(cells, "Observations")[0] == f"{len(data):,}"
    if grouped:
        sizes = fit.groups.groupby([key for key in ("group", "regime") if key in fit.groups]).size()
        assert list(filter(None, row(cells, "Units in the group"))) == list(map(str, sizes))


def test_each_row_of_the_html_fills_the_table(each_estimator, fit):
    fits = [each_estimator[0], fit]
    table = ElementTree.fromstring(pb.break_table(fits, "html"))
    widths = {sum(int(cell.get("colspan", 1)) for cell in line) for line in table.iter("tr")}
    assert widths == {pb.break_table(fits, "data").shape[1]}


def test_fits_stand_side_by_side_with_their_own_facts(fit, panel):
    pooled = pb.common_breaks("y ~ x", panel, "unit", "time", n_breaks=0, effects="unit")
    fits = {"Breaks": fit, "Pooled": pooled}
    cells = pb.break_table(fits, "data", labels={"x": "Price", "y": "Sales"}, changes=False)
    titles = [title.replace("\N{EN DASH}", "-") for title in cells]
    assert titles == ["label", "Breaks: 1-4", "Breaks: 5-8", "Pooled: 1-8"]
    assert row(cells, "Price")[2] == f"{pooled.coef().item():.3f}***"
    assert row(cells, "w")[2] == ""
    assert row(cells, "Break date") == ["", "5", "None"]
    assert row(cells, "Period effects") == ["Yes", "", "No"]
    assert row(cells, "No break")[0] == f"{fit.tests['statistic'][0]:.2f} [<0.001]"
    assert cells.attrs["notes"][0] == "Dependent variable: Sales."


def test_stars_follow_the_levels_given(fit):
    p = fit.changes.set_index("variable")["p_value"]["w"]
    cells = pb.break_table(fit, "data", stars=[p * 0.99, p * 1.001, p * 1.002])
    assert row(cells, "w")[2].count("*") == 2
    assert "*" not in pb.break_table(fit, "html", stars=False)


def test_known_groups_and_dates_keep_their_labels(panel):
    days = pd.date_range("2020-01-01", periods=8, freq="MS")
    data = panel.assign(
        time=days[panel["time"] - 1], half=(panel["unit"] % 2).map({0: "b", 1: "a"})
    )
    fit = pb.grouped_breaks("y ~ x", data.iloc[::-1], "unit", "time", groups="half", dates=days[4])
    assert list(pb.break_table(fit, "data"))[4:] == [
        "Group b: 2020-01-01 to 2020-04-01",
        "Group b: 2020-05-01 to 2020-08-01",
        "Group b: Change at 2020-05-01",
    ]


def test_the_model_beneath_is_the_one_that_was_fitted(panel):
    options = {"transform": "within", "shifting": True, "known_factors": "oil", "dates": 5}
    fit = pb.common_breaks("y ~ x", panel.eval("oil = time % 3"), "unit", "time", **options)
    cells = pb.break_table(fit, "data")
    labels = ["Unit effects", "Known factors", "Transform"]
    assert [row(cells, label)[0] for label in labels] == ["By regime", "oil", "within"]


def test_errors_of_two_kinds_are_not_called_one():
    data = pb.simulate_panel("qian-su-1", n=6, t=50, true_breaks=0)
    for vcov, words in (
        (None, "Jackknife or Driscoll-Kraay"),
        ("driscoll-kraay", "Driscoll-Kraay"),
    ):
        fit = pb.common_breaks("y ~ x", data, "unit", "time", dates=40, vcov=vcov)
        assert row(pb.break_table(fit, "data"), "Standard errors")[0] == words


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"format": "word"}, '`format` must be one of "latex"'),
        ({"stars": [5, 10]}, "levels between 0 and 1"),
        ({"digits": -1}, "`digits` must be a whole number"),
        ({"labels": {"z": "Z"}}, "names `z`, which no fit has. They have `x`, `w`, `y`"),
        ({"labels": ["Price"]}, "`labels` must be text, named by"),
        ({"fits": []}, "got none"),
        ({"fits": pd.DataFrame()}, "got a DataFrame"),
    ],
)
def test_a_bad_argument_names_its_fault(fit, arguments, message):
    with pytest.raises(pb.PanelError, match=re.escape(message)):
        pb.break_table(**{"fits": fit} | arguments)


def test_maketables_aligns_regimes_by_their_dates(fit, panel):
    other = pb.common_breaks("y ~ x + w", panel, "unit", "time", dates=[3, 5], breaking="x")
    table = maketables.ETable([fit, other], coef_fmt="b:.3f", labels={"x": "Price"}).df.loc["coef"]
    cells = {
        label.replace("\N{MULTIPLICATION SIGN} ", ""): list(r) for label, r in table.iterrows()
    }
    found = [cell.strip(" *") for cell in cells["Price (5 to 8)"]]
    assert found == [f"{fit.coef()['x.r2']:.3f}", f"{other.coef()['x.r3']:.3f}"]
    assert cells["Price (1 to 4)"][1] == cells["w"][0] == ""


@pytest.mark.parametrize(
    ("arguments", "rows"),
    [
        ({"keep": "x.r2"}, ["x.r2"]),
        ({"keep": [r"\.r1$"], "exact_match": False}, ["x.r1"]),
        ({"drop": ["x.r1"]}, ["x.r2"]),
        ({"order": ["x.r2", "x.r1"]}, ["x.r2", "x.r1"]),
        ({"labels": {"x.r1": "Before", "x.r2": "After", "a (": "b"}}, ["Before", "After"]),
    ],
)
def test_maketables_picks_terms_by_the_names_of_coef(panel, arguments, rows):
    fit = pb.common_breaks("y ~ x", panel, "unit", "time", dates=[5])
    table = maketables.ETable([fit], coef_fmt="b:.3f", **arguments).df.loc["coef"]
    assert list(table.index) == rows
