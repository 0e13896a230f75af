import json
import os
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from case_data import data_set

import panelbreaks as pb

FORMAT_1 = Path(__file__).with_name("saved_format_1.json")


def root(x):
    return np.sqrt(x)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a fit é.json"


def reloaded(fit, path, change=None):
    pb.save_fit(fit, path)
    if change is not None:
        saved = json.loads(path.read_text())
        change(saved)
        path.write_text(json.dumps(saved))
    return pb.load_fit(path)


def test_a_loaded_fit_is_the_same_to_the_last_bit(each_estimator, path):
    fit, data = each_estimator
    for loaded in (reloaded(fit, path), pickle.loads(pickle.dumps(fit))):
        for name in json.loads(path.read_text())["tables"]:
            pd.testing.assert_frame_equal(
                getattr(loaded, name), getattr(fit, name), check_exact=True
            )
        for method in ("glance", "vcov", "confint", "residuals", "fitted", "augment"):
            assert getattr(loaded, method)().equals(getattr(fit, method)())
        assert loaded.residuals("differenced").equals(fit.residuals("differenced"))
        assert loaded.predict(data).equals(fit.predict(data))
        assert str(loaded.summary()) == str(fit.summary())
        assert (loaded.settings, loaded.notes, loaded.verdict) == (
            fit.settings,
            fit.notes,
            fit.verdict,
        )


def test_format_1_keeps_opening():
    """The sample is common_breaks("y ~ x + center(w)") on the first 20 units of `one_break`."""
    fit, data = pb.load_fit(FORMAT_1), data_set("one_break", [{"keep": "unit <= 20"}])
    assert list(fit.breaks["date"]) == [5]
    assert fit.coef()["x.r2"] == pytest.approx(2, abs=0.1)
    np.testing.assert_allclose(fit.predict(data) + fit.residuals(), data["y"])
    assert "first period of the new regime" in fit.summary()


def test_the_file_is_strict_json_with_tags(panel, path):
    pb.save_fit(pb.common_breaks("y ~ l(x)", panel, "unit", "time"), path)
    saved = json.loads(path.read_text(), parse_constant=pytest.fail)
    assert saved["rows"]["fitted"][0] == "NaN"
    assert saved["model"]["regressors"] == [
        {"name": "l(x)", "column": "x", "shifts": [{"op": "l", "k": 1}]}
    ]


def test_a_new_process_opens_both_forms_without_java(fit, path, tmp_path):
    pb.save_fit(fit, path)
    (tmp_path / "fit.pickle").write_bytes(pickle.dumps(fit))
    script = (
        "import pickle, sys, psutil, panelbreaks as pb\n"
        "for fit in pb.load_fit(sys.argv[1]), pickle.load(open(sys.argv[2], 'rb')):\n"
        "    print(fit.summary(), fit.predict(fit.augment().assign(x=1, w=0)).sum())\n"
        "assert not psutil.Process().children()"
    )
    command = [sys.executable, "-c", script, path, tmp_path / "fit.pickle"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert output.count(str(fit.summary())) == 2


def test_transformations_survive_saving(panel, path):
    formula = (
        "y ~ x + poly(w, 2) + bs(x * w, df=3) + C(kind, contr.sum) + np.log(size):x + root(size):w"
    )
    fit = pb.common_breaks(formula, panel, "unit", "time", breaking="x")
    some = panel[panel["kind"] == 2]
    np.testing.assert_allclose(reloaded(fit, path).predict(some), fit.fitted()[some.index])


def test_a_fit_with_a_local_function_pickles(panel):
    fit = (lambda twice: pb.common_breaks("y ~ twice(x)", panel, "unit", "time"))(lambda x: 2 * x)
    with pytest.raises(pb.PanelError, match="calls `twice`"):
        pickle.loads(pickle.dumps(fit)).predict(panel)


@pytest.mark.parametrize("code", ["x.to_csv('{}')", "np.savetxt('{}', x)", "open('{}', 'w', x)"])
def test_code_in_a_file_is_not_run(panel, path, tmp_path, code):
    fit, marker = pb.common_breaks("y ~ center(x)", panel, "unit", "time"), tmp_path / "marker"
    formula = f"y ~ I({code.format(marker.as_posix())})"
    loaded = reloaded(fit, path, lambda saved: saved["model"]["python"].update(formula=formula))
    with pytest.raises(pb.PanelError, match=r"not run from a file|no such function"):
        loaded.predict(panel)
    assert not marker.exists()


def test_of_a_fit_from_r_only_plain_terms_are_predicted(panel, path):
    def as_from_r(saved):
        saved["language"] = "r"
        saved["model"].update(python=None, r={"terms": "kept"})

    plain = pb.common_breaks("y ~ x + l(w, 0)", panel, "unit", "time")
    np.testing.assert_allclose(reloaded(plain, path, as_from_r).predict(panel), plain.fitted())
    loaded = reloaded(pb.common_breaks("y ~ x + exp(w)", panel, "unit", "time"), path, as_from_r)
    with pytest.raises(pb.PanelError, match=r"made in R.*`exp\(w\)`"):
        loaded.predict(panel)
    pb.save_fit(loaded, path)
    assert json.loads(path.read_text())["model"]["r"] == {"terms": "kept"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda saved: saved.update(format_version=2), "newer.*Upgrade"),
        (lambda saved: saved.update(format="other"), "not a saved fit"),
        (lambda saved: saved.pop("tables"), "damaged"),
        (lambda saved: saved["vcov"].pop(), "damaged.*`vcov`"),
        (lambda saved: saved["index"]["time"]["values"].pop(), "damaged"),
    ],
)
def test_a_changed_file_gets_a_clear_error(fit, path, change, message):
    with pytest.raises(pb.PanelError, match=message):
        reloaded(fit, path, change)


