"""Times calls, and reads peak memory where Linux's /proc gives it."""

import contextlib
import gc
import re
import statistics
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from panelbreaks import _jvm


@dataclass(frozen=True)
class Timing:
    """A call's median time, its peak memory in bytes if that was measured, and its last result."""

    seconds: float
    peak: float | None = None
    result: Any = None


def resident(field, pid="self"):
    """VmRSS, a process's resident bytes, or VmHWM, their peak."""
    status = Path(f"/proc/{pid}/status")
    if not status.exists():
        return None
    return 1024 * int(re.search(rf"{field}:\s+(\d+)", status.read_text())[1])


def jvm_peak():
    return resident("VmHWM", _jvm.current().pid)


def warm_up(call, seconds):
    """Calls at least once, and on until the time is spent, so that compilers have done theirs."""
    end = time.perf_counter() + seconds
    call()
    while time.perf_counter() < end:
        call()


def once(call):
    """One call's time, and how far it raised this process's memory."""
    with contextlib.suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")  # Resets the peak.
    before = resident("VmRSS")
    start = time.perf_counter()
    result = call()
    elapsed = time.perf_counter() - start
    return Timing(elapsed, None if before is None else resident("VmHWM") - before, result)


def in_turn(*calls, repeats):
    """Times the calls in turn, so that a drift in the machine's speed falls on all alike."""
    seconds, peaks, last = [[] for _ in calls], [0] * len(calls), [None] * len(calls)
    gc.collect()
    for _ in range(repeats):
        for k, call in enumerate(calls):
            last[k] = None
            last[k] = once(call)
            seconds[k].append(last[k].seconds)
            peaks[k] = None if last[k].peak is None else max(peaks[k], last[k].peak)
    return [
        Timing(statistics.median(times), peak, final.result)
        for times, peak, final in zip(seconds, peaks, last, strict=True)
    ]


def with_jvm(timing):
    """Adds the whole JVM's peak to the host's."""
    peak = None if timing.peak is None else timing.peak + jvm_peak()
    return Timing(timing.seconds, peak, timing.result)


def time_only(timing):
    return Timing(timing.seconds, None, timing.result)
