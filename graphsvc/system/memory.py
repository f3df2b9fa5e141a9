"""Keeps the cost of managing memory down during large jobs."""

import ctypes
import gc
from collections.abc import Iterator
from contextlib import contextmanager, suppress


@contextmanager
def infrequent_gc() -> Iterator[None]:
    """Collect garbage rarely: a run makes millions of small objects but few reference cycles."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000, 50, 50)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def return_freed_memory() -> None:
    """The GNU C library keeps what a thread has freed, where other threads cannot use it."""
    with suppress(AttributeError):
        ctypes.CDLL(None).malloc_trim(0)
