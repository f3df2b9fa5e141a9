"""Why an identifier in an item's record is not believed: a DOI, a person's iD or an ISSN."""

import sqlite3
from collections.abc import Iterable

SCHEMA = """
CREATE TABLE IF NOT EXISTS misfits (
    item TEXT, message TEXT, PRIMARY KEY (item, message)
) WITHOUT ROWID;
"""
LISTED = """
SELECT repository, identifier, message FROM misfits CROSS JOIN items ON id = misfits.item
ORDER BY 1, 2, 3
"""


class Misfits:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def add(self, found: Iterable[tuple[str, str]]) -> None:
        """Each is an item's id and a message."""
        self._db.executemany("REPLACE INTO misfits VALUES (?, ?)", found)

    def remove(self, item: str) -> None:
        self._db.execute("DELETE FROM misfits WHERE item = ?", (item,))
