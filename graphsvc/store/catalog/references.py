"""The reference lists in the items' full texts, and the works that they cite."""

import sqlite3
import zlib
from collections.abc import Collection, Iterator

SCHEMA = """
CREATE TABLE IF NOT EXISTS reference_lists (item TEXT PRIMARY KEY, text BLOB);
CREATE TABLE IF NOT EXISTS citations (item TEXT, work TEXT, PRIMARY KEY (item, work)) WITHOUT ROWID;
"""


class ReferenceLists:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def add(self, item: str, text: str) -> None:
        row = item, zlib.compress(text.encode())
        self._db.execute("INSERT INTO reference_lists VALUES (?, ?)", row)

    def remove(self, item: str) -> None:
        self._db.execute("DELETE FROM reference_lists WHERE item = ?", (item,))

    def set_citations(self, citations: Collection[tuple[str, str]]) -> set[str]:
        """Replace all citations, each given as an item and the work that it cites.

        Returns the items for which that makes a difference.
        """
        before = set(self._db.execute("DELETE FROM citations RETURNING item, work"))
        self._db.executemany("INSERT INTO citations VALUES (?, ?)", citations)
        return {item for item, _ in before.symmetric_difference(citations)}

    def __iter__(self) -> Iterator[tuple[str, str, str]]:
        """Each list's item, that item's work, and the list's text."""
        query = "SELECT item, work, text FROM reference_lists JOIN deposits USING (item)"
        for item, work, packed in self._db.execute(query):
            yield item, work, zlib.decompress(packed).decode()
