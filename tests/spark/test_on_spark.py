"""What only a fit on Spark can get wrong."""

import _thread
import pickle
import re
import threading
import time

import numpy as np
import pandas as pd
import panelbreaks as pb
import pytest
from case_data import CHECKOUT
from same_fit import (
    PIECES,
    assert_same_fit,
    assert_same_rows,
    collected,
    firms,
    on_spark,
    quietly,
    unnumbered,
)


def both(estimator, formula, data, frame, time="year", **options):
    return [quietly(estimator, formula, own, "firm", time, **options) for own in (frame, data)]


def cached(spark):
    return len(spark.sparkContext._jsc.getPersistentRDDs())


@pytest.mark.parametrize(("pieces", "partitions"), [(1, 1), (70, 3)])
def test_a_formula_gives_the_fit_in_memory_for_any_partitions(spark, tmp_path, pieces, partitions):
    data = firms(60)
    data.loc[[7, 8], "region"] = np.nan
    data.loc[30, "kind"] = " "
    data.loc[41, "firm"] = None
    formula = (
        "d(y) ~ x * kind + l(log(size), [1, 2]) + I(-x**2 / 4) + open + f(sqrt(size)):C(l(side))"
    )
    frame = on_spark(spark, data, tmp_path, pieces, partitions)
    options = {"weights": "size", "cluster": "region", "dates": 2006, "method": "published"}
    far, near = both(pb.common_breaks, formula, data, frame, **options)
    assert_same_fit(far, near)
    assert_same_rows(far, near, data)
    assert str(far.summary()).split("Notes")[0] == str(near.summary()).split("Notes")[0]
    assert cached(spark) == 0


def test_sign_flips_and_fiscal_years_are_those_in_memory(spark, tmp_path):
    data = firms(40)
    month = np.where(data["firm"] < "F0005", 6, 12)
    data["end"] = pd.to_datetime({"year": data["year"], "month": month, "day": 30}).dt.date
    frame = on_spark(spark, data, tmp_path)
    far, near = both(pb.find_breaks, "y ~ open", data, frame, "end", transform="within")
    assert 0.01 < near.tests["p_value"][0] < 1
    assert_same_fit(far, near)
    assert_same_rows(far, near, data)


def test_groups_come_back_as_a_frame_and_the_rest_needs_no_spark(spark, tmp_path):
    data = firms(40)
    frame = on_spark(spark, data, tmp_path)
    far, near = both(pb.grouped_breaks, "y ~ x", data, frame, groups="side", dates=2006)
    assert_same_fit(far, near)
    assert str(pb.break_table(far)) == str(pb.break_table(near))
    joined = collected(far.augment(frame)).sort_values(["firm", "year"])
    assert list(joined.columns) == [*data.columns, "fitted", "residual"]
    np.testing.assert_allclose(joined["residual"].astype(float), near.residuals())
    assert far.residuals().columns == ["firm", "year", "residuals"]
    with pytest.warns(pb.PanelWarning, match="not in the file"):
        pb.save_fit(far, tmp_path / "fit.json")
    for plain in pb.load_fit(tmp_path / "fit.json"), pickle.loads(pickle.dumps(far)):
        pd.testing.assert_frame_equal(plain.estimates, far.estimates)
        assert plain.plot().axes
        with pytest.raises(pb.PanelError, match="made on Spark"):
            plain.residuals()
    with pytest.raises(pb.PanelError, match="made on Spark"):
        far.predict(data)


@pytest.mark.parametrize(
    ("edit", "options"),
    [
        (lambda data: pd.concat([data, data[5:6]]), {}),
        (lambda data: data.assign(x=data["x"].mask(data.index == 9, np.inf)), {}),
        (lambda data: data.assign(size=np.nan), {"weights": "size"}),
    ],
)
def test_bad_data_get_the_error_in_memory_and_leave_nothing_cached(spark, tmp_path, edit, options):
    data = edit(firms(20))
    messages = []
    for own in on_spark(spark, data, tmp_path), data:
        with pytest.raises(pb.PanelError) as raised:
            pb.common_breaks("y ~ x", own, "firm", "year", **options)
        messages.append(unnumbered(str(raised.value)))
    assert messages[0].startswith(messages[1].split(" in every row")[0])
    assert cached(spark) == 0


