"""Calls the core inside Spark's driver."""

from __future__ import annotations

import json
from typing import Any

import numpy as np
from py4j.protocol import Py4JError

from panelbreaks import _jobs, _launch
from panelbreaks._errors import PanelError
from panelbreaks._jobs import Json, Reply
from panelbreaks._progress import Progress

_DOOR = "org.panelbreaks.spark.SparkDoor"
_LEAST_JAVA = 17


class Door:
    """One fit's requests on one frame, and then its frames of results."""

    def __init__(self, data: Any) -> None:
        self._data = data
        self._door = _door_class(data.sparkSession).newInstance()
        self._door.open(data._jdf)

    def run(self, request: Json, progress: bool | None) -> Reply:
        bar = Progress(progress)
        try:
            self._door.start(json.dumps(request))
            state = _jobs.wait(self._door.poll, bar)
        finally:
            bar.close()
        if state.get("kind") == "memory":
            raise PanelError(f"{state['message']} Raise `spark.driver.memory`.")
        result = _jobs.result(state)
        arrays = {name: np.frombuffer(self._door.bytes(name), ">f8") for name in state["arrays"]}
        return Reply(result, {name: values.astype(np.float64) for name, values in arrays.items()})

    def close(self) -> None:
        self._door.close()

    def frame(self, name: str) -> Any:
        from pyspark.sql import DataFrame

        _require_running(self._data.sparkSession)
        return DataFrame(self._door.frame(name), self._data.sparkSession)


def _require_running(session: Any) -> None:
    context = session.sparkContext._jsc
    if context is None or context.sc().isStopped():
        raise PanelError("The Spark session has stopped. Start one, and read the data anew.")


def _door_class(session: Any) -> Any:
    """Hands the jars to the driver and the executors, unless the session has them."""
    _require_running(session)
    java, context = session._jvm.java, session.sparkContext._jsc
    version = java.lang.System.getProperty("java.specification.version")
    if float(version) < _LEAST_JAVA:
        raise PanelError(
            f"Spark runs on Java {version}, and panelbreaks needs {_LEAST_JAVA} or later. Set "
            "JAVA_HOME to a newer Java, on the executors too."
        )
    loader = session._jsparkSession.sharedState().jarClassLoader()
    if loader.getResource(_DOOR.replace(".", "/") + ".class") is None:
        jars = [_launch.jar(), _launch.jar().with_name("panelbreaks-spark.jar")]
        if not jars[1].is_file():
            raise PanelError(
                f"{jars[1]} is missing. Reinstall the package, or in a checkout run `mvn package`."
            )
        try:
            for jar in jars:
                file = java.io.File(str(jar))
                context.addJar(file.toURI().toString())
                loader.addURL(file.toURI().toURL())
            loader.loadClass(_DOOR)
        except Py4JError:
            raise PanelError(
                "This Spark session takes no further jars. Start it with `spark.jars` set to "
                f"{jars[0]},{jars[1]}."
            ) from None
    return loader.loadClass(_DOOR)
