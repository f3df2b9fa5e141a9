"""The corrections that need another look, as their repository has changed the same field."""

import sqlite3
from collections.abc import Iterable

from graphsvc.curation.rulings import Overtaken

SCHEMA = """
CREATE TABLE IF NOT EXISTS overtaken (
    item TEXT, decision INTEGER, says TEXT, PRIMARY KEY (item, decision)
) WITHOUT ROWID;
"""


class OvertakenCorrections:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def add(self, item: str, corrections: Iterable[Overtaken]) -> None:
        rows = ((item, *correction) for correction in corrections)
        self._db.executemany("INSERT INTO overtaken VALUES (?, ?, ?)", rows)

    def remove(self, item: str) -> None:
        self._db.execute("DELETE FROM overtaken WHERE item = ?", (item,))
