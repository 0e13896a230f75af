"""The progress bar of a long job."""

from __future__ import annotations

import sys
import time
from typing import TYPE_CHECKING, NoReturn

from panelbreaks._errors import PanelError

if TYPE_CHECKING:
    from tqdm import tqdm

_DELAY_SECONDS = 1.0
_COUNTED = "{desc}: {percentage:3.0f}%|{bar}| {n_fmt}/{total_fmt} [{elapsed}]"
_UNCOUNTED = "{desc} [{elapsed}]"


class Progress:
    """A bar on standard error that appears only once the job has run for a second."""

    def __init__(self, wanted: bool | None) -> None:
        if wanted not in (None, True, False):
            raise PanelError(f"`progress` must be True, False or None, not {wanted!r}.")
        self._wanted = _interactive() if wanted is None else wanted
        self._started = time.monotonic()
        self._bar: tqdm[NoReturn] | None = None
        self._silent = wanted is False
        self._notice: str | None = None

    def announce(self, notice: str | None) -> None:
        """Writes the core's notice once and at once, also where no bar is drawn by default."""
        if notice and notice != self._notice and not self._silent and sys.stderr is not None:
            self._notice = notice
            sys.stderr.write(f"Note: {notice}\n")

    def show(self, stage: str, done: int, total: int) -> None:
        if not self._wanted or time.monotonic() - self._started < _DELAY_SECONDS:
            return
        layout = _COUNTED if total else _UNCOUNTED
        if self._bar is None:
            from tqdm import tqdm

            self._bar = tqdm(desc=stage, total=total, initial=done, leave=False, bar_format=layout)
        self._bar.desc, self._bar.n, self._bar.total = stage, done, total
        self._bar.bar_format = layout
        self._bar.refresh()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def _interactive() -> bool:
    at_prompt = hasattr(sys, "ps1") or "ipykernel" in sys.modules
    return at_prompt or (sys.stderr is not None and sys.stderr.isatty())
