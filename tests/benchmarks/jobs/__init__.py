"""The jobs by name. Each yields rows of the table, and imports its own peer."""

from functools import partial

from benchmarks.jobs import (
    core,
    fixest,
    groups,
    in_r,
    loops,
    path,
    regression,
    scaling,
    small,
    spark,
    sup_f,
)

JOBS = {
    "fixest-5m": partial(fixest.common, units=100_000),
    "fixest-10m": partial(fixest.common, units=200_000),
    "find-5m": partial(fixest.find, units=100_000, missing=0),
    "find-gaps": partial(fixest.find, units=100_000, missing=0.2),
    "pyfixest-2m": partial(regression.beside_pyfixest, units=40_000, repeats=3),
    "pyfixest-10m": partial(regression.beside_pyfixest, units=200_000, repeats=1),
    "core-2m": partial(core.beside_one_pass, units=40_000),
    "core-10m": partial(core.beside_one_pass, units=200_000),
    "sparse": core.sparse_beside_balanced,
    "path": path.beside_cvxpy,
    "democracy": groups.democracy,
    "groups-2000": groups.simulated,
    "pcce": in_r.beside_pcce,
    "gmm": in_r.beside_gmm,
    "strucchange": in_r.beside_strucchange,
    "groups-100000": groups.number_chosen,
    **{f"growth-{name}": partial(scaling.growth, name) for name in scaling.MODELS},
    "long": scaling.long_panels,
    **{f"large-{name}": partial(scaling.large, name) for name in scaling.MODELS},
    "fdi": small.fdi,
    "medium": small.medium,
    "tests": sup_f.medium,
    "tests-100000": sup_f.large,
    "regressors": small.many_regressors,
    "spark-growth": spark.growth,
    "spark-find": spark.beside_mllib,
    "loops": loops.with_and_without_vectors,
}
