"""Finished cells, kept on disk so that a run can resume."""

from __future__ import annotations

import hashlib
import json
import zipfile
from dataclasses import asdict
from pathlib import Path
from typing import Any

from replication.cells import Cell

Record = dict[str, Any]


def fingerprint(jar: Path) -> str:
    """Names a build of the core by its classes, whenever they were compiled."""
    with zipfile.ZipFile(jar) as archive:
        classes = sorted(
            (entry.filename, entry.CRC)
            for entry in archive.infolist()
            if entry.filename.startswith("org/panelbreaks/") and entry.filename.endswith(".class")
        )
    return hashlib.sha256(repr(classes).encode()).hexdigest()[:12]


class Cache:
    """A file for each cell. One from another build of the core is stale, and is run again."""

    def __init__(
        self, folder: Path, build: str, reps: int, seed: int, keep_stale: bool, scorer: str
    ) -> None:
        """Studies that draw a cell in their own ways differ in `scorer`, and share no files."""
        self._folder = folder
        self._run = {"reps": reps, "seed": seed, "scorer": scorer}
        self._keep_stale = keep_stale
        self.build = build

    def get(self, cell: Cell) -> Record | None:
        path = self._path(cell)
        if not path.exists():
            return None
        record: Record = json.loads(path.read_text())
        return record if self._keep_stale or record["build"] == self.build else None

    def put(self, cell: Cell, record: Record) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        unfinished = self._path(cell).with_suffix(".part")
        unfinished.write_text(json.dumps({**record, "build": self.build}))
        unfinished.replace(self._path(cell))

    def _path(self, cell: Cell) -> Path:
        key = json.dumps({**asdict(cell), **self._run}, sort_keys=True)
        digest = hashlib.sha256(key.encode()).hexdigest()[:16]
        return self._folder / f"{cell.design}-{cell.method or 'any'}-{digest}.json"
