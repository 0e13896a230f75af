"""The package's errors and warnings."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterable
from types import FrameType

_PACKAGE = os.path.dirname(__file__) + os.sep
_NAMED_AT_MOST = 12


class PanelError(ValueError):
    """The input or the set-up cannot be used. The message names the cause and the remedy."""

    __module__ = "panelbreaks"


class CoreError(RuntimeError):
    """The Java core stopped or failed, through no fault of the input."""

    __module__ = "panelbreaks"


class PanelWarning(UserWarning):
    """A result is in doubt, or a part of it is missing."""

    __module__ = "panelbreaks"


def caller() -> tuple[FrameType, int]:
    """The nearest frame outside this package, and its stack level from the function that asks."""
    frame, level = sys._getframe(1), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    return frame, level


def warn(text: str) -> None:
    """Issues a `PanelWarning` that points at the user's line."""
    warnings.warn(text, PanelWarning, stacklevel=caller()[1])


def listed(names: Iterable[object], quote: str = "`") -> str:
    """Names for a message, shortened where there are many."""
    shown = [f"{quote}{name}{quote}" for name in names]
    more = len(shown) - _NAMED_AT_MOST
    return ", ".join(shown[:_NAMED_AT_MOST]) + (f" and {more} more" if more > 0 else "")
