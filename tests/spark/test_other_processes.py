"""The checks that start a Spark of their own."""

import os
import subprocess
import sys
from pathlib import Path

import pyspark
import pytest

HERE = Path(__file__).parent
CHECKOUT = HERE.parents[1]


def succeeds(command, folder, **variables):
    done = subprocess.run(
        command, cwd=folder, env=os.environ | variables, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-6000:]


def test_a_lost_executor_changes_no_result(tmp_path):
    succeeds([sys.executable, HERE / "lose_an_executor.py", tmp_path], tmp_path)


def test_sparklyr_tables_give_the_fit_in_memory(tmp_path):
    home = CHECKOUT / ".cache" / "r-spark"
    if not (home / "bin" / "Rscript").exists():
        pytest.skip("`scripts/setup spark` installs sparklyr, by micromamba.")
    succeeds(
        [home / "bin" / "Rscript", HERE / "sparklyr.R"],
        tmp_path,
        JAVA_HOME=str(home / "lib" / "jvm"),
        SPARK_HOME=str(Path(pyspark.__file__).parent),
        SPARK_LOCAL_IP="127.0.0.1",
    )
