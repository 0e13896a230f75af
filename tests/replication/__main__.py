"""Runs a study's cells, and prints them beside the paper's figures with a verdict per target."""

from __future__ import annotations

import argparse
import importlib
import json
import pkgutil
import sys
import time
import warnings
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType

import pandas as pd
import panelbreaks as pb
from panelbreaks._launch import jar

from replication import report, studies
from replication.cache import Cache, Record, fingerprint
from replication.cells import Cell
from replication.draws import frequencies
from replication.verdicts import every_metric_measured

ROOT = Path(__file__).resolve().parents[2]
PRINTED = ROOT.parent / "shared" / "published" / "monte_carlo.csv"
MISSED, UNFINISHED = 1, 3


def parse() -> argparse.Namespace:
    names = [module.name.replace("_", "-") for module in pkgutil.iter_modules(studies.__path__)]
    parser = argparse.ArgumentParser(
        prog="scripts/replicate",
        description=__doc__,
        epilog=f"Exit status: {MISSED} if a target is missed, {UNFINISHED} if cells remain.",
    )
    add = parser.add_argument
    add("study", choices=names, help="a paper, or a study of our own")
    add("reps", nargs="?", type=int, help="replications per cell (default: the study's own)")
    add("--seed", type=int, default=0)
    add("--budget", type=float, metavar="SECONDS", help="start no further cell after this long")
    add("--design", action="append", help="only this design; may be repeated")
    add("--method", choices=["calibrated", "published"], help="only this method")
    add("--keep-stale", action="store_true", help="reuse cells from other builds of the core")
    add("--brief", action="store_true", help="print the verdicts without the table")
    add("--csv", type=Path, help="write every metric to this file")
    add("--figure", type=Path, help="draw the study's figure to this file")
    return parser.parse_args()


def scorer(study: ModuleType) -> str:
    return study.draw.__module__ if hasattr(study, "draw") else "monte_carlo"


def run_cell(study: ModuleType, cell: Cell, reps: int, seed: int) -> Record:
    started = time.monotonic()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pb.PanelWarning)  # The report prints the notes.
        if hasattr(study, "draw"):
            table = frequencies(study.draw, cell, reps, seed)
        else:
            table = pb.monte_carlo(**cell.arguments(), reps=reps, seed=seed, progress=False)
    return {
        "rows": json.loads(table.to_json(orient="records", double_precision=15)),
        "notes": table.attrs["notes"],
        "seconds": time.monotonic() - started,
    }


def run_cells(
    study: ModuleType, cells: Sequence[Cell], cache: Cache, given: argparse.Namespace
) -> list[tuple[Cell, Record]]:
    started = time.monotonic()
    done = []
    for number, cell in enumerate(cells, 1):
        record = cache.get(cell)
        if record is None and (given.budget is None or time.monotonic() - started < given.budget):
            if sys.stderr.isatty():
                print(f"Cell {number} of {len(cells)}", end="\r", file=sys.stderr)
            record = run_cell(study, cell, given.reps, given.seed)
            cache.put(cell, record)
        if record is not None:
            done.append((cell, record))
    return done


def show(study: ModuleType, done: Sequence[tuple[Cell, Record]], given: argparse.Namespace) -> bool:
    """Prints the report, and says whether no target was missed."""
    printed = report.read_printed(PRINTED)
    if hasattr(study, "printed"):
        printed = pd.concat([table for table in (printed, study.printed()) if len(table)])
    results = report.gather(done, printed)
    if not given.brief:
        print(report.side_by_side(results), end="\n\n")
    for _, record in done:
        for note in record["notes"]:
            print(note)
    all_cells = len(done) == len(study.cells())
    verdicts = [verdict.settled(all_cells, PRINTED.exists()) for verdict in study.verdicts(results)]
    verdicts.append(every_metric_measured(results, given.reps))
    print(*verdicts, sep="\n")
    if given.csv:
        results.drop(columns="cell").to_csv(given.csv, index=False)
    if given.figure:
        study.figure(results).savefig(given.figure, dpi=130)
    return all(verdict.met is not False for verdict in verdicts)


def main() -> int:
    given = parse()
    study = importlib.import_module(f"replication.studies.{given.study.replace('-', '_')}")
    if given.figure and not hasattr(study, "figure"):
        sys.exit(f"The study {given.study} has no figure.")
    given.reps = study.REPS if given.reps is None else given.reps
    cells = [
        cell
        for cell in study.cells()
        if cell.design in (given.design or [cell.design]) and given.method in (None, cell.method)
    ]
    if not cells:
        sys.exit(f"The study {given.study} has no cell with that design and method.")
    folder = ROOT / ".cache" / "replicate"
    cache = Cache(
        folder, fingerprint(jar()), given.reps, given.seed, given.keep_stale, scorer(study)
    )
    done = run_cells(study, cells, cache, given)
    passed = bool(done) and show(study, done, given)
    seconds = sum(record["seconds"] for _, record in done)
    print(f"{len(done)} of {len(cells)} cells at {given.reps} replications took {seconds:.0f} s.")
    if stale := sum(record.get("build", cache.build) != cache.build for _, record in done):
        print(f"{stale} of them come from other builds of the core.")
    if len(done) < len(cells):
        print("The verdicts cover only these. Run the same command again to go on.")
        return UNFINISHED
    return 0 if passed else MISSED


if __name__ == "__main__":
    try:
        sys.exit(main())
    except pb.PanelError as error:
        sys.exit(str(error))
    except FileNotFoundError as error:
        sys.exit(f"The study needs {error.filename}, from the shared data beside the checkout.")
