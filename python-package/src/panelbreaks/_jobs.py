"""Runs a request in the core: arrays out through a file, polls, and the reply back."""

from __future__ import annotations

import contextlib
import json
import math
import os
import threading
import uuid
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from panelbreaks import _jvm
from panelbreaks._errors import CoreError, PanelError
from panelbreaks._progress import Progress

Json = dict[str, Any]
Doubles = NDArray[np.float64]

_POLL_MILLIS = 100
_MAPPED_FROM_BYTES = 50_000_000  # Each mapping holds a descriptor, so small files are copied.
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
    return _result(json.loads(_jvm.current().invoke("call", json.dumps(request))))


def run(
    request: Json, arrays: Mapping[str, NDArray[Any]] | None = None, progress: bool | None = None
) -> Reply:
    """Runs a job to its end. Integer arrays go as 32-bit codes, and the others as doubles."""
    bar = Progress(progress)
    jvm = _jvm.current()
    job = uuid.uuid4().hex
    source, target = jvm.folder / f"{job}.in", jvm.folder / f"{job}.out"
    try:
        _private(target).close()
        files = {
            "input": str(source),
            "output": str(target),
            "arrays": _write(source, arrays or {}),
        }
        jvm.invoke("start", job, json.dumps({**request, "files": files}))
        while (state := json.loads(jvm.invoke("poll", job, _POLL_MILLIS)))["state"] == "running":
            bar.show(state.get("stage") or "Working", state["done"], state["total"])
        return Reply(_result(state), _read(target, state.get("arrays") or {}))
    finally:
        with contextlib.suppress(CoreError):
            jvm.invoke("release", job)
        bar.close()
        for file in (source, target):
            with contextlib.suppress(OSError):  # The folder goes with the JVM in any case.
                _delete(file)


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


def _result(state: Json) -> Any:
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


def _private(path: Path) -> Any:
    return open(path, "wb", opener=lambda name, flags: os.open(name, flags, 0o600))


def _write(path: Path, arrays: Mapping[str, NDArray[Any]]) -> Json:
    layout = {}
    try:
        with _private(path) as file:
            for name, values in arrays.items():
                kind, dtype = ("int", "<i4") if values.dtype.kind == "i" else ("double", "<f8")
                layout[name] = {"type": kind, "offset": file.tell(), "length": len(values)}
                file.write(np.ascontiguousarray(values, dtype=dtype).data)
    except OSError as error:
        raise PanelError(
            f"The data could not be written to {path.parent}: {error.strerror}. Free some space "
            "there, or name another folder in the environment variable TMPDIR."
        ) from None
    return layout


def _read(path: Path, layout: Json) -> dict[str, Doubles]:
    """Maps a large file, which saves copying it. Only POSIX can delete a file that is mapped."""
    mapped = _is_large_on_posix(path)
    values = np.asarray(np.memmap(path, "<f8", mode="r")) if mapped else np.fromfile(path, "<f8")
    return {
        name: values[where["offset"] // values.itemsize :][: where["length"]]
        for name, where in layout.items()
    }


def _delete(path: Path) -> None:
    """A large file's name goes at once, and its pages, which is slow, when a thread closes it."""
    if not _is_large_on_posix(path):
        path.unlink()
        return
    file = path.open("rb")
    try:
        path.unlink()
        threading.Thread(target=file.close, daemon=True).start()
    except (OSError, RuntimeError):  # The second, if no thread can start.
        file.close()


def _is_large_on_posix(path: Path) -> bool:
    return os.name == "posix" and path.stat().st_size > _MAPPED_FROM_BYTES
