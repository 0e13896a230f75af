"""The private files through which arrays go to the core and come back."""

from __future__ import annotations

import contextlib
import os
import threading
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from panelbreaks._errors import PanelError
from panelbreaks._launch import spelled

Arrays = Mapping[str, NDArray[Any]]

_MAPPED_FROM_BYTES = 50_000_000  # Each mapping holds a descriptor, so small files are copied.
_LARGE_BYTES = 10_000_000
_MOST_WRITERS = 4


class Files:
    """One job's files."""

    def __init__(self, folder: Path, job: str) -> None:
        self._stem = folder / job
        self._output = self._stem.with_suffix(".out")
        self._inputs: list[Path] = []

    def send(self, arrays: Arrays, threads: object) -> dict[str, Any]:
        """Writes the arrays, and gives the request's `files`. The core checks `threads`."""
        # A file takes one writer at a time, so each thread has its own.
        allowed = threads if isinstance(threads, int) else os.cpu_count() or 1
        shares = _share_out(arrays, min(allowed, _MOST_WRITERS))
        self._inputs = [self._stem.with_suffix(f".in{k}") for k in range(len(shares))]
        try:
            _private(self._output).close()
            with ThreadPoolExecutor(len(shares)) as pool:
                others = pool.map(_write, self._inputs[1:], shares[1:])
                layout = _write(self._inputs[0], shares[0])
                for other in others:
                    layout |= other
        except OSError as error:
            raise PanelError(
                f"The data could not be written to {self._stem.parent}: {error.strerror}. Free "
                "some space there, or name another folder in the environment variable TMPDIR."
            ) from None
        return {"output": spelled(self._output), "arrays": layout}

    def receive(self, layout: Mapping[str, Any]) -> dict[str, NDArray[np.float64]]:
        """Maps a large file, which saves copying it. Only POSIX can delete a mapped file."""
        if os.name == "posix" and self._output.stat().st_size > _MAPPED_FROM_BYTES:
            values = np.asarray(np.memmap(self._output, "<f8", mode="r"))
        else:
            values = np.fromfile(self._output, "<f8")
        return {
            name: values[where["offset"] // values.itemsize :][: where["length"]]
            for name, where in layout.items()
        }

    def delete(self) -> None:
        for path in (*self._inputs, self._output):
            with contextlib.suppress(OSError):  # The folder goes with the JVM in any case.
                _delete(path)


def _share_out(arrays: Arrays, most: int) -> list[Arrays]:
    """Splits the arrays into shares of about equal size; small ones make a single share."""
    total = sum(values.nbytes for values in arrays.values())
    count = max(1, min(most, len(arrays), total // _LARGE_BYTES))
    shares: list[dict[str, NDArray[Any]]] = [{} for _ in range(count)]
    sizes = [0] * count
    for name in sorted(arrays, key=lambda name: -arrays[name].nbytes):
        lightest = sizes.index(min(sizes))
        shares[lightest][name] = arrays[name]
        sizes[lightest] += arrays[name].nbytes
    return list(shares)


def _private(path: Path) -> Any:
    return open(path, "wb", opener=lambda name, flags: os.open(name, flags, 0o600))


def _write(path: Path, arrays: Arrays) -> dict[str, Any]:
    """Integer arrays go as 32-bit codes, and the others as doubles."""
    layout = {}
    with _private(path) as file:
        for name, values in arrays.items():
            kind, dtype = ("int", "<i4") if values.dtype.kind == "i" else ("double", "<f8")
            layout[name] = {
                "file": spelled(path),
                "type": kind,
                "offset": file.tell(),
                "length": len(values),
            }
            file.write(np.ascontiguousarray(values, dtype=dtype).data)
    return layout


def _delete(path: Path) -> None:
    """A large file's name goes at once, and its pages, which is slow, when a thread closes it."""
    if os.name != "posix" or path.stat().st_size < _LARGE_BYTES:
        path.unlink()
        return
    file = path.open("rb")
    try:
        path.unlink()
        threading.Thread(target=file.close, daemon=True).start()
    except (OSError, RuntimeError):  # The second, if no thread can start.
        file.close()
