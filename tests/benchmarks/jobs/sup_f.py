"""Bai and Perron's tests, with the tables alone and with sign flips."""

from functools import partial

import panelbreaks as pb

from benchmarks import panels, results, timing


def timed(n, t, repeats, warming):
    """The call with no draws and with 999, each of which must find the true dates."""
    call = partial(pb.break_tests, panels.formula(3), panels.common(n, t, 3), **panels.INDEX)
    timing.warm_up(partial(call, draws=0), warming)
    both = timing.in_turn(partial(call, draws=0), call, repeats=repeats)
    dates = ", ".join(map(str, panels.true_dates(t)))
    for one in both:
        results.require(one.result.sup_f["dates"][1] == dates, "the dates against the true ones")
    return map(timing.time_only, both)


def medium():
    tables, flips = timed(100, 100, repeats=3, warming=4)
    job = "`break_tests`, N = 100, T = 100, p = 3, to 5 breaks"
    yield results.within(f"{job}, tables alone", tables, 0.2, "finds the true dates")
    yield results.within(f"{job}, 999 draws", flips, 5)


def large():
    tables, flips = timed(100_000, 50, repeats=1, warming=0)
    job = "`break_tests`, N = 100,000, T = 50, p = 3, to 5 breaks"
    yield results.within(f"{job}, tables alone", tables, answers="finds the true dates")
    yield results.within(
        "what 999 draws add to that", timing.Timing(flips.seconds - tables.seconds), 5
    )
