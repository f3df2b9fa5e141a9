"""The handles and titles that each record has had, by which it is known again at another address.

Titles are kept as digests, so that they can outlast a purge.
"""

import sqlite3
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from graphsvc.archive.decisions import RecordKey
from graphsvc.archive.versions import Verdict

_ITEM = "SELECT id FROM items WHERE repository = ? AND identifier = ?"
_SHARED = """
WITH shared (name, item) AS (
    SELECT identifier, id FROM items
    WHERE identifier IN (SELECT identifier FROM items GROUP BY 1 HAVING count(*) > 1)
    UNION ALL
    SELECT 'hdl:' || handle, item FROM handles
    WHERE handle IN (SELECT handle FROM handles GROUP BY 1 HAVING count(*) > 1)
)
SELECT name, repository, identifier, items.id,
    coalesce((SELECT NOT deleted FROM versions WHERE id = version), 0),
    (SELECT min(first_run) FROM versions WHERE item = items.id AND NOT deleted),
    (SELECT max(last_run) FROM versions WHERE item = items.id AND NOT deleted),
    (SELECT group_concat(title || ' ' || byline) FROM titles WHERE item = items.id)
FROM shared JOIN items ON items.id = shared.item
"""


class NamedRecord(NamedTuple):
    """A record whose OAI identifier or handle is another record's too."""

    name: str  # the identifier, or "hdl:" and the handle
    key: RecordKey
    arrival: int  # higher for a record that came later
    is_live: bool
    runs: range  # from the first run that brought it to the last
    titles: set[tuple[str, str]]  # digests of each title that it has had, and of that one's byline


class RecordNames:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def note(self, item: int, verdict: Verdict) -> None:
        if verdict.title:
            row = item, verdict.title, verdict.byline
            self._db.execute("INSERT OR IGNORE INTO titles VALUES (?, ?, ?)", row)
        for handle in verdict.handles:
            self._db.execute("INSERT OR IGNORE INTO handles VALUES (?, ?)", (handle, item))

    def note_handle(self, record: RecordKey, handle: str) -> None:
        self._db.execute(f"INSERT OR IGNORE INTO handles VALUES (?, ({_ITEM}))", (handle, *record))

    def titles_of(self, records: Iterable[RecordKey]) -> set[str]:
        query = f"SELECT title FROM titles WHERE item = ({_ITEM})"
        return {title for key in records for (title,) in self._db.execute(query, key)}

    def shared(self) -> Iterator[NamedRecord]:
        for name, *key, arrival, is_live, first, last, titles in self._db.execute(_SHARED):
            runs = range(first, last + 1) if first else range(0)
            pairs = (pair.split() for pair in titles.split(",")) if titles else ()
            had = {(title, byline) for title, byline in pairs}
            yield NamedRecord(name, (key[0], key[1]), arrival, bool(is_live), runs, had)

    def with_handle(self, handle: str) -> list[RecordKey]:
        query = (
            "SELECT repository, identifier FROM handles JOIN items ON id = item WHERE handle = ?"
        )
        return self._db.execute(query, (handle,)).fetchall()

    def handles_of(self, records: Iterable[RecordKey]) -> set[str]:
        items = {item for key in records for (item,) in self._db.execute(_ITEM, key)}
        rows = self._db.execute("SELECT handle, item FROM handles") if items else ()
        return {handle for handle, item in rows if item in items}

    def titled_like(self, records: Iterable[RecordKey]) -> set[RecordKey]:
        """The records that have ever had a title that one of these has had."""
        query = (
            "SELECT repository, identifier FROM titles JOIN items ON id = item"
            f" WHERE title IN (SELECT title FROM titles WHERE item = ({_ITEM}))"
        )
        return {found for key in records for found in self._db.execute(query, key)}
