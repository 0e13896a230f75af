"""The jobs whose peers are in R. panelbreaks is called from the peer's own language."""

import contextlib
import io
from functools import partial

import numpy as np
import panelbreaks as pb

from benchmarks import hosts, panels, results, timing


def gap(ours, theirs):
    return np.abs(np.subtract(ours, theirs)).max()


def beside_pcce():
    times = hosts.in_r("cce", panels.factor(500, 100, 3))
    ours, peer = times["ours"], times["peer"]
    results.require(ours.result == [50], f"found the dates {ours.result}")
    same = results.agree("slopes without a break", gap(times["no_break"].result, peer.result), 1e-8)
    job = "`cce_breaks` from R, dates searched, N = 500, T = 100, p = 3"
    yield results.faster(job, ours, "one `plm::pcce` fit", peer, 5, f"finds the true date; {same}")


def beside_gmm():
    from pydynpd.regression import abond

    data = panels.dynamic(5000, 10)
    times = hosts.in_r("gmm", data)

    def peer():
        with contextlib.redirect_stdout(io.StringIO()):
            fit = abond("y L1.y | gmm(y, 2:.) | nolevel", data.copy(), ["unit", "time"])
        return fit.models[0].regression_table["coefficient"].to_numpy()

    fit = partial(pb.effect_breaks, "y ~ l(y)", data, **panels.INDEX, moments="outcome_levels")
    timing.warm_up(peer, 0)
    timing.warm_up(fit, 4)
    (theirs,) = timing.in_turn(peer, repeats=3)
    (ours,) = timing.in_turn(fit, repeats=21)
    job = "`effect_breaks` from {}, Arellano-Bond moments, N = 5,000, T = 10"
    same = results.agree("slopes", gap(ours.result.coef(), theirs.result), 1e-7)
    yield results.faster(job.format("Python"), timing.with_jvm(ours), "pydynpd", theirs, 10, same)
    same = results.agree("slopes", gap(times["ours"].result, times["peer"].result), 1e-7)
    yield results.faster(job.format("R"), times["ours"], "`plm::pgmm`", times["peer"], 10, same)


def beside_strucchange():
    times = hosts.in_r("series", panels.series(2000))
    ours, peer = times["ours"], times["peer"]
    results.require(ours.result == peer.result, f"dates {ours.result} against {peer.result}")
    job = "three exact dates from R, one unit, T = 2,000"
    yield results.faster(job, ours, "`strucchange::breakpoints`", peer, 50, "the same dates")
