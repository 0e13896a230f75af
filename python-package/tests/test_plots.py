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
    "break_tests": ["criterion", "profile", "scan"],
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


def test_the_scan_peaks_at_sup_f_beside_its_threshold(panel):
    fit = pb.break_tests("y ~ x + w", panel, "unit", "time", draws=0)
    (axes,) = fit.plot("scan").axes
    (curve,), (threshold,) = lines(axes, "One break at this date"), lines(axes, "Threshold at 5%")
    assert curve.get_ydata().max() == pytest.approx(fit.sup_f["statistic"][0])
    assert threshold.get_ydata()[0] == pytest.approx(fit.sup_f["critical_5"][0])


def test_a_plot_that_the_fit_lacks_lists_those_it_has(fit):
    with pytest.raises(pb.PanelError, match=r'no "moves" plot.*"coefficients", "criterion"'):
        fit.plot("moves")
    with pytest.raises(pb.PanelError, match="no variable `z`"):
        fit.plot(variables=["x", "z"])


def test_every_type_draws_into_the_axes_given(each_estimator):
    fit, _ = each_estimator
    for kind in ["coefficients", *TYPES[fit.estimator]]:
        own = fit.plot(kind)
        figure, axes = plt.subplots(1, len(own.axes) + 1, figsize=(5, 2))
        assert fit.plot(kind, ax=axes[1:]) is figure
        assert [len(panel.lines) for panel in axes] == [0, *(len(each.lines) for each in own.axes)]
        assert (axes[1].get_legend() is None) == (not own.legends)
        assert not figure.legends
        assert list(figure.get_size_inches()) == [5, 2]


def test_too_few_axes_are_refused(fit):
    _, panel = plt.subplots()
    with pytest.raises(pb.PanelError, match="needs 2 axes"):
        fit.plot(ax=panel)
    assert fit.plot(variables="x", ax=panel) is panel.figure


def test_the_scatter_of_a_regime_is_its_partial_regression(panel):
    fit = pb.common_breaks("y ~ x", panel, "unit", "time", effects="time")
    (axes,) = fit.plot("scatter", data=panel).axes
    after = panel[panel["time"] >= 5]
    net = after[["x", "y"]] - after.groupby("time")[["x", "y"]].transform("mean")
    np.testing.assert_allclose(axes.lines[2].get_xydata(), net, atol=1e-9)
    x, y = lines(axes, "5 to 8")[0].get_data()
    np.testing.assert_allclose(y, fit.coef()["x.r2"] * x)
    with pytest.raises(pb.PanelError, match="needs `data`"):
        fit.plot("scatter")
    with pytest.raises(pb.PanelError, match="needs a regressor"):
        pb.common_breaks("y ~ 1", panel, "unit", "time", effects="none").plot("scatter", data=panel)
    with pytest.raises(pb.PanelError, match="in the same order"):
        fit.plot("scatter", data=panel.iloc[::-1])


def test_each_line_of_a_scatter_runs_through_its_cloud(each_estimator):
    fit, data = each_estimator
    clouds = [line for axes in fit.plot("scatter", "x", data=data).axes for line in axes.lines[::2]]
    slopes = [np.polyfit(*cloud.get_data(), 1)[0] for cloud in clouds]
    np.testing.assert_allclose(slopes, fit.estimates.query("variable == 'x'")["estimate"], atol=0.2)


def test_the_comparison_of_views_shows_jumps(panel):
    fit = pb.find_breaks("y ~ x + w", panel, "unit", "time", n_breaks=2)
    (axes,) = fit.plot("comparison", variables="x").axes
    labels = [label.get_text() for label in axes.get_yticklabels()]
    assert len(labels) == 12
    assert labels[0] == f"{fit.breaks['date'][0]}: reported"
    assert axes.lines[0].get_xdata()[0] == fit.changes["estimate"][0]
