"""Calls that should feel instant."""

import statistics
import sys
from functools import partial

import pandas as pd
import panelbreaks as pb

from benchmarks import hosts, panels, results, timing
from benchmarks.places import NO_REAL_PANELS, REAL_PANELS

FDI = "growth ~ l(growth) + fdi + loggdppc | l(growth, 2) + fdi + loggdppc"
FIRST_CALL = """
import sys, time, warnings, pandas
data = pandas.read_csv(sys.argv[1])
warnings.simplefilter("ignore")
start = time.perf_counter()
import panelbreaks
panelbreaks.common_breaks(sys.argv[2], data, "country", "period")
print(time.perf_counter() - start)
"""


def median_of_five(seconds):
    return timing.Timing(statistics.median(seconds() for _ in range(5)))


def warm(call, repeats):
    timing.warm_up(call, 3)
    return timing.time_only(*timing.in_turn(call, repeats=repeats))


def fdi():
    path = REAL_PANELS / "fdi_growth.csv"
    if not path.exists():
        yield results.skipped("the FDI fit", NO_REAL_PANELS)
        return
    first = median_of_five(lambda: hosts.last_line(sys.executable, "-c", FIRST_CALL, path, FDI))
    yield results.within("the FDI fit from Python, first use", first, 2)
    first = median_of_five(lambda: hosts.in_r("first", path)["ours"].seconds)
    yield results.within("the FDI fit from R, first use", first, 2)
    in_r = timing.time_only(hosts.in_r("warm", path)["ours"])
    ours = warm(partial(pb.common_breaks, FDI, pd.read_csv(path), "country", "period"), 51)
    results.require(list(ours.result.breaks["date"]) == in_r.result, "R's dates against Python's")
    yield results.within("the FDI fit from Python, warm", ours, 0.03)
    yield results.within("the FDI fit from R, warm", in_r, 0.03, "the same dates")


def medium():
    data = panels.common(1000, 100, 5)
    ours = warm(partial(pb.common_breaks, panels.formula(5), data, **panels.INDEX), 21)
    yield results.within("`common_breaks`, N = 1,000, T = 100, p = 5", ours, 1)

    ours = warm(partial(pb.find_breaks, panels.formula(5), data, **panels.INDEX), 9)
    yield results.within("`find_breaks`, N = 1,000, T = 100, p = 5", ours, 1)

    data = pb.simulate_panel("bon-1", 100, 40)
    call = data.attrs["call"]
    options = call["options"] | {"groups": 3, "starts": 100}
    ours = warm(partial(pb.grouped_breaks, call["formula"], data, **panels.INDEX, **options), 21)
    job = "`grouped_breaks`, `bon-1`, N = 100, T = 40, 3 groups, 100 starts"
    yield results.within(job, ours, 0.1)


def many_regressors():
    for count, repeats in (50, 3), (200, 1):
        data = panels.common(1000, 20, count)
        fit = partial(pb.common_breaks, panels.formula(count), data, **panels.INDEX)
        if repeats > 1:
            timing.warm_up(fit, 2)
        times = timing.in_turn(fit, partial(fit, vcov="cluster"), repeats=repeats)
        ours, clustered = map(timing.time_only, times)
        job = f"`common_breaks`, N = 1,000, T = 20, p = {count}"
        yield results.longer(job, ours, '`vcov = "cluster"`', clustered, 2)
