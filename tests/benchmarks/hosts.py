"""Runs the halves of jobs that are written in R or Java. Each prints one line of JSON."""

import contextlib
import json
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from panelbreaks import _launch

from benchmarks.places import HERE
from benchmarks.timing import Timing

BUILT = HERE / "java" / "target"


def last_line(*command):
    done = subprocess.run([str(part) for part in command], stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout.splitlines()[-1])


def timings(reply):
    return {name: Timing(**timing) for name, timing in reply.items()}


@contextlib.contextmanager
def saved(data):
    """A folder with a frame's columns, which jobs.R reads."""
    with tempfile.TemporaryDirectory() as folder:
        for name, column in data.items():
            column.to_numpy(np.float64).tofile(Path(folder) / name)
        yield Path(folder)


def in_r(job, data, rscript="Rscript"):
    """A job of jobs.R, on a frame of numbers, or on a CSV file or a `saved` folder."""
    with contextlib.nullcontext(data) if isinstance(data, Path) else saved(data) as path:
        return timings(last_line(rscript, HERE / "jobs.R", job, path))


def java_command(main, *arguments, flags=()):
    """The Java and the flags that the Python package would start, with another main class."""
    java, *launch, jar, _ = next(_launch.commands())
    classes = os.pathsep.join([jar, str(BUILT / "classes"), str(BUILT / "dependency" / "*")])
    return [java, *flags, *launch, classes, main, *arguments]


def in_java(name, *arguments, flags=()):
    main = f"org.panelbreaks.benchmarks.{name}"
    return timings(last_line(*java_command(main, *arguments, flags=flags)))
