import io

import matplotlib.dates
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import panelbreaks as pb

TYPES = {
    "common_breaks": ["criterion", "profile"],
    "grouped_breaks": ["criterion", "profile", "group_criterion", "groups"],
    "regrouped_breaks": ["groups", "moves", "group_criterion"],
    "cce_breaks": ["profile", "units"],
    "effect_breaks": ["factors", "comparison"],
}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def lines(panel, label):
    return [line for line in panel.lines if line.get_label() == label]


def render(figure):
    figure.savefig(io.BytesIO(), format="png", dpi=40)


def test_every_type_draws_its_data(each_estimator):
    fit, _ = each_estimator
    for kind in ["coefficients", *TYPES[fit.estimator]]:
        figure = fit.plot(kind)
        render(figure)
        assert all(panel.has_data() for panel in figure.axes)


def test_coefficients_are_steps_that_meet_at_the_break(fit):
    (panel,) = fit.plot(variables="x").axes
    steps = lines(panel, "Estimate")
    assert [list(step.get_xdata()) for step in steps] == [[1, 5], [5, 9]]
    assert [step.get_ydata()[0] for step in steps] == list(fit.coef()[["x.r1", "x.r2"]])
    assert [line.get_xdata()[0] for line in lines(panel, "Break")] == [5]
    behind = fit.by_period.query("variable == 'x'")["estimate"]
    np.testing.assert_array_equal(lines(panel, "By period")[0].get_ydata(), behind)


def test_a_wild_period_estimate_is_marked_at_the_edge(panel):
    wild = panel.assign(w=panel["w"].where(panel["time"] != 2, panel["x"] + 1e-4 * panel["w"]))
    fit = pb.common_breaks("y ~ x + w", wild, "unit", "time", dates=5)
    (axes,) = fit.plot(variables="x").axes
    (cross,) = lines(axes, "Off the scale")
    assert list(cross.get_xdata()) == [2]
    assert cross.get_ydata()[0] in axes.get_ylim()


def test_the_axis_has_real_dates(panel):
    months = pd.date_range("2020-01-01", periods=8, freq="MS", tz="Asia/Tokyo")
    fit = pb.common_breaks("y ~ x", panel.assign(time=months[panel["time"] - 1]), "unit", "time")
    (line,) = lines(fit.plot().axes[0], "Break")
    assert matplotlib.dates.num2date(line.get_xdata()[0]).date() == months[4].date()


@pytest.mark.parametrize(
    "labels",
    [[f"2020m{month}" for month in range(5, 13)], [*range(202009, 202013), *range(202101, 202105)]],
)
def test_other_periods_are_evenly_spaced_under_their_labels(panel, labels):
    data = panel.assign(time=np.take(labels, panel["time"] - 1)).iloc[::-1]
    (axes,) = pb.common_breaks("y ~ x", data, "unit", "time").plot().axes
    assert [tick.get_text() for tick in axes.get_xticklabels()] == list(map(str, labels))
    assert set(np.diff(axes.get_xticks())) == {1}


def test_dollar_signs_are_not_mathematics(panel):
    data = panel.rename(columns={"x": "$_ per $"})
    figure = pb.common_breaks("y ~ `$_ per $`", data, "unit", "time").plot()
    render(figure)
    assert figure.axes[0].get_ylabel() == r"\$_ per \$"


def test_a_plot_that_the_fit_lacks_lists_those_it_has(fit):
    with pytest.raises(pb.PanelError, match=r'no "moves" plot.*"coefficients", "criterion"'):
        fit.plot("moves")
    with pytest.raises(pb.PanelError, match="no variable `z`"):
        fit.plot(variables=["x", "z"])
