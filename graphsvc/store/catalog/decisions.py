"""The decisions that apply to each item, and the corrections that need another look."""

import sqlite3
from collections.abc import Iterable

from graphsvc.derive.curation.item_decisions import StaleCorrection

SCHEMA = """
CREATE TABLE IF NOT EXISTS applied (
    item TEXT, decision INTEGER, PRIMARY KEY (item, decision)
) WITHOUT ROWID;
-- The corrections whose field the repository has changed since, and what it says now.
CREATE TABLE IF NOT EXISTS stale_corrections (
    item TEXT, decision INTEGER, says TEXT, PRIMARY KEY (item, decision)
) WITHOUT ROWID;
"""


class AppliedDecisions:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def add(
        self, item: str, applied: Iterable[int], stale_corrections: Iterable[StaleCorrection]
    ) -> None:
        self._db.executemany("REPLACE INTO applied VALUES (?, ?)", ((item, id) for id in applied))
        rows = ((item, *correction) for correction in stale_corrections)
        self._db.executemany("REPLACE INTO stale_corrections VALUES (?, ?, ?)", rows)

    def remove(self, item: str) -> None:
        self._db.execute("DELETE FROM applied WHERE item = ?", (item,))
        self._db.execute("DELETE FROM stale_corrections WHERE item = ?", (item,))

    def applied(self) -> set[int]:
        return {id for (id,) in self._db.execute("SELECT decision FROM applied")}
