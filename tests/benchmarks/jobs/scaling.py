"""How each estimator's cost changes with the units, the periods and the threads."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import panelbreaks as pb

from benchmarks import panels, results, timing


@dataclass(frozen=True)
class Model:
    """An estimator with a panel to suit. Sizes are units and periods."""

    estimator: Callable
    panel: Callable
    regressors: int
    base: tuple[int, int]
    large: tuple[int, int]
    options: dict = field(default_factory=dict)
    most_growth: tuple = (None, None)
    larger: tuple[int, int] | None = None

    def call(self, n, t):
        formula, data = panels.formula(self.regressors), self.panel(n, t, self.regressors)
        return partial(self.estimator, formula, data, **panels.INDEX, **self.options)

    def title(self, n, t):
        return f"`{self.estimator.__name__}`, N = {n:,}, T = {t:,}"


MODELS = {
    "common": Model(
        pb.common_breaks, panels.common, 5, (10_000, 50), (200_000, 50), most_growth=(12, 15)
    ),
    "find": Model(pb.find_breaks, panels.common, 5, (1000, 50), (20_000, 50)),
    "grouped": Model(
        pb.grouped_breaks, panels.grouped, 3, (1000, 20), (100_000, 20), {"groups": 3}
    ),
    "regrouped": Model(
        pb.regrouped_breaks,
        panels.regrouped,
        2,
        (300, 12),
        (100_000, 12),
        {"groups": 2},
        larger=(400_000, 12),
    ),
    "cce": Model(pb.cce_breaks, panels.factor, 3, (500, 50), (20_000, 100)),
    "effect": Model(pb.effect_breaks, panels.common, 1, (5000, 6), (500_000, 10), {"max_lags": 2}),
    # Under 20,000 rows each draw has its own variance, which is another and a slower job.
    "tests": Model(pb.break_tests, panels.common, 3, (5000, 20), (100_000, 50)),
}


def growth(name):
    model = MODELS[name]
    n, t = model.base
    sizes = [(n, t), (10 * n, t), (n, 10 * t)]
    calls = [model.call(*size) for size in sizes]
    timing.warm_up(calls[0], 4)
    base, *larger = map(timing.time_only, timing.in_turn(*calls, repeats=3))
    for size, ours, most in zip(sizes[1:], larger, model.most_growth, strict=True):
        yield results.longer(model.title(*size), ours, f"N = {n:,}, T = {t}", base, most)


def long_panels():
    """Few units over many periods, where pairs of dates are the cost."""
    for name, periods, most, options in (
        ("cce", 500, 15, {"n_breaks": 2}),
        ("regrouped", 200, 12, {}),
    ):
        model = MODELS[name]
        calls = [partial(model.call(100, t), **options) for t in (periods, 10 * periods)]
        timing.warm_up(calls[0], 4)
        base, ours = map(timing.time_only, timing.in_turn(*calls, repeats=3))
        job = model.title(100, 10 * periods) + (", two breaks" if options else "")
        yield results.longer(job, ours, f"N = 100, T = {periods}", base, most)


def large(name):
    model = MODELS[name]
    timing.warm_up(model.call(300, model.base[1]), 3)
    base = timing.jvm_peak()
    call = model.call(*model.large)
    # Large calls take other branches than small ones, and compiling those takes the second core.
    timing.warm_up(call, 10)
    repeats = max(5, round(12 / timing.once(call).seconds))
    one, two = map(
        timing.time_only,
        timing.in_turn(partial(call, threads=1), partial(call, threads=2), repeats=repeats),
    )
    for part in (lambda fit: fit.estimates, lambda fit: fit.tests, lambda fit: fit.residuals()):
        results.require(part(one.result).equals(part(two.result)), "one thread against two")
    job = f"{model.title(*model.large)}, two threads"
    yield results.faster(job, two, "one thread", one, 1.6, "identical")
    if base is not None:
        yield memory(model, model.large, base, timing.jvm_peak())
    if base is not None and model.larger:
        # A short panel has much per unit beside its input, so a second size shows how that grows.
        timing.in_turn(model.call(*model.larger), repeats=2)
        yield memory(model, model.larger, base, timing.jvm_peak())


def memory(model, size, base, peak):
    """The base is the peak after small fits; the input is the outcome and the regressors."""
    n, t = size
    numbers = 8 * n * t * (model.regressors + 1)
    ratio = (peak - base) / numbers
    return results.Row(
        f"{model.title(n, t)}, the JVM's peak",
        f"{results.megabytes(base)} + {results.megabytes(peak - base)}",
        "the numeric input",
        results.megabytes(numbers),
        f"{results.rounded(ratio)}x as much",
        results.verdict(ratio, "at most", 2.5),
    )
