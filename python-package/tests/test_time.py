"""Time columns of the classes that only pandas has. tests/cases/time.json has the others."""

import datetime
import json

import numpy as np
import pandas as pd
import pytest
from case_data import data_set

import panelbreaks as pb

FORMULA = "y ~ x + l(w)"
MONTHS = ["Sep", "Oct", "Nov", "Dec", "Jan", "Feb", "Mar", "Apr"]
QUARTERS = pd.period_range("2019Q3", periods=8, freq="Q")


def fit(data, **options):
    return pb.common_breaks(FORMULA, data, unit="unit", time="time", **options)


def timed(times):
    data = data_set("one_break")
    return data.assign(time=pd.Series(times).iloc[data.time - 1].array)


def fiscal_years():
    data = data_set("one_break")
    month = np.array([12, 12, 6, 3])[data.unit % 4]
    return data.assign(time=pd.to_datetime({"year": 2000 + data.time, "month": month, "day": 28}))


@pytest.mark.parametrize(
    "times",
    [
        pd.Categorical(MONTHS, MONTHS, ordered=True),
        pd.cut(np.arange(8) * 5 + 1, np.arange(9) * 5),
        np.float32([2019.09, 2019.1, 2019.11, 2019.12, 2020.01, 2020.02, 2020.03, 2020.04]),
        np.float32(
            pd.date_range("2019-09-30", periods=8, freq="ME").strftime("%Y%m%d").astype(int)
        ),
    ],
    ids=["ordered", "intervals", "single months", "single days"],
)
def test_a_column_is_read_in_its_order(times):
    data = timed(times)
    found = fit(data.sample(frac=1, random_state=1))
    assert list(found.breaks.date) == [times[4]]
    np.testing.assert_allclose(found.coef(), fit(data_set("one_break")).coef())
    assert list(fit(data, dates=times[3]).breaks.date) == [times[3]]


@pytest.mark.parametrize(
    "times",
    [
        QUARTERS,
        QUARTERS.astype(str),
        QUARTERS.to_timestamp(),
        QUARTERS.to_timestamp(how="end").normalize().tz_localize("Asia/Tokyo"),
        QUARTERS.to_timestamp(how="end").date,
        2019.5 + np.arange(8) / 4,
        10 * QUARTERS.year + QUARTERS.quarter,
    ],
)
def test_dates_takes_a_periods_name_for_any_column(times):
    for name in ("2020Q2", pd.Period("2020Q2")):
        assert list(fit(timed(times), dates=name).breaks.date) == [times[3]]


def test_a_date_names_its_year_among_numbers():
    found = fit(timed(range(2001, 2009)), dates=datetime.date(2004, 1, 1))
    assert list(found.breaks.date) == [2004]


def test_a_saved_fit_of_shared_periods_knows_its_rows(tmp_path):
    data = fiscal_years()
    pb.save_fit(fit(data), tmp_path / "fit.json")
    loaded = pb.load_fit(tmp_path / "fit.json")
    pd.testing.assert_series_equal(loaded.augment(data).time, data.time)
    with pytest.raises(pb.PanelError, match="same"):
        loaded.augment(data.assign(time=data.time + pd.DateOffset(years=1)))
    # Format 1 has one value for each position, and its readers shift by that.
    calendar = json.loads((tmp_path / "fit.json").read_text())["calendar"]
    assert sorted(calendar["positions"]) == list(range(8))
    assert calendar["step"] == "1 year from 2001-01-01"


def test_a_new_row_takes_the_place_of_its_level():
    data = timed(pd.Categorical(MONTHS, MONTHS, ordered=True))
    found = fit(data[data.time != "Apr"], effects="unit")
    plain = data_set("one_break")
    expected = fit(plain[plain.time < 8], effects="unit")
    with pytest.warns(pb.PanelWarning, match="No prediction"):
        np.testing.assert_allclose(found.predict(data), expected.predict(plain))
