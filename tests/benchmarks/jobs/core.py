"""The break search without marshalling, beside the least that any method must do."""

from benchmarks import hosts, panels, results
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


def sparse_beside_balanced():
    times = hosts.in_java("SparseTime", regression.REGRESSORS, flags=["-Xmx1g"])
    sparse, balanced = times["sparse"], times["balanced"]
    results.require(sparse.result == panels.true_dates(3004), f"found the dates {sparse.result}")
    job = "`common_breaks`, 200,000 units on 5 of 3,004 days each, the core alone in a 1 GB heap"
    yield results.longer(job, sparse, "50,000 units by 20", balanced, 3, "finds the true dates")
