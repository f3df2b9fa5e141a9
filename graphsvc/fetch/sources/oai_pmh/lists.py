"""Follows resumption tokens to the end of a list, and detects a list that is incomplete."""

from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

from graphsvc.archive.harvests import Cursor
from graphsvc.fetch.failures import FetchError, Incomplete
from graphsvc.fetch.sources.oai_pmh.responses import Page

T = TypeVar("T")

MOST_RESTARTS = 2
MOST_EMPTY_PAGES = 10  # in a row
MOST_STALE_PAGES = 3  # in a row, with members but no new ones
MOST_PAGES = 200_000


class Listing(Generic[T]):
    """A paged list. `ask` fetches the page for a token, or the first page for an empty one."""

    def __init__(
        self,
        ask: Callable[[str], Page],
        members: Callable[[Page], list[tuple[str, T]]],
        may_run_dry: bool = False,
    ) -> None:
        self._ask, self._members, self._may_run_dry = ask, members, may_run_dry

    def pages(self, cursor: Cursor) -> Iterator[tuple[list[T], Cursor]]:
        for restarts_left in range(MOST_RESTARTS + bool(cursor.token), -1, -1):
            try:
                yield from self._follow(cursor)
                return
            except FetchError as error:
                # Restart if a token expired, or on any error code if an earlier run saved it.
                expired = error.code == "badResumptionToken" or (cursor.token and error.code)
                if not expired or not restarts_left:
                    raise
                cursor = Cursor()

    def _follow(self, cursor: Cursor) -> Iterator[tuple[list[T], Cursor]]:
        token, received, announced = cursor
        seen: set[str] = set()
        empty = stale = 0
        is_steady = True  # the size has never been revised
        for _ in range(MOST_PAGES):
            try:
                page = self._ask(token)
            except FetchError:
                if announced and received == announced and is_steady:
                    return  # one token too many, as when the total is a multiple of the page size
                raise
            members = self._members(page)
            fresh = {identifier for identifier, _ in members if identifier} - seen
            seen |= fresh
            received += len(fresh) + sum(not identifier for identifier, _ in members)
            is_steady &= announced is None or page.announced in (None, announced)
            announced = announced if page.announced is None else page.announced
            if token and page.content is None and announced is None and not self._may_run_dry:
                raise Incomplete("a token led to noRecordsMatch, which may or may not be the end")
            token = page.token
            yield [member for _, member in members], Cursor(token, received, announced)
            if not token:
                break
            empty = 0 if members else empty + 1
            stale = 0 if fresh else stale + bool(members)
            if empty > MOST_EMPTY_PAGES or stale >= MOST_STALE_PAGES:
                raise Incomplete("the list goes on without giving anything new")
        else:
            raise Incomplete(f"the list has more than {MOST_PAGES:,} pages")
        if announced is not None and received < announced:
            raise Incomplete(f"the list ended after {received} of {announced} records")
