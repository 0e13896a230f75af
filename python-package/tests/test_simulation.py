import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import panelbreaks as pb

STUDY = {
    "design": ["qian-su-1", "qian-su-1d"],
    "n": 40,
    "t": [6, 8],
    "true_breaks": 1,
    "method": ["calibrated", "published"],
    "reps": 7,
    "seed": 5,
}


@pytest.fixture(scope="module")
def in_one_process():
    return pb.monte_carlo(**STUDY)


def fit_as_told(data):
    call = data.attrs["call"]
    return getattr(pb, call["name"])(call["formula"], data, "unit", "time", **call["options"])


def test_a_panel_has_its_columns_truth_and_call():
    data = pb.simulate_panel("bon-1", 30, 10, seed=3)
    assert list(data.columns) == ["unit", "time", "y", "x", "z1", "z2"]
    assert data.shape[0] == 300
    truth = data.attrs["truth"]
    assert truth["breaks"] == {"group": [1, 1, 2, 2], "date": [5, 8, 3, 8]}
    assert data.attrs["call"]["options"] == {"effects": "none", "groups": 3}
    rows = data.merge(pd.DataFrame(truth["groups"])).merge(pd.DataFrame(truth["slopes"]))
    assert np.std(rows["y"] - rows["value"] * rows["x"]) == pytest.approx(0.5, abs=0.06)


def test_a_panel_survives_what_users_do_with_frames(tmp_path):
    data = pb.simulate_panel("wu-5", 20, 6)
    assert len(pd.concat([data, pb.simulate_panel("wu-5", 30, 6)])) == 300
    data.to_parquet(tmp_path / "panel.parquet")
    assert pd.read_parquet(tmp_path / "panel.parquet").attrs == data.attrs
    assert b"panelbreaks" not in pickle.dumps(data)


@pytest.mark.parametrize("design", ["qian-su-2", "qian-su-4", "qian-su-1d"])
def test_the_public_function_gives_the_fit_that_a_study_scores(design):
    size = {"n": 60, "t": 8, "true_breaks": 2, "seed": 11}
    data = pb.simulate_panel(design, **size)
    rows = pd.DataFrame(data.attrs["truth"]["slopes"]).merge(fit_as_told(data).estimates)
    rows = rows[rows["time"].between(rows["start"], rows["end"])]
    scored = pb.monte_carlo(design, reps=1, **size).set_index("metric")["value"]
    rmse = np.sqrt(np.mean((rows["estimate"] - rows["value"]) ** 2))
    assert scored["rmse"] == pytest.approx(rmse, rel=1e-10)


def test_a_study_has_a_row_per_cell_and_metric(in_one_process):
    cell = ["design", "method", "estimator", "n", "t", "sigma", "true_breaks"]
    rest = ["group", "metric", "value", "mc_error", "reps", "failed"]
    assert list(in_one_process.columns) == cell + rest
    assert in_one_process.groupby(cell).size().tolist() == [5] * 8
    assert in_one_process["failed"].eq(0).all()


def test_failures_are_counted_and_reported():
    with pytest.warns(pb.PanelWarning, match="3 of 3 replications failed"):
        study = pb.monte_carlo("qian-su-1", 30, [4, 12], options={"n_breaks": 5}, reps=3)
    assert study.groupby("t")["failed"].max().to_dict() == {4: 3, 12: 0}
    assert len(study.attrs["notes"]) == 1


@pytest.mark.parametrize(
    "make",
    [
        lambda: ThreadPoolExecutor(3),
        lambda: ProcessPoolExecutor(2, multiprocessing.get_context("spawn")),
    ],
    ids=["threads", "processes"],
)
def test_an_executor_changes_no_number(make, in_one_process):
    with make() as executor:
        spread = pb.monte_carlo(**STUDY, executor=executor)
    pd.testing.assert_frame_equal(spread, in_one_process, check_exact=True)


def test_a_dask_cluster_changes_no_number(in_one_process):
    distributed = pytest.importorskip("distributed")
    with distributed.Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        spread = pb.monte_carlo(**STUDY, executor=client)
        busy = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert all(busy.values())
    pd.testing.assert_frame_equal(spread, in_one_process, check_exact=True)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"design": "qian-su-9"}, "The designs are"),
        ({"n": [50, None]}, "`n` is empty or has a missing value"),
        ({"estimator": "egmm"}, 'must be "pls"'),
        ({"options": {"efects": "unit"}}, "no argument `efects`"),
        ({"options": "twoway"}, "must be a dict"),
        ({"executor": 4}, "use `threads`"),
        ({"reps": 0}, "at least 1"),
    ],
)
def test_bad_arguments_are_refused_before_any_work(change, message):
    with pytest.raises(pb.PanelError, match=message):
        pb.monte_carlo(**{"design": "qian-su-1", "n": 50, "t": 6, **change})