@pytest.mark.parametrize(
    ("formula", "options", "message"),
    [
        ("y ~ bs(x, df=4)", {}, r"`bs\(x, df=4\)` cannot be computed on Spark.*as a column first"),
        ("y ~ I(x > 0)", {}, "Compute it as a column first"),
        ("y ~ log(kind)", {}, "`kind` is text, not numbers"),
        ("y ~ X", {}, "Did you mean `x`"),
        ("y ~ x", {"cluster": "year"}, '`year` varies within firm "F00'),
        ("y ~ x", {"vcov": "bootstrap"}, "needs the data in memory"),
    ],
)
def test_what_cannot_be_done_there_is_named(spark, tmp_path, formula, options, message):
    with pytest.raises(pb.PanelError, match=message):
        pb.common_breaks(formula, on_spark(spark, firms(20), tmp_path), "firm", "year", **options)


@pytest.mark.filterwarnings("ignore::panelbreaks.PanelWarning")
def test_the_manuals_example_runs(spark, tmp_path):
    names = {"firm": "borrower", "year": "month", "y": "rate", "size": "amount", "x": "score"}
    loans = firms(40).rename(columns=names | {"side": "product"})
    loans.to_parquet(tmp_path / "loans", index=False)
    spark.conf.unset(PIECES)
    page = (CHECKOUT / "docs" / "spark.md").read_text("utf-8")
    example = re.search(r"^```python\n(.*?)^```", page, re.MULTILINE | re.DOTALL)[1]
    exec(example.replace('"loans', f'"{tmp_path}/loans'), {"pb": pb, "spark": spark})
    written = pd.read_parquet(tmp_path / "loans_with_residuals")
    assert len(written) == len(loans)
    assert written["residual"].notna().mean() > 0.8


def test_no_rows(spark, tmp_path):
    with pytest.raises(pb.PanelError, match="`data` has no rows"):
        pb.common_breaks("y ~ x", on_spark(spark, firms(20), tmp_path).limit(0), "firm", "year")


def test_spark_connect_is_refused():
    remote = type("DataFrame", (), {"__module__": "pyspark.sql.connect.dataframe"})()
    with pytest.raises(pb.PanelError, match="Spark Connect"):
        pb.common_breaks("y ~ x", remote, "firm", "year")


def test_a_failure_of_sparks_own_is_one_line(spark, tmp_path):
    frame = on_spark(spark, firms(20), tmp_path).selectExpr(
        "firm", "year", "y", "IF(year = 2004, raise_error('no such rate'), x) AS x"
    )
    with pytest.raises(pb.PanelError, match=r"could not compute `data`.*no such rate") as raised:
        pb.common_breaks("y ~ x", frame, "firm", "year")
    assert "\n" not in str(raised.value)


def test_ctrl_c_stops_the_jobs_and_empties_the_cache(spark, tmp_path):
    frame = on_spark(spark, firms(200), tmp_path)
    spark.conf.set(PIECES, 50)
    tracker = spark.sparkContext.statusTracker()
    ended = threading.Event()

    def interrupt():
        while not (ended.is_set() or (cached(spark) > 1 and tracker.getActiveJobsIds())):
            time.sleep(0.01)
        if not ended.is_set():
            _thread.interrupt_main()

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        pb.find_breaks("y ~ x", frame, "firm", "year")
    ended.set()
    spark.sparkContext._jsc.sc().listenerBus().waitUntilEmpty()
    assert tracker.getActiveJobsIds() == []
    assert cached(spark) == 0
