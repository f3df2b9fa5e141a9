"""A limit on how many callers work at once, and on how many may wait."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from graphsvc.system.errors import QueryError

_LONGEST_WAIT = 10.0  # seconds


class Queue:
    """Hands out turns to work. `refusal` is the message for a caller who gets none."""

    def __init__(self, at_once: int, waiting: int, refusal: str) -> None:
        self._admitted = threading.Semaphore(at_once + waiting)
        self._working = threading.Semaphore(at_once)
        self._refusal = refusal

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Hold a turn. Raises QueryError if the queue is full, or after ten seconds of waiting."""
        with self._place(self._admitted, 0), self._place(self._working, _LONGEST_WAIT):
            yield

    @contextmanager
    def _place(self, places: threading.Semaphore, patience: float) -> Iterator[None]:
        if not places.acquire(timeout=patience):
            raise QueryError("busy", f"{self._refusal} Try again shortly.")
        try:
            yield
        finally:
            places.release()
