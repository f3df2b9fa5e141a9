"""One page of a long list."""

import re
from typing import NamedTuple
from urllib.parse import urlencode

from flask import abort, request


class Page(NamedTuple):
    number: int
    size: int
    total: int = 0

    @classmethod
    def asked(cls, size: int) -> "Page":
        if not re.fullmatch("[1-9][0-9]{0,6}", number := request.args.get("page", "1")):
            abort(400, "page must be a whole number above zero.")
        return cls(int(number), size)

    def of(self, total: int) -> "Page":
        if self.start and self.start >= total:
            abort(404, "The list is not that long.")
        return self._replace(total=total)

    @property
    def start(self) -> int:
        return (self.number - 1) * self.size

    @property
    def end(self) -> int:
        return min(self.start + self.size, self.total)

    @property
    def last(self) -> int:
        return max(-(-self.total // self.size), 1)

    def link(self, number: int) -> str:
        others = [pair for pair in request.args.items(multi=True) if pair[0] != "page"]
        query = urlencode(others + ([("page", number)] if number > 1 else []))
        return request.script_root + request.path + (f"?{query}" if query else "")
