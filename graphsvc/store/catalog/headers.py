"""Lists what /oai gives out, from a published catalog. `header_changes.py` has the tables."""

from bisect import bisect_left, bisect_right
from functools import cached_property
from typing import NamedTuple

from graphsvc.store.catalog.connections import Rows

Position = tuple[str, str]  # a header's place in every list: when it changed, and its item
_NEVER = "~"  # sorts after every time
_HEADER = "changed, item, digest IS NULL, sets"
_CHOSEN = """
    FROM headers WHERE (changed, item) > (?1, ?2) AND changed <= ?3
    AND (?4 = '' OR sets IS NULL OR instr(sets, ' ' || ?4 || ' ') OR instr(sets, ' ' || ?4 || ':'))
"""


class Header(NamedTuple):
    position: Position
    datestamp: str
    is_deleted: bool
    sets: list[str]

    @property
    def item(self) -> str:
        return self.position[1]


class Selection(NamedTuple):
    """The datestamps, both included, and the set that a list is limited to. Empty means any."""

    earliest: str = ""
    latest: str = ""
    set: str = ""


class HeadersReader:
    """`released` is the time at which the catalog's own snapshot was released."""

    def __init__(self, rows: Rows, released: str) -> None:
        self._rows, self._released = rows, released

    def get(self, item: str) -> Header | None:
        rows = self._rows(f"SELECT {_HEADER} FROM headers WHERE item = ?", item)
        return self._header(rows[0], "") if rows else None

    def after(self, position: Position, selection: Selection, most: int) -> list[Header]:
        query = f"SELECT {_HEADER} {_CHOSEN} ORDER BY changed, item LIMIT ?5"
        rows = self._rows(query, *self._bounds(position, selection), most)
        return [self._header(row, selection.set) for row in rows]

    def count(self, selection: Selection) -> int:
        rows = self._rows(f"SELECT count(*) {_CHOSEN}", *self._bounds(("", ""), selection))
        return sum(count for (count,) in rows)

    def earliest(self) -> str:
        """A time that no datestamp is earlier than; empty if nothing has been released."""
        return self._releases[1][0]

    @cached_property
    def sets(self) -> list[str]:
        """The narrowest sets of the items that are not deleted, sorted."""
        rows = self._rows("SELECT DISTINCT sets FROM headers WHERE digest NOT NULL")
        return sorted({spec for (sets,) in rows for spec in sets.split()})

    def opened_by(self, day: str) -> list[str]:
        """The items that were offered under an embargo that has ended by this day."""
        return [item for (item,) in self._rows("SELECT item FROM headers WHERE opens <= ?", day)]

    @cached_property
    def _releases(self) -> tuple[list[str], list[str]]:
        """The time of each snapshot's changes, and the time of its release. This one's is last."""
        rows = [*self._rows("SELECT * FROM releases ORDER BY changed"), (_NEVER, self._released)]
        return [changed for changed, _ in rows], [released for _, released in rows]

    def _bounds(self, position: Position, selection: Selection) -> tuple[str, str, str, str]:
        changed, released = self._releases
        last_times = ["", *changed]
        before = last_times[bisect_left(released, selection.earliest)]
        through = last_times[bisect_right(released, selection.latest or _NEVER)]
        return *max(position, (before, _NEVER)), through, selection.set

    def _header(self, row: tuple[str, str, int, str | None], asked: str) -> Header:
        """A deleted item whose sets are not known is in whichever set was asked for."""
        changed, item, is_deleted, sets = row
        datestamp = self._releases[1][bisect_left(self._releases[0], changed)]
        specs = asked if sets is None else sets
        return Header((changed, item), datestamp, bool(is_deleted), specs.split())
