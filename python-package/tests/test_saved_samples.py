"""Fits that a release saved open whole. They stand for users' files: never write them anew."""

import json

import numpy as np
import pytest
from case_data import CHECKOUT

import panelbreaks as pb

ESTIMATORS = ["common", "grouped", "regrouped", "cce", "effect"]
SAMPLES = [
    *(CHECKOUT / "tests" / "saved" / f"format-1-{name}_breaks.json" for name in ESTIMATORS),
    CHECKOUT / "r-package" / "tests" / "testthat" / "saved-format-1.json",
]


def assert_same_numbers(found, saved):
    np.testing.assert_array_equal(np.ravel(found), [float(value) for value in saved])


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_a_released_fit_opens_whole(path):
    saved, fit = json.loads(path.read_text("utf-8")), pb.load_fit(path)
    for name, columns in saved["tables"].items():
        table = getattr(fit, name)
        for column in columns:
            assert len(table[column["name"]]) == len(column["values"])
            if column["type"] == "number":
                assert_same_numbers(table[column["name"]], column["values"])
    assert_same_numbers(fit.vcov(), saved["vcov"])
    assert_same_numbers(fit.fitted(), saved["rows"]["fitted"])
    assert_same_numbers(fit.residuals(), saved["rows"]["residuals"])
    np.testing.assert_allclose(fit.confint(), fit.estimates[["conf_low", "conf_high"]])
    assert list(fit.notes) == [note["text"] for note in saved["notes"]]
    assert saved["summary"][0]["text"] in fit.summary()
