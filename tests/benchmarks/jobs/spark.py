"""Fits of Parquet files on Spark, with one executor process of two cores."""

import contextlib
import os
import tempfile
import time

import panelbreaks as pb

from benchmarks import results, timing

PERIODS = 20
DATE = 11
FORMULA = "y ~ x1 + x2"
COLUMNS = 5
EXECUTOR_MB = 2048


@contextlib.contextmanager
def cluster():
    """A session with 1 GB for the driver, and a folder for its files."""
    import pyspark
    from pyspark.sql import SparkSession

    os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
    os.environ["SPARK_SCALA_VERSION"] = "2.12" if pyspark.__version__ < "4" else "2.13"
    spark = (
        SparkSession.builder.master(f"local-cluster[1,2,{EXECUTOR_MB}]")
        .config("spark.driver.memory", "1g")
        .config("spark.executor.memory", f"{EXECUTOR_MB}m")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .getOrCreate()
    )
    spark.sparkContext.setLogLevel("ERROR")
    with tempfile.TemporaryDirectory() as folder:
        try:
            yield spark, folder
        finally:
            spark.stop()


def panel(spark, folder, rows):
    """Written a period at a time, as registers are, so that no file holds a whole unit."""
    units = rows // PERIODS
    # Spark adds the partition's number to a seed, so close seeds would repeat one another.
    draws = "randn(1000) AS x1", "randn(2000) AS x2"
    made = spark.range(0, rows, numPartitions=PERIODS).selectExpr(
        f"id % {units} AS unit", f"id DIV {units} + 1 AS time", *draws
    )
    y = f"IF(time < {DATE}, 1, 1.1) * x1 + 0.5 * x2 + sin(unit) + randn(3000) AS y"
    made.selectExpr("*", y).write.parquet(f"{folder}/{rows}")
    return spark.read.parquet(f"{folder}/{rows}")


def timed(work):
    started = time.perf_counter()
    result = work()
    return timing.Timing(time.perf_counter() - started, result=result)


def search(estimator, data):
    run = timed(lambda: estimator(FORMULA, data, "unit", "time", progress=False))
    dates = run.result.breaks["date"].tolist()
    results.require(dates == [DATE], f"the dates are {dates}")
    return run


def growth():
    with cluster() as (spark, folder):
        search(pb.common_breaks, panel(spark, folder, 2_000_000))
        small = search(pb.common_breaks, panel(spark, folder, 10_000_000))
        large = search(pb.common_breaks, panel(spark, folder, 100_000_000))
    sizes = f"{8 * COLUMNS / 10:g} GB of data in an executor of {EXECUTOR_MB / 1024:g} GB"
    job = "`common_breaks` on Spark, 100 million rows"
    yield results.longer(job, large, "10 million rows", small, 11, f"the true date; {sizes}")


def beside_mllib():
    from pyspark.ml.feature import VectorAssembler
    from pyspark.ml.regression import LinearRegression

    def regression(data):
        features = VectorAssembler(inputCols=["x1", "x2"], outputCol="features")
        model = LinearRegression(labelCol="y").fit(features.transform(data.repartition("unit")))
        return model.coefficients[1]

    with cluster() as (spark, folder):
        warm, data = panel(spark, folder, 1_000_000), panel(spark, folder, 10_000_000)
        search(pb.find_breaks, warm)
        regression(warm)
        theirs, ours = timed(lambda: regression(data)), search(pb.find_breaks, data)
    same = results.agree("steady slopes", abs(ours.result.coef()["x2.r1"] - theirs.result), 0.01)
    job = "`find_breaks` on Spark, 10 million rows"
    yield results.longer(job, ours, "a repartition and one MLlib regression", theirs, 3, same)
