"""Fits on two executor processes, and kills one of them in mid-fit. It needs a Spark of its own."""

import os
import sys
import threading
import time
from pathlib import Path

import psutil
import pyspark
from pyspark.sql import SparkSession
from same_fit import assert_same_fit, assert_same_rows, firms, on_spark, quietly

import panelbreaks as pb

os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
# A local cluster looks for its Scala in a build tree, unless it is told.
os.environ["SPARK_SCALA_VERSION"] = "2.12" if pyspark.__version__ < "4" else "2.13"
spark = (
    SparkSession.builder.master("local-cluster[2,1,1024]")
    .config("spark.ui.enabled", "false")
    .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
    .config("spark.executor.extraJavaOptions", "-XX:TieredStopAtLevel=1")
    .config("spark.scheduler.minRegisteredResourcesRatio", "1")
    .config("spark.cores.max", "2")
    .getOrCreate()
)
context = spark.sparkContext._jsc.sc()
killed = []


def kill_an_executor():
    """Waits until the blocks are cached, and some kept values beside them."""
    while len(spark.sparkContext._jsc.getPersistentRDDs()) < 3:
        time.sleep(0.02)
    own = psutil.Process().children(recursive=True)
    executors = [one for one in own if "CoarseGrainedExecutorBackend" in " ".join(one.cmdline())]
    assert len(executors) == 2
    executors[0].kill()
    killed.append(context.dagScheduler().numTotalJobs())


data = firms(200)
frame = on_spark(spark, data, Path(sys.argv[1]), pieces=4)
threading.Thread(target=kill_an_executor, daemon=True).start()
far, near = (
    quietly(pb.common_breaks, "y ~ x + l(size)", own, "firm", "year", transform="within")
    for own in (frame, data)
)
assert killed[0] < context.dagScheduler().numTotalJobs() - 3, "The fit was over before the kill."
assert_same_fit(far, near)
assert_same_rows(far, near, data)
spark.stop()
