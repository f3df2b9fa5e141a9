"""The callback through which a long run reports its progress."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]
"""Called with a step's name, the amount done, and the total (0 if unknown)."""


def no_progress(step: str, done: int, total: int) -> None:
    """A progress callback that does nothing."""
