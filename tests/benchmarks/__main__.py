"""Runs benchmark jobs, each in a process of its own, and prints the table of saved results."""

import argparse
import subprocess
import sys
import warnings

from benchmarks import results
from benchmarks.jobs import JOBS


def parse():
    parser = argparse.ArgumentParser(
        prog="scripts/benchmark",
        description="Times this checkout beside its peers. Results are kept in .cache/benchmark.",
        epilog=f"Jobs: {', '.join(JOBS)}. The exit status is 1 if a job fails or answers differ.",
    )
    parser.add_argument("jobs", nargs="*", metavar="JOB", help="the jobs to run; all by default")
    parser.add_argument(
        "--table", action="store_true", help="print saved results for the manual, run nothing"
    )
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.jobs if name not in JOBS]:
        parser.error(f"there is no job {unknown[0]}. Choose from {', '.join(JOBS)}.")
    return arguments


def run_apart(name):
    """Whether the job succeeded. Its own process gives it a new JVM and its own peak memory."""
    print(f"== {name}", file=sys.stderr)
    results.forget(name)
    return subprocess.run([sys.executable, "-m", "benchmarks", "--here", name]).returncode == 0


def main():
    arguments = parse()
    names = arguments.jobs or list(JOBS)
    if arguments.here:
        warnings.simplefilter("ignore")
        results.save(names[0], list(JOBS[names[0]]()))
        return 0
    failed = [] if arguments.table else [name for name in names if not run_apart(name)]
    rows = [row for name in names for row in results.load(name)]
    print(results.table(rows, with_targets=not arguments.table))
    if failed:
        print(f"Failed: {', '.join(failed)}", file=sys.stderr)
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
