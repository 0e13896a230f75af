"""Kruiniger's (2008) estimators and tests, on designs of our own, since the paper has none."""

from __future__ import annotations

import math
from collections.abc import Iterator

import pandas as pd

from replication.cells import Cell
from replication.verdicts import ALLOWED_ERRORS, Verdict, at_least, at_most, between, successes

REPS = 1000

# Each is a design and an estimator.
MATCHING = [
    ("individual", "gmm"),
    ("ma1", "gmm-ma1"),
    ("common", "factor"),
    ("ar1-breaks", "gmm"),
    ("feedback", "gmm-lags"),
    ("combined", "combined"),
]
TOO_SIMPLE = [("combined", "gmm"), ("combined", "factor"), ("combined", "factor-auto")]

# Each is a design, an estimator and a test or metric.
SIZES = [
    *((design, estimator, "hansen_j") for design, estimator in MATCHING),
    ("none", "gmm", "no_break"),
    ("none", "gmm", "no_break_hausman"),
    ("none", "gmm", "middle_date"),
    ("common", "factor", "next_date"),
    ("common", "factor", "other_dates"),
    ("individual", "gmm", "ma_order"),
    ("individual", "gmm", "ma_order_hausman"),
    ("individual", "gmm", "feedback"),
    ("individual", "gmm", "feedback_hausman"),
    ("ar1-none", "gmm", "ahn_schmidt"),
    ("ar1-none", "gmm", "ahn_schmidt_variance"),
    ("trend", "factor", "no_individual_break"),
]
POWERS = [
    ("ma1", "gmm", "hansen_j"),
    ("individual", "gmm", "no_break"),
    ("individual", "gmm", "no_break_hausman"),
    ("common", "factor", "middle_date"),
    ("individual", "gmm", "other_dates"),
    ("ma1", "gmm", "ma_order"),
    ("ma1", "gmm", "ma_order_hausman"),
    ("feedback", "gmm-lags", "feedback"),
    ("feedback", "gmm-lags", "feedback_hausman"),
    ("ar1-breaks", "gmm", "ahn_schmidt"),
    ("ar1-breaks", "gmm", "ahn_schmidt_variance"),
    ("combined", "combined", "no_individual_break"),
]
CHOICES = [
    ("none", "gmm-auto", "right_ma"),
    ("individual", "gmm-auto", "right_ma"),
    ("ma1", "gmm-auto", "right_ma"),
    ("none", "factor-auto", "right_factors"),
    ("common", "factor-auto", "right_factors"),
    ("combined", "combined-auto", "right_factors"),
    ("common", "factor", "exact_dates"),
]
VERDICTS = [
    *((design, "gmm", "right_verdict") for design in ("none", "individual", "common")),
    *((design, "gmm", "right_verdict") for design in ("ar1-none", "ar1-breaks", "combined")),
    ("trend", "factor", "right_verdict"),
    ("random-walk", "gmm", "weak_verdict"),
]

# Hausman's tests are not yet at 5% with this many units. These are an independent implementation's
# sizes. The first is high because its smaller fit has weak instruments (F near 3).
KNOWN_SIZES = {"ma_order_hausman": 0.09, "no_break_hausman": 0.046}


def cells() -> list[Cell]:
    rows = [*MATCHING, *TOO_SIMPLE, *SIZES, *POWERS, *CHOICES, *VERDICTS]
    pairs = dict.fromkeys((row[0], row[1]) for row in rows)
    return [Cell(f"kruiniger-{design}", 2000, 7, estimator=name) for design, name in pairs]


def verdicts(results: pd.DataFrame) -> Iterator[Verdict]:
    table = results.assign(share=successes(results)).set_index(["design", "estimator", "metric"])

    def read(design: str, estimator: str, metric: str, column: str = "value") -> float:
        return float(table[column].get((f"kruiniger-{design}", estimator, metric), math.nan))

    for design, estimator in MATCHING:
        name = f"{design}, {estimator}"
        yield between(f"{name}, bias", read(design, estimator, "bias"), -0.01, 0.01, ".4f")
        within = read(design, estimator, "bias_within")
        yield at_least(f"{name}, the within estimator's bias", within, 0.15, ".3f")
        yield between(f"{name}, coverage", read(design, estimator, "coverage", "share"), 0.92, 0.97)
    for design, estimator in TOO_SIMPLE:
        bias = abs(read(design, estimator, "bias"))
        yield at_least(f"{design}, bias of the simpler {estimator}", bias, 0.1, ".3f")
    for design, estimator, test in SIZES:
        size = KNOWN_SIZES.get(test, 0.05)
        reps = read(design, estimator, f"reject_{test}", "reps")
        margin = ALLOWED_ERRORS * math.sqrt(size * (1 - size) / reps)
        rate = read(design, estimator, f"reject_{test}")
        yield between(f"{design}, size of {test}", rate, min(size, 0.05) - margin, size + margin)
    for design, estimator, test in POWERS:
        yield at_least(
            f"{design}, power of {test}", read(design, estimator, f"reject_{test}"), 0.95
        )
    for rows, least in ((CHOICES, 0.95), (VERDICTS, 0.9)):
        for design, estimator, metric in rows:
            share = read(design, estimator, metric, "share")
            yield at_least(f"{design}, {estimator}, {metric}", share, least)
    yield at_most("failed replications", float(results["failed"].max()), 0, ".0f")
