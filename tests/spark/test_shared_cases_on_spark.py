"""The shared cases give the same fit, or the same error, on Spark as in memory."""

import json
import re

import panelbreaks as pb
import pyarrow
import pytest
from case_data import CASES, data_set, read_cases
from same_fit import assert_same_fit, assert_same_rows, on_spark, quietly, unnumbered

# What docs/spark.md says is refused there.
REFUSED = "cannot be computed on Spark|On Spark, groups cannot be held|bootstrap needs the data"


def distinct_fits():
    fits = {}
    for path in sorted(CASES.glob("*.json")):
        for case in read_cases(path) if path.name != "data.json" else ():
            functions = case["call"].get("function", "common_breaks")
            for function in [functions] if isinstance(functions, str) else functions:
                fit = {key: case.get(key) for key in ("data", "edits", "with_vcov")}
                fit["call"] = case["call"] | {"function": function}
                name = f"{path.stem}: {case['name']}: {function}"
                fits.setdefault(json.dumps(fit, sort_keys=True), pytest.param(fit, id=name))
    return list(fits.values())


def pytest_generate_tests(metafunc):
    metafunc.parametrize("case", distinct_fits()[:: metafunc.config.getoption("every")])


def outcome(case, data):
    call = case["call"]
    index = call.get("unit", "unit") or None, call.get("time", "time")
    try:
        estimator = getattr(pb, call["function"])
        fit = quietly(estimator, call["formula"], data, *index, **call.get("options", {}))
        return quietly(fit.with_vcov, **case["with_vcov"]) if case["with_vcov"] else fit
    except pb.PanelError as error:
        return str(error)


def test_case(case, spark, tmp_path):
    data = data_set(case["data"], case["edits"] or ())
    # Spark has no factors, so both sides take their labels.
    data = data.astype(dict.fromkeys(data.select_dtypes("category"), object))
    try:
        frame = on_spark(spark, data, tmp_path)
    except (pyarrow.ArrowException, ValueError):
        pytest.skip("Parquet cannot hold these columns.")
    near, far = outcome(case, data), outcome(case, frame)
    if isinstance(far, str) and re.search(REFUSED, far):
        pytest.skip(far)
    if isinstance(near, str) and "is text, not numbers" in near:
        # The remedy on Spark is a cast.
        assert far.startswith(near.split(" (")[0])
    elif isinstance(near, str):
        assert far == unnumbered(near)
    else:
        assert not isinstance(far, str), far
        assert_same_fit(far, near)
        assert_same_rows(far, near, data)
    assert not spark.sparkContext._jsc.getPersistentRDDs()
