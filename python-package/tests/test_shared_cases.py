"""Runs the cases that R and Python must both pass. tests/cases/README.md has their format."""

import datetime
import warnings

import numpy as np
import pandas as pd
import pytest
from case_data import CASES, data_set, edited, read_cases

import panelbreaks as pb

ASSERTIONS = {"equals", "same", "between", "length", "missing", "contains", "lacks"}
MODIFIERS = {"get", "where", "present", "tolerance", "times"}


def all_cases():
    for path in sorted(CASES.glob("*.json")):
        for case in read_cases(path) if path.name != "data.json" else ():
            functions = case["call"].get("function", "common_breaks")
            for function in [functions] if isinstance(functions, str) else functions:
                single = case | {"call": case["call"] | {"function": function}}
                yield pytest.param(single, id=f"{path.stem}: {case['name']}: {function}")


class Outcome:
    """A case's fit, with its prediction and the warnings of both."""

    def __init__(self, case, folder):
        self.data = data_set(case["data"], case.get("edits", ()))
        self.level = case.get("level")
        before, call = self.data.copy(), case["call"]
        index = call.get("unit", "unit") or None, call.get("time", "time")
        with warnings.catch_warnings(record=True) as raised:
            warnings.simplefilter("always", pb.PanelWarning)
            estimator = getattr(pb, call["function"])
            self.fit = estimator(call["formula"], self.data, *index, **call.get("options", {}))
            if "with_vcov" in case:
                self.fit = self.fit.with_vcov(**case["with_vcov"])
            if case.get("reload"):
                pb.save_fit(self.fit, folder / "fit.json")
                self.fit = pb.load_fit(folder / "fit.json")
            self.predicted = None
            if "new_data" in case:
                self.predicted = self.fit.predict(edited(self.data, case["new_data"]))
        self.warnings = [str(w.message) for w in raised if w.category is pb.PanelWarning]
        pd.testing.assert_frame_equal(self.data, before)

    def vector(self, name, check):
        found = np.asarray(self._get(name, check.get("where", {})), dtype=object)
        values = [plain(value) for value in found.ravel()]
        return [value for value in values if value is not None] if check.get("present") else values

    def _get(self, name, where):
        fit = self.fit
        owner, _, part = name.partition(".")
        if owner == "settings":
            return fit.settings[part]
        if part:
            table = fit.glance() if owner == "glance" else getattr(fit, owner)
            for column, wanted in where.items():
                table = table[np.array([plain(v) == wanted for v in table[column]], dtype=bool)]
            return table[part].astype(object)
        if name == "predict":
            return fit.predict(self.data) if self.predicted is None else self.predicted
        if name == "confint":
            return fit.confint(level=self.level)
        if name == "warnings":
            return self.warnings
        if name == "summary":
            return " ".join(str(fit.summary()).split())
        if name.startswith("differenced_"):
            return getattr(fit, name.removeprefix("differenced_"))(type="differenced")
        found = getattr(fit, name)
        return found() if callable(found) else found


def plain(value):
    if pd.isna(value):
        return None
    if isinstance(value, pd.Timestamp):
        return value.strftime("%Y-%m-%d %H:%M:%S")
    if isinstance(value, datetime.date):
        return value.isoformat()
    return value.item() if isinstance(value, np.generic) else value


def assert_equal(values, expected, check):
    tolerance = check.get("tolerance", 1e-8)
    assert len(values) == len(expected), (check, values[:20])
    for value, wanted in zip(values, expected, strict=True):
        if value != wanted:
            assert isinstance(wanted, int | float), (check, values[:20])
            assert value == pytest.approx(wanted, rel=tolerance, abs=tolerance), (check, value)


def verify(check, outcome, other):
    assert check.keys() & ASSERTIONS
    assert check.keys() <= ASSERTIONS | MODIFIERS
    values = outcome.vector(check["get"], check)
    text = "\n".join(map(str, values))
    if "equals" in check:
        assert_equal(values, check["equals"], check)
    if "same" in check:
        expected = other.vector(check["get"] if check["same"] is True else check["same"], check)
        if "times" in check:
            expected = [value and value * check["times"] for value in expected]
        assert_equal(values, expected, check)
    if "between" in check:
        low, high = check["between"]
        assert values, check
        assert all(value is not None and low <= value <= high for value in values), (check, values)
    if "length" in check:
        assert len(values) == check["length"], (check, values[:20])
    if "missing" in check:
        assert values.count(None) == check["missing"], check
    for piece in check.get("contains", ()):
        assert piece in text, text
    for piece in check.get("lacks", ()):
        assert piece not in text, text


@pytest.mark.parametrize("case", list(all_cases()))
def test_case(case, tmp_path):
    if "error" in case:
        with pytest.raises(pb.PanelError) as raised:
            Outcome(case, tmp_path)
        for piece in case["error"]:
            assert piece in str(raised.value), raised.value
        return
    outcome = other = Outcome(case, tmp_path)
    if "other" in case:
        call = case["call"] | case["other"].get("call", {})
        first = {key: value for key, value in case.items() if key != "with_vcov"}
        other = Outcome(first | case["other"] | {"call": call, "reload": False}, tmp_path)
    assert case["expect"]
    for check in case["expect"]:
        verify(check, outcome, other)
