"""Whole searches from R, beside one regression in fixest. Both use all cores."""

import subprocess
from functools import partial

import numpy as np

from benchmarks import hosts, panels, results, timing
from benchmarks.jobs import regression
from benchmarks.places import FIXEST_R

PEER = "one `fixest::feols`"
NO_FIXEST = "needs micromamba, or fixest in R's library"


def rscript_with_fixest():
    if FIXEST_R.exists():
        return FIXEST_R
    loads = subprocess.run(["Rscript", "-e", "library(fixest)"], capture_output=True)
    return "Rscript" if loads.returncode == 0 else None


def panel(units):
    return panels.common(units, regression.PERIODS, regression.REGRESSORS)


def common(units):
    job = f"{regression.title(units)}, from R"
    if (rscript := rscript_with_fixest()) is None:
        yield results.skipped(job, NO_FIXEST)
        return
    data = panel(units)
    with hosts.saved(data) as folder:
        theirs = hosts.in_r("fixest", folder, rscript)
        times = hosts.in_r("large", folder)
        # We remove unit effects by differences and fixest by means, so only levels compare.
        levels = hosts.in_r("levels", folder)["levels"]
    gap = np.abs(np.subtract(levels.result, theirs["levels"].result)).max()
    same = results.agree("slopes without a break", gap, 1e-7)
    first, ours = times["first"], times["ours"]
    answers = f"{regression.require_true_dates(ours.result)}; {same}"
    # The JVM keeps what the first call took, so only that call shows the whole peak.
    yield results.longer(job, timing.time_only(ours), PEER, theirs["peer"], 0.25, answers)
    yield results.longer("the same, first call", first, PEER, theirs["peer"], 0.6)

    search = partial(regression.search, data)
    timing.warm_up(search, 2)
    python = timing.with_jvm(*timing.in_turn(search, repeats=3))
    in_r = timing.Timing(ours.seconds, first.peak)
    yield results.longer("the same, later calls", in_r, "from Python", python, 1.3)


def find(units, missing):
    rows = f"{units * regression.PERIODS // 10**6} million rows"
    job = f"`find_breaks`, {rows}{f' less {missing:.0%}' if missing else ''}, 999 flips, from R"
    if (rscript := rscript_with_fixest()) is None:
        yield results.skipped(job, NO_FIXEST)
        return
    data = panel(units)
    with hosts.saved(data[np.random.default_rng(8).random(len(data)) >= missing]) as folder:
        theirs = hosts.in_r("fixest", folder, rscript)["peer"]
        ours = hosts.in_r("find", folder)["ours"]
    answers = regression.require_true_dates(ours.result)
    yield results.longer(job, ours, PEER, theirs, 0.75, answers)
