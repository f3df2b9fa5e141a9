"""Every path that was ever published: whether it is in the graph, and where it leads if not."""

import sqlite3
from collections.abc import Iterable

SCHEMA = """
CREATE TABLE IF NOT EXISTS nodes (
    path TEXT PRIMARY KEY, live INTEGER, successor TEXT
) WITHOUT ROWID;
"""


class Nodes:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def mark_live(self, paths: Iterable[str]) -> None:
        self._db.executemany("REPLACE INTO nodes VALUES (?, 1, NULL)", zip(paths))

    def mark_gone(self, paths: Iterable[tuple[str, str | None]]) -> None:
        """Mark nodes as removed, given pairs of a path and its successor or None."""
        self._db.executemany("REPLACE INTO nodes VALUES (?, 0, ?)", paths)

    def gone(self) -> dict[str, str | None]:
        """Each node that is not in the graph, with its successor if it has one."""
        return dict(self._db.execute("SELECT path, successor FROM nodes WHERE NOT live"))

    def counts(self) -> dict[str, int]:
        """The number of live nodes of each kind."""
        query = "SELECT substr(path, 1, instr(path, '/') - 1), sum(live) FROM nodes GROUP BY 1"
        return dict(self._db.execute(query))
