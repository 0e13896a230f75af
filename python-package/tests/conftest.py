import warnings

import matplotlib
import pytest
from case_data import data_set

import panelbreaks as pb

matplotlib.use("Agg")

CALLS = {
    "common_breaks": ("y ~ x + w", "one_break", {}),
    "grouped_breaks": ("y ~ x + w", "two_groups", {"max_groups": 3, "starts": 10}),
    "regrouped_breaks": ("y ~ x", "regrouping", {"max_groups": 3, "starts": 10}),
    "break_tests": ("y ~ x + w", "one_break", {"draws": 99}),
    "cce_breaks": ("y ~ x + w", "long", {}),
    "effect_breaks": ("y ~ x", "effect_break", {"factors": 2}),
}


@pytest.fixture
def panel():
    """60 units and 8 periods, in which the slope of x goes from 1 to 2 at time 5."""
    return data_set("one_break")


@pytest.fixture
def fit(panel):
    return pb.common_breaks("y ~ x + w", panel, "unit", "time")


@pytest.fixture(scope="session", params=CALLS)
def each_estimator(request):
    """A fit of each estimator in turn, with its data."""
    formula, name, options = CALLS[request.param]
    data = data_set(name)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pb.PanelWarning)
        return getattr(pb, request.param)(formula, data, "unit", "time", **options), data
