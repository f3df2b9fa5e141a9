"""The data and software that belong to papers: as items state it, and as it joins works."""

import sqlite3
from collections.abc import Iterable, Iterator

SCHEMA = """
-- `other` is an address. It is the item's supplement, unless `is_paper`.
CREATE TABLE IF NOT EXISTS stated_supplements (
    item TEXT, other TEXT, is_paper INTEGER, PRIMARY KEY (item, other, is_paper)
) WITHOUT ROWID;
-- Each is a work's path, or the address of something outside the graph.
CREATE TABLE IF NOT EXISTS supplements (
    paper TEXT, supplement TEXT, PRIMARY KEY (paper, supplement)
) WITHOUT ROWID;
"""


class Supplements:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def add(self, stated: Iterable[tuple[str, str, bool]]) -> None:
        self._db.executemany("INSERT OR IGNORE INTO stated_supplements VALUES (?, ?, ?)", stated)

    def remove(self, item: str) -> None:
        self._db.execute("DELETE FROM stated_supplements WHERE item = ?", (item,))

    def stated(self) -> Iterator[tuple[str, str, bool]]:
        """Each item's work, the address that the item gives, and whether that is a paper's."""
        query = "SELECT work, other, is_paper FROM stated_supplements JOIN deposits USING (item)"
        return self._db.execute(query)

    def set_joined(self, pairs: Iterable[tuple[str, str]]) -> None:
        self._db.execute("DELETE FROM supplements")
        self._db.executemany("INSERT INTO supplements VALUES (?, ?)", pairs)
