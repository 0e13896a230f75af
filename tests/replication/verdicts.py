"""Targets, and the measures that several studies share."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import stats

# Among hundreds of cells, some stray by two Monte Carlo errors through chance alone.
ALLOWED_ERRORS = 3

# Every replication that gives a fit must give these a value.
_ALWAYS = ("right_count", "exact_dates", "rmse", "coverage", "misclassified")


@dataclass(frozen=True)
class Verdict:
    """`met` is None where nothing was measured, which is a miss until it is excused."""

    target: str
    measured: str
    met: bool | None
    needs_printed: bool = False

    def __str__(self) -> str:
        word = "skipped" if self.met is None else "met" if self.met else "MISSED"
        return f"{word:8}{self.target}: {self.measured}"

    def settled(self, all_cells: bool, has_printed: bool) -> Verdict:
        """Only absent cells, or the absence of the papers' tables, excuse a missing figure."""
        excused = not all_cells or (self.needs_printed and not has_printed)
        return replace(self, met=False) if self.met is None and not excused else self


def against_print(verdict: Verdict) -> Verdict:
    """Marks a target that compares with the papers' tables."""
    return replace(verdict, needs_printed=True)


def every_metric_measured(results: pd.DataFrame, reps: int) -> Verdict:
    """Means and extremes over cells pass over a NaN, so it is looked for here."""
    metric = results["metric"].fillna("any metric")
    # The distance between two sets of dates has no value where none was found.
    blank = ~np.isfinite(results["value"]) & (metric != "hausdorff")
    short = metric.str.startswith(_ALWAYS) & (results["reps"] + results["failed"] < reps)
    names = (results["design"] + " " + metric)[blank | short].unique()
    return Verdict("metrics that lack a value", ", ".join(names) or "none", len(names) == 0)


def between(target: str, value: float, low: float, high: float, form: str = ".1%") -> Verdict:
    if pd.isna(value):
        return Verdict(target, "not measured", None)
    bounds = [f"at least {low:{form}}"] if low > -math.inf else []
    bounds += [f"at most {high:{form}}"] if high < math.inf else []
    return Verdict(target, f"{value:{form}} ({', '.join(bounds)})", bool(low <= value <= high))


def at_least(target: str, value: float, bound: float, form: str = ".1%") -> Verdict:
    return between(target, value, bound, math.inf, form)


def at_most(target: str, value: float, bound: float, form: str = ".1%") -> Verdict:
    return between(target, value, -math.inf, bound, form)


def known_limit(target: str, value: float, documented: float, reps: int) -> Verdict:
    """A frequency that misses its target, as docs/accuracy.md says. It must get no worse."""
    error = math.sqrt(documented * (1 - documented) / reps)
    return at_least(f"KNOWN LIMIT, {target}", value, documented - ALLOWED_ERRORS * error)


def pick(results: pd.DataFrame, metric: str, method: str = "calibrated") -> pd.DataFrame:
    """One metric's rows, in cells as the papers have them or with a variant."""
    return results[(results["metric"] == metric) & (results["method"] == method)]


def successes(rows: pd.DataFrame) -> pd.Series[float]:
    """A frequency's values, with failed replications counted against it."""
    return rows["value"] * rows["reps"] / (rows["reps"] + rows["failed"])


def share_near_printed(rows: pd.DataFrame, below: float) -> float:
    """The share of frequencies that are no more than this far below the printed one."""
    rows = rows.dropna(subset="printed")
    return float((successes(rows) >= rows["printed"] - below - 1e-9).mean())


def without_breaks(results: pd.DataFrame) -> Iterator[Verdict]:
    """The default's false alarms and coverage, over the cells with no break."""
    calm = results[results["true_breaks"] == 0]
    counts = pick(calm, "right_count")
    alarms = np.round((1 - counts["value"]) * counts["reps"])
    alpha = np.minimum(0.05, 10 / (counts["n"] * counts["t"]))
    nominal = alpha * counts["reps"]
    expected = nominal.groupby(counts["design"]).sum()
    ratios = alarms.groupby(counts["design"]).sum() / expected
    yield at_most("false alarms over alpha, all cells", _pooled(alarms, nominal), 1.5, ".2f")
    if len(ratios):
        worst = ratios.idxmax()
        target = f"false alarms over alpha, worst design ({worst}), allowing one Monte Carlo error"
        yield at_most(target, ratios[worst], 1.5 + math.sqrt(1.5 / expected[worst]), ".2f")
    too_many = stats.binom.sf(alarms - 1, counts["reps"], 1.5 * alpha) < stats.norm.sf(
        ALLOWED_ERRORS
    )
    yield _no_cell("false alarms beyond 1.5 alpha", too_many)
    coverage = pick(calm, "coverage")
    by_design = coverage.groupby("design")["value"].mean()
    yield between("coverage with no break, lowest design", by_design.min(), 0.93, 0.97)
    yield between("coverage with no break, highest design", by_design.max(), 0.93, 0.97)
    margin = ALLOWED_ERRORS * np.sqrt(0.95 * 0.05 / coverage["reps"])
    yield _no_cell("coverage outside 93% to 97%", abs(coverage["value"] - 0.95) > 0.02 + margin)


def _pooled(top: pd.Series[float], bottom: pd.Series[float]) -> float:
    return float(top.sum() / bottom.sum()) if len(top) else math.nan


def _no_cell(fault: str, flags: pd.Series[bool]) -> Verdict:
    return Verdict(
        f"cells with {fault}, by more than {ALLOWED_ERRORS} Monte Carlo errors",
        f"{flags.sum()} of {len(flags)}",
        not flags.any() if len(flags) else None,
    )
