"""A study must fail where a figure is missing without an excuse."""

import argparse
import math
from types import SimpleNamespace

import pytest

from replication import __main__ as runner
from replication.cache import Cache
from replication.cells import Cell
from replication.studies import cce_planted, planted
from replication.verdicts import against_print, at_least, pick

CELLS = [Cell("one", 50, 10), Cell("two", 50, 10)]
GIVEN = argparse.Namespace(brief=True, csv=None, figure=None, reps=100)


@pytest.fixture(autouse=True)
def without_printed_tables(monkeypatch, tmp_path):
    monkeypatch.setattr(runner, "PRINTED", tmp_path / "printed.csv")


def mean_coverage(results):
    return at_least("coverage", pick(results, "coverage")["value"].mean(), 0.9)


def passes(target, *changes):
    """Whether a study of one target passes, with a cell for each change to a sound row."""
    done = []
    for cell, change in zip(CELLS, changes, strict=False):
        row = cell.arguments() | {"method": "calibrated", "estimator": "pls", "group": None}
        row |= {"metric": "coverage", "value": 0.95, "mc_error": 0.01, "reps": 100, "failed": 0}
        done.append((cell, {"rows": [row | change], "notes": [], "seconds": 1}))
    study = SimpleNamespace(cells=lambda: CELLS, verdicts=lambda results: [target(results)])
    return runner.show(study, done, GIVEN)


def test_sound_cells_pass_and_poor_ones_fail():
    assert passes(mean_coverage, {}, {})
    assert not passes(mean_coverage, {}, {"value": 0.5})


@pytest.mark.parametrize(
    "change",
    [
        {"value": None},
        {"value": math.inf},
        {"reps": 99},
        {"metric": None, "value": None, "reps": 0, "failed": 100},
    ],
)
def test_one_cell_without_a_value_fails_though_the_mean_passes_over_it(change):
    assert not passes(mean_coverage, {}, change)


def test_a_metric_that_no_cell_has_is_excused_only_by_absent_cells():
    assert not passes(mean_coverage, {"metric": "rmse"}, {"metric": "rmse"})
    assert passes(mean_coverage, {"metric": "rmse"})


def test_a_printed_figure_is_excused_only_where_the_tables_are_absent():
    def printed(results):
        return against_print(at_least("printed", results["printed"].mean(), 0))

    assert passes(printed, {}, {})
    runner.PRINTED.write_text(
        "design,estimator,sigma,n,t,true_breaks,group,metric,value\nother,pls,1,5,5,0,,rmse,1\n"
    )
    assert not passes(printed, {}, {})


def test_two_studies_of_one_cell_do_not_share_its_result(tmp_path):
    one, other = (
        Cache(tmp_path, "build", 100, 0, False, runner.scorer(study))
        for study in (planted, cce_planted)
    )
    one.put(CELLS[0], {"rows": []})
    assert one.get(CELLS[0]) is not None
    assert other.get(CELLS[0]) is None
