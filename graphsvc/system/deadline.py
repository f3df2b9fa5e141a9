"""A time limit for work that runs in a thread, where nothing can stop it from outside.

Code that reads the graph calls `check_deadline` regularly. Without a limit, the call does nothing.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from graphsvc.system.errors import QueryError

_limit: ContextVar[tuple[float, float] | None] = ContextVar("deadline", default=None)


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    token = _limit.set((time.monotonic() + seconds, seconds))
    try:
        yield
    finally:
        _limit.reset(token)


def check_deadline() -> None:
    """Raise QueryError if this thread's time is up."""
    if (limit := _limit.get()) and time.monotonic() > limit[0]:
        raise too_slow("request", limit[1])


def too_slow(noun: str, seconds: float) -> QueryError:
    return QueryError("timeout", f"The {noun} ran past the limit of {seconds:g} seconds.")
