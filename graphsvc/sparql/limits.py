"""The errors for a query that takes too long, too much memory or too many bytes."""

import io
from typing import Any

from graphsvc.errors import QueryError


def too_slow(seconds: float) -> QueryError:
    return QueryError("timeout", f"The query ran past the limit of {seconds:g} seconds.")


def too_large(limit: int) -> QueryError:
    advice = "Ask for less at a time, with LIMIT and OFFSET."
    return QueryError(
        "limit", f"The result is larger than the limit of {limit / 1e6:g} MB. {advice}"
    )


def too_hungry(limit: int) -> QueryError:
    return QueryError("limit", f"The query needs more memory than the limit of {limit / 1e6:g} MB.")


class Capped(io.BytesIO):
    def __init__(self, limit: int) -> None:
        super().__init__()
        self._limit = limit

    def write(self, data: Any) -> int:
        if self.tell() + len(data) > self._limit:
            raise too_large(self._limit)
        return super().write(data)
