"""Simulated panels, and Monte Carlo studies of the estimators on them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import Any

import pandas as pd

from panelbreaks import _jobs
from panelbreaks._errors import PanelError, warn
from panelbreaks._jobs import Json
from panelbreaks._progress import Progress
from panelbreaks._tables import decode_table

_WAIT_SECONDS = 0.2


class _Truth(dict[str, Any]):
    """pandas deep-copies `attrs` in every operation, and the truth can have a row per unit."""

    def __deepcopy__(self, memo: object) -> _Truth:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def simulate_panel(
    design: str,
    n: int,
    t: int,
    *,
    sigma: float | None = None,
    true_breaks: int | None = None,
    seed: int | None = None,
) -> pd.DataFrame:
    """Draws one panel from a design whose breaks, slopes and groups are known.

    Parameters
    ----------
    design
        A design's name, such as ``"qian-su-1"`` or ``"bon-1"``. An unknown name gets the list.
    n, t
        The numbers of units and periods. Times run from 1 to `t`; a design with a lagged outcome
        may add time 0 to supply it.
    sigma
        The scale of the errors. Each design has a default.
    true_breaks
        The number of breaks, in the designs that leave it open.
    seed
        0 by default. The panel is the first that `monte_carlo` draws with this seed.

    Returns
    -------
    DataFrame
        The columns `unit`, `time`, `y`, the regressors and the instruments. ``attrs["truth"]`` has
        the tables `breaks`, `slopes` and `groups`, each as a dict of columns. ``attrs["call"]`` has
        the `name`, `formula` and `options` of the call that fits the panel.

    Examples
    --------
    >>> import panelbreaks as pb
    >>> data = pb.simulate_panel("qian-su-1", n=100, t=12, true_breaks=2)
    >>> data.attrs["truth"]["breaks"]["date"]
    [7, 9]
    >>> call = data.attrs["call"]
    >>> fit = pb.common_breaks(call["formula"], data, "unit", "time", **call["options"])
    >>> fit.breaks["date"].tolist()
    [7, 9]
    """
    arguments = {
        "design": design,
        "n": n,
        "t": t,
        "sigma": sigma,
        "true_breaks": true_breaks,
        "seed": seed,
    }
    reply = _jobs.run({"op": "simulate_panel", "arguments": _jobs.plain(arguments)}, progress=False)
    truth = {
        name: decode_table(reply, columns).to_dict("list")
        for name, columns in reply.result["truth"].items()
    }
    data = decode_table(reply, reply.result["data"])
    data.attrs = {"truth": _Truth(truth | reply.result["facts"]), "call": reply.result["call"]}
    return data


def monte_carlo(
    design: str | Iterable[str],
    n: int | Iterable[int],
    t: int | Iterable[int],
    *,
    sigma: float | Iterable[float] | None = None,
    true_breaks: int | Iterable[int] | None = None,
    method: str | Iterable[str] | None = None,
    estimator: str | Iterable[str] | None = None,
    options: Mapping[str, Any] | None = None,
    reps: int | None = None,
    seed: int | None = None,
    executor: Any = None,
    diagnostics: bool | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Measures how well an estimator does on simulated panels of a given size.

    Every combination of the first seven arguments is a cell. A cell's figures depend on `seed` and
    `reps` alone: not on the other cells, the threads or the executor.

    Parameters
    ----------
    design, n, t, sigma, true_breaks
        As in `simulate_panel`; one value or several.
    method
        ``"calibrated"`` (the default), ``"published"`` or both. They are fitted to the same panels.
    estimator
        One or more of the design's estimators. The default is its paper's main one.
    options
        Arguments for the estimator, which override the design's. ``{"groups": "auto"}`` leaves the
        number of groups to be chosen.
    reps
        Replications per cell; 200 by default.
    seed
        0 by default.
    executor
        A `concurrent.futures` executor or a Dask client. Its workers need panelbreaks and Java. By
        default, the study runs in this process's core.
    diagnostics
        Whether to compute each fit in full, which is slower and adds the metrics of date sets.
    threads
        All cores by default; with an executor, one for each task.
    progress
        Whether to show a progress bar. By default, only in an interactive session.

    Returns
    -------
    DataFrame
        A row per cell and metric, with its `value` and Monte Carlo error `mc_error`. `reps` counts
        the replications behind the value, and `failed` those that gave no fit. Failures raise a
        warning, and ``attrs["notes"]`` has the first message of each cell.

    Examples
    --------
    >>> import panelbreaks as pb
    >>> study = pb.monte_carlo("qian-su-1", n=[50, 100], t=12, true_breaks=1, reps=50)
    >>> study.query("metric == 'right_count'")["n"].tolist()
    [50, 100]
    """
    arguments = {
        "design": design,
        "n": n,
        "t": t,
        "sigma": sigma,
        "true_breaks": true_breaks,
        "method": method,
        "estimator": estimator,
        "reps": reps,
        "seed": seed,
        "diagnostics": diagnostics,
    }
    if options is not None and not isinstance(options, Mapping):
        raise PanelError('`options` must be a dict of arguments, such as {"effects": "twoway"}.')
    request = _jobs.plain({"arguments": arguments, "options": options, "threads": threads})
    if executor is not None:
        request["results"] = _run_parts(executor, request, progress)
    reply = _jobs.run({"op": "monte_carlo", **request}, progress=progress)
    table = decode_table(reply, reply.result["table"])
    table.attrs["notes"] = reply.result["notes"]
    if reply.result.get("warning"):
        warn(reply.result["warning"])
    return table


def _run_parts(executor: Any, request: Json, progress: bool | None) -> list[Json]:
    pool, workers = _pool(executor)
    plan = _jobs.run({"op": "monte_carlo_plan", **request, "workers": workers}, progress=False)
    parts = plan.result["parts"]
    bar = Progress(progress)
    futures: list[Future[Json]] = []
    try:
        for part in range(parts):
            futures.append(pool.submit(_run_part, {**request, "part": part, "parts": parts}))
        pending = set(futures)
        while pending:
            done, pending = wait(pending, _WAIT_SECONDS, FIRST_COMPLETED)
            for future in done:
                future.result()
            bar.show("Parts of the study", parts - len(pending), parts)
        return [future.result() for future in futures]
    finally:
        for future in futures:
            future.cancel()
        bar.close()


def _run_part(request: Json) -> Json:
    return _jobs.run({"op": "monte_carlo_part", **request}, progress=False).result


def _pool(executor: Any) -> tuple[Executor, int | None]:
    """The executor in the standard form, and its number of workers where that is known."""
    if isinstance(executor, Executor):
        return executor, getattr(executor, "_max_workers", None)
    if hasattr(executor, "get_executor") and hasattr(executor, "nthreads"):
        return executor.get_executor(pure=False), sum(executor.nthreads().values()) or None
    raise PanelError(
        f"`executor` must be a concurrent.futures executor or a Dask client, not {executor!r}. To "
        "limit the cores of this machine, use `threads`."
    )
