"""Every kind of frame, unit label and time column gives the same fit, in the user's own types."""

import datetime
import decimal
import uuid

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import panelbreaks as pb
from panelbreaks import _keys
from panelbreaks._frames import Frame

MONTHS = pd.date_range("2020-01-01", periods=8, freq="MS")
TIMES = {
    "nullable integers": pd.array(range(2001, 2009), dtype="Int16"),
    "single precision": np.float32(2020 + np.arange(8) / 4),
    "timestamps": MONTHS,
    "month ends in seconds": pd.date_range("2020-01-31", periods=8, freq="ME", unit="s"),
    "days across a clock change": pd.date_range("2020-03-26", periods=8, tz="Europe/Paris"),
    "hours across a clock change": pd.date_range(
        "2020-10-24 22:00", periods=8, freq="h", tz="Europe/Paris"
    ),
    "hours across midnight": pd.date_range("2020-01-01 20:00", periods=8, freq="h"),
    "dates": np.array(MONTHS.date),
    "Arrow dates": pd.array(MONTHS.date, dtype="date32[pyarrow]"),
    "quarters": pd.period_range("2019Q3", periods=8, freq="Q"),
    "fiscal quarters": pd.period_range("2019Q3", periods=8, freq="Q-MAR"),
    "weeks": pd.period_range("2020-01-06", periods=8, freq="W"),
    "early years": pd.period_range("1500", periods=8, freq="Y"),
    "ordered text": pd.Categorical([f"2020m{month}" for month in range(5, 13)], ordered=True),
    "categorical timestamps": pd.Categorical(MONTHS),
}
UNITS = {
    "fractions": np.arange(60) / 7,
    "large integers": 2**62 + np.arange(60),
    "larger than int64": np.array([10**30 + k for k in range(60)]),
    "decimals": np.array([decimal.Decimal(k) for k in range(60)]),
    "scripts": np.array([f"{'北京 🌍 Ål<b>'[k % 10 :]}\n{k}" for k in range(60)], dtype=object),
    "mixed": np.array([k if k % 2 else f"u{k}" for k in range(60)], dtype=object),
    "tuples": pd.Series([("a", k) for k in range(60)]).to_numpy(),
    "identifiers": np.array([uuid.UUID(int=k) for k in range(60)]),
    "categories": pd.Categorical(range(60), categories=range(99, -1, -1)),
}
FRAMES = {
    "polars": pl.from_pandas,
    "lazy polars": lambda data: pl.from_pandas(data).lazy(),
    "Arrow table": pa.Table.from_pandas,
    "Arrow batch": pa.RecordBatch.from_pandas,
    "nullable pandas": lambda data: data.convert_dtypes(),
    "Arrow-backed pandas": lambda data: data.convert_dtypes(dtype_backend="pyarrow"),
    "objects": lambda data: data.astype(object),
    "dictionary": lambda data: {name: data[name] for name in data},
}


@pytest.mark.parametrize("kind", TIMES)
def test_times_come_back_as_they_were_given(panel, kind, tmp_path):
    times, formula = pd.Series(TIMES[kind]), "y ~ x + l(w)"
    expected = pb.common_breaks(formula, panel, "unit", "time")
    data = panel.assign(time=times.array.take(panel["time"] - 1)).sample(frac=1, random_state=1)
    fit = pb.common_breaks(formula, data, "unit", "time")
    assert fit.breaks["date"].dtype == times.dtype
    assert list(fit.breaks["date"]) == [times[4]]
    pd.testing.assert_series_equal(fit.coef(), expected.coef())

    fixed = pb.common_breaks(formula, data, "unit", "time", dates=fit.breaks["date"])
    pd.testing.assert_series_equal(fixed.coef(), expected.coef())

    pb.save_fit(fit, tmp_path / "fit.json")
    loaded = pb.load_fit(tmp_path / "fit.json")
    assert list(loaded.breaks["date"]) == [times[4]]
    with pytest.warns(pb.PanelWarning, match="60 of 480"):
        pd.testing.assert_series_equal(loaded.predict(data), fit.fitted(), check_names=False)


@pytest.mark.parametrize(
    "date",
    [
        "2020-05-01",
        "2020-05",
        datetime.date(2020, 5, 1),
        np.datetime64("2020-05-01"),
        np.array(["2020-05-01"], dtype="datetime64[ns]"),
        pd.Period("2020-05"),
    ],
)
@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
def test_a_date_may_be_given_in_any_form(panel, date, zone):
    months = MONTHS.tz_localize(zone)
    data = panel.assign(time=months[panel["time"] - 1])
    fit = pb.common_breaks("y ~ x", data, "unit", "time", dates=date)
    assert list(fit.breaks["date"]) == [months[4]]


def test_time_step_may_be_a_duration(panel):
    data = panel.assign(time=pd.Timestamp("2020-01-01") + pd.to_timedelta(2 * panel["time"], "D"))
    with pytest.warns(pb.PanelWarning, match="a period is 1 day"):
        pb.common_breaks(
            "y ~ x", data, "unit", "time", effects="time", time_step=pd.Timedelta("1D")
        )


@pytest.mark.parametrize("kind", UNITS)
def test_units_may_be_of_any_type(panel, fit, kind, tmp_path):
    data = panel.assign(unit=UNITS[kind].take(panel["unit"] - 1))
    own = pb.common_breaks("y ~ x + w", data, "unit", "time")
    pd.testing.assert_series_equal(own.coef(), fit.coef())
    pd.testing.assert_series_equal(own.augment()["unit"], data["unit"])
    pb.save_fit(own, tmp_path / "fit.json")
    np.testing.assert_allclose(pb.load_fit(tmp_path / "fit.json").predict(data), fit.fitted())