def test_a_missing_or_cut_off_file_gets_a_clear_error(fit, path):
    with pytest.raises(pb.PanelError, match="cannot be read"):
        pb.load_fit(path)
    with pytest.raises(pb.PanelError, match="cannot be written"):
        pb.save_fit(fit, path / "fit.json")
    pb.save_fit(fit, path)
    whole = path.read_bytes()
    for content in (b"", whole[: len(whole) // 2], pickle.dumps(fit)):
        path.write_bytes(content)
        with pytest.raises(pb.PanelError, match="cut off"):
            pb.load_fit(path)


def test_a_failed_save_leaves_the_old_file_and_no_other(fit, path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(pb.PanelError, match="No space"):
        pb.save_fit(fit, path)
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("offset", "spellings"),
    [
        (pd.offsets.YearEnd(), ["A-DEC", "Y-DEC"]),
        (pd.offsets.YearEnd(5, month=8), ["5A-AUG", "5Y-AUG"]),
        (pd.offsets.Hour(), ["H", "h"]),
        (pd.offsets.Minute(15), ["15T", "15min"]),
        (pd.offsets.Second(), ["S", "s"]),
    ],
)
def test_periods_open_whichever_pandas_named_their_frequency(panel, path, offset, spellings):
    periods = pd.period_range("2001", periods=8, freq=offset)
    fit = pb.common_breaks("y ~ x", panel.assign(time=periods[panel["time"] - 1]), "unit", "time")
    for freq in spellings:
        loaded = reloaded(fit, path, lambda saved, f=freq: saved["index"]["time"].update(freq=f))
        assert list(loaded.breaks["date"]) == [periods[4]]


@pytest.mark.parametrize("offset", ["-04:56:02", "-04:56"])
def test_local_mean_time_keeps_its_clock_with_or_without_its_seconds(panel, path, offset):
    years = pd.date_range("1850-01-01", periods=8, freq="YS").tz_localize("America/New_York")
    data = panel.assign(time=years[panel["time"] - 1])
    fit = pb.common_breaks("y ~ x", data, "unit", "time")

    def respell(saved):
        for time in (saved["index"]["time"], saved["calendar"]):
            time["values"] = [value[:19] + offset for value in time["values"]]

    loaded = reloaded(fit, path, respell)
    assert list(loaded.breaks["date"]) == [years[4]]
    np.testing.assert_allclose(loaded.predict(data), fit.fitted())


def test_a_path_that_is_no_file_is_refused(fit, tmp_path):
    with pytest.raises(pb.PanelError, match="must be the path of a file, not a NoneType"):
        pb.save_fit(fit, None)
    if hasattr(os, "mkfifo"):
        os.mkfifo(tmp_path / "pipe")
        with pytest.raises(pb.PanelError, match="not a file"):
            pb.save_fit(fit, tmp_path / "pipe")
        assert (tmp_path / "pipe").is_fifo()
