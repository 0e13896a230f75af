"""Fits on two executor processes, and kills one of them in mid-fit. It needs a Spark of its own."""

import contextlib
import os
import sys
import threading
import time
from pathlib import Path

import panelbreaks as pb
import psutil
import pyspark
from pyspark.sql import SparkSession
from same_fit import assert_same_fit, assert_same_rows, firms, on_spark, quietly

os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
# A local cluster looks for its Scala in a build tree, unless it is told.
os.environ["SPARK_SCALA_VERSION"] = "2.12" if pyspark.__version__ < "4" else "2.13"
spark = (
    SparkSession.builder.master("local-cluster[2,1,1024]")
    .config("spark.ui.enabled", "false")
    .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
    .config("spark.executor.extraJavaOptions", "-XX:TieredStopAtLevel=1")
    .config("spark.driver.extraJavaOptions", "-XX:TieredStopAtLevel=1")
    .config("spark.locality.wait", "0")
    .getOrCreate()
)
spark.sparkContext.setLogLevel("OFF")
context = spark.sparkContext._jsc.sc()
killed = []


def executors():
    """Those that have joined this Spark, once there are two."""
    while context.getExecutorIds().size() < 2:
        time.sleep(0.1)
    found = []
    for process in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.NoSuchProcess):
            found += [process] * ("CoarseGrainedExecutorBackend" in " ".join(process.cmdline()))
    return found


def kill(executor):
    """Waits until the blocks are cached, and some kept values beside them."""
    while len(spark.sparkContext._jsc.getPersistentRDDs()) < 3:
        time.sleep(0.02)
    executor.kill()
    killed.append(context.dagScheduler().numTotalJobs())


data = firms(200)
frame = on_spark(spark, data, Path(sys.argv[1]), pieces=4)
threading.Thread(target=kill, args=executors()[:1], daemon=True).start()
far, near = (quietly(pb.common_breaks, "y ~ x", own, "firm", "year") for own in (frame, data))
assert killed[0] < context.dagScheduler().numTotalJobs() - 3, "The fit was over before the kill."
assert_same_fit(far, near)
assert_same_rows(far, near, data)
spark.stop()
