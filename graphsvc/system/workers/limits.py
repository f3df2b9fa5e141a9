"""The errors for work that takes too long, too much memory or too many bytes.

`noun` is what the message calls the work, such as "query".
"""

import io
from typing import Any

from graphsvc.system.errors import QueryError


def too_much_memory(noun: str, limit: int) -> QueryError:
    return QueryError(
        "limit", f"The {noun} needs more memory than the limit of {limit / 1e6:g} MB."
    )


def too_large(
    limit: int, advice: str = "Ask for less at a time, with LIMIT and OFFSET."
) -> QueryError:
    message = f"The result is larger than the limit of {limit / 1e6:g} MB. {advice}"
    return QueryError("limit", message)


class Capped(io.BytesIO):
    """A buffer that raises QueryError rather than grow past `limit` bytes."""

    def __init__(self, limit: int) -> None:
        super().__init__()
        self._limit = limit

    def write(self, data: Any) -> int:
        if self.tell() + len(data) > self._limit:
            raise too_large(self._limit)
        return super().write(data)
