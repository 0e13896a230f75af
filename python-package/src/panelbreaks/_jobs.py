"""Runs a request in the core: arrays out through files, polls, and the reply back."""

from __future__ import annotations

import contextlib
import json
import math
import uuid
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from panelbreaks import _jvm
from panelbreaks._errors import CoreError, PanelError
from panelbreaks._files import Files
from panelbreaks._progress import Progress

Json = dict[str, Any]
Doubles = NDArray[np.float64]

_POLL_MILLIS = 100
_HEAP_REMEDY = (
    " Set the environment variable PANELBREAKS_HEAP, say to 16g, before the first call of a new "
    "Python session."
)


@dataclass(frozen=True)
class Reply:
    """A finished job: its JSON result, and the arrays that the result's slices point into."""

    result: Json
    arrays: Mapping[str, Doubles]

    def slice(self, where: Mapping[str, Any]) -> Doubles:
        return self.arrays[where["array"]][where["from"] : where["from"] + where["length"]]


def call(request: Json) -> Any:
    """The result of a small request that has no arrays."""
    return result(json.loads(_jvm.current().invoke("call", json.dumps(request))))


def run(
    request: Json, arrays: Mapping[str, NDArray[Any]] | None = None, progress: bool | None = None
) -> Reply:
    """Runs a job to its end."""
    bar = Progress(progress)
    jvm = _jvm.current()
    job = uuid.uuid4().hex
    files = Files(jvm.folder, job)
    try:
        sent = files.send(arrays or {}, request.get("threads"))
        jvm.invoke("start", job, json.dumps({**request, "files": sent}))
        state = wait(lambda millis: jvm.invoke("poll", job, millis), bar)
        return Reply(result(state), files.receive(state.get("arrays") or {}))
    finally:
        with contextlib.suppress(CoreError):
            jvm.invoke("release", job)
        bar.close()
        files.delete()


def wait(poll: Callable[[int], str], bar: Progress) -> Json:
    """A job's final state."""
    state: Json
    while (state := json.loads(poll(_POLL_MILLIS)))["state"] == "running":
        bar.announce(state.get("notice"))
        bar.show(state.get("stage") or "Working", state["done"], state["total"])
    return state


def plain(value: Any) -> Any:
    """An argument as JSON. What JSON cannot hold goes as text, for the core to refuse."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, Iterable):
        return [plain(item) for item in value]
    return str(value)


def result(state: Json) -> Any:
    if state["state"] == "done":
        return state["result"]
    if state["state"] == "cancelled":
        raise CoreError("The Java core cancelled the job.")
    message = state["message"]
    if state["kind"] == "input":
        raise PanelError(message)
    if state["kind"] == "memory":
        raise PanelError(message if "PANELBREAKS_HEAP" in message else message + _HEAP_REMEDY)
    raise CoreError(f"{message}\nThis is a bug in panelbreaks.\n{state.get('trace') or ''}")
