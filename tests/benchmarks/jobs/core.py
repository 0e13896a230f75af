"""The break search without marshalling, beside the least that any method must do."""

from benchmarks import hosts, results
from benchmarks.jobs import regression


def beside_one_pass(units):
    times = hosts.in_java("OnePass", units, regression.PERIODS, regression.REGRESSORS)
    one, two, plain = times["one_thread"], times["two_threads"], times["plain"]
    job = f"{regression.title(units)}, the core alone"
    same = results.agree("cross-products", plain.result, 1e-9)
    answers = f"{regression.require_true_dates(one.result)}; {same}"
    yield results.longer(f"{job} on one thread", one, "one plain Java pass", plain, 6, answers)
    yield results.longer("the same", one, "the core's own vectorised pass", times["tuned"])
    yield results.faster(f"{job} on two threads", two, "one thread", one, 1.6)
