"""The time that each stage of a run takes, for `--timings`."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import NamedTuple

import psutil

OTHER = "Other"


class Times(NamedTuple):
    """Seconds."""

    wall: float = 0
    processor: float = 0  # of all threads and helper processes
    one_core: float = 0  # of the writer's own thread, whose work no other core can take over


class _Stopwatch:
    """Adds the time since its last reading to the innermost stage."""

    def __init__(self) -> None:
        self.totals: dict[str, Times] = {}
        self.stages, self._last = [OTHER], _now()

    def read(self) -> None:
        now, so_far = _now(), self.totals.get(self.stages[-1], Times())
        sums = (
            total + end - start for total, end, start in zip(so_far, now, self._last, strict=True)
        )
        self.totals[self.stages[-1]], self._last = Times(*sums), now


_stopwatch: ContextVar[_Stopwatch | None] = ContextVar("stopwatch", default=None)


@contextmanager
def timed() -> Iterator[dict[str, Times]]:
    """Time the stages within this block. The dictionary is complete when the block has ended."""
    token = _stopwatch.set(stopwatch := _Stopwatch())
    try:
        yield stopwatch.totals
    finally:
        stopwatch.read()
        stopwatch.totals[OTHER] = stopwatch.totals.pop(OTHER)  # so that it comes last
        _stopwatch.reset(token)


@contextmanager
def stage(name: str) -> Iterator[None]:
    if not (stopwatch := _stopwatch.get()):
        yield
        return
    stopwatch.read()
    stopwatch.stages.append(name)
    try:
        yield
    finally:
        stopwatch.read()
        stopwatch.stages.pop()


def _now() -> Times:
    processor = sum(os.times()[:4])  # which includes the helpers that have ended
    for helper in psutil.Process().children():
        with suppress(psutil.Error):
            processor += sum(helper.cpu_times()[:2])
    return Times(time.monotonic(), processor, time.thread_time())