@pytest.mark.parametrize("kind", FRAMES)
@pytest.mark.parametrize("times", ["dates", "days across a clock change", "timestamps"])
def test_every_kind_of_frame_gives_the_same_fit(panel, kind, times):
    data = panel.assign(
        unit="u" + panel["unit"].astype(str),
        time=pd.Series(TIMES[times]).array.take(panel["time"] - 1),
        count=panel["kind"].astype("Int32").mask(panel.index == 3),
        flag=(panel["w"] > 0).astype("boolean").mask(panel.index == 20),
        x=panel["x"].mask(panel.index == 40),
        sort=pd.Categorical(np.where(panel["w"].abs() > 1, "far", "near")),
    )
    formula, options = "y ~ x + count + flag + C(sort)", {"breaking": "x"}
    expected = pb.common_breaks(formula, data, "unit", "time", **options)
    fit = pb.common_breaks(formula, FRAMES[kind](data), "unit", "time", **options)
    pd.testing.assert_series_equal(fit.coef(), expected.coef())
    assert list(fit.breaks["date"]) == list(expected.breaks["date"]) == [TIMES[times][4]]
    assert fit.fitted().isna().sum() >= 3


def test_an_index_stands_in_for_unit_and_time(panel, fit):
    both = panel.set_index(["unit", "time"])
    for own in (
        pb.common_breaks("y ~ x + w", both),
        pb.common_breaks("y ~ x + w", both.rename_axis([None, None])),
        pb.common_breaks("y ~ x + w", both.swaplevel(), unit="unit"),
        pb.common_breaks("y ~ x + w", panel.set_index("time"), unit="unit"),
    ):
        pd.testing.assert_series_equal(own.coef(), fit.coef())
    own = pb.common_breaks("y ~ x + w", both)
    assert own.residuals().index.equals(both.index)
    pd.testing.assert_series_equal(own.predict(both), own.fitted(), check_names=False)


def test_augment_gives_back_the_same_kind_of_frame(panel, fit):
    for data in (panel, pl.from_pandas(panel), pa.Table.from_pandas(panel)):
        augmented = fit.augment(data)
        assert type(augmented) is type(data)
        np.testing.assert_array_equal(np.asarray(augmented["residual"]), fit.residuals())
    assert "fitted" not in panel
    lagged = pb.common_breaks("y ~ x + l(w)", panel, "unit", "time")
    assert lagged.augment(pl.from_pandas(panel))["fitted"].null_count() == 60


@pytest.mark.parametrize(
    ("change", "arguments", "message"),
    [
        (lambda data: data, {"unit": None}, "Name the unit and time"),
        (lambda data: data, {"unit": np.arange(480)}, "must be the name of a column"),
        (lambda data: data, {"unit": "time"}, "both name `time`"),
        (lambda data: data, {"weights": np.ones(480)}, "must be the name of a column"),
        (lambda data: data, {"progress": "yes"}, "True, False or None"),
        (lambda data: data.to_numpy(), {}, "must be a data frame"),
        (lambda data: "panel.csv", {}, "must be a data frame"),
        (lambda data: data.iloc[:0], {}, "no rows"),
        (lambda data: pd.concat([data, data["x"]], axis=1), {}, "2 columns named `x`"),
        (lambda data: data.assign(x=data["x"] * 1j), {}, "`x` is complex"),
        (lambda data: data.assign(x=MONTHS[data["time"] - 1]), {}, "`x` holds dates"),
        (lambda data: data.assign(time=pd.to_timedelta(data["time"], "D")), {}, "lengths of time"),
        (lambda data: data.assign(unit=[[1]] * 480), {}, "cannot serve as labels"),
        (lambda data: data.assign(unit=["1", *data["unit"][1:]]), {}, "1 in two types"),
    ],
)
def test_a_bad_frame_names_its_fault(panel, change, arguments, message):
    with pytest.raises(pb.PanelError, match=message):
        pb.common_breaks("y ~ x", change(panel), **{"unit": "unit", "time": "time"} | arguments)


@pytest.mark.parametrize("order", [["unit", "time"], ["time", "unit"], ["y"]])
@pytest.mark.parametrize("dtype", ["int64", "uint8", "float32", "Int64", "str"])
def test_long_index_columns_are_coded_as_short_ones(panel, monkeypatch, order, dtype):
    codes = pd.factorize(panel["unit"])[0]
    data = panel.assign(unit=pd.Series(codes.max() - codes).astype(dtype)).sort_values(order)
    data = pd.concat([data.iloc[3:], data.iloc[:3]])  # One unit or period comes in two runs.
    short = pb.common_breaks("y ~ x + w", data, "unit", "time")
    monkeypatch.setattr(_keys, "_LONG_COLUMN", 1)
    long = pb.common_breaks("y ~ x + w", data, "unit", "time")
    assert long.residuals().equals(short.residuals())
    assert long.estimates.equals(short.estimates)
    assert long.predict(data).equals(short.predict(data))


def test_a_long_index_column_keeps_its_missing_values_apart(panel, monkeypatch):
    data = panel.assign(unit=pd.factorize(panel["unit"])[0].astype(float))
    data.loc[data.index[4:7], "unit"] = np.nan
    monkeypatch.setattr(_keys, "_LONG_COLUMN", 1)
    key, codes = _keys.factorize(Frame(data), "unit")
    expected_codes, expected_values = pd.factorize(data["unit"])
    assert np.array_equal(codes, expected_codes)
    assert key.values.equals(expected_values)
