"""Who wrote with whom, and how often."""

import sqlite3
from collections import Counter
from collections.abc import Iterator
from itertools import combinations

SCHEMA = """
-- Each pair stands here in both directions.
CREATE TABLE IF NOT EXISTS pairs (
    author TEXT, coauthor TEXT, works INTEGER, PRIMARY KEY (author, coauthor)
) WITHOUT ROWID;
CREATE TEMP TABLE changes (author TEXT, coauthor TEXT, works INTEGER);
CREATE TEMP TABLE net (
    author TEXT, coauthor TEXT, change INTEGER, PRIMARY KEY (author, coauthor)
) WITHOUT ROWID;
"""
_MOST_PENDING = 200_000


class Pairs:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._pending: Counter[tuple[str, str]] = Counter()

    def count(self, authors: list[str], change: int) -> None:
        """Add one work's author pairs to the counts if `change` is positive, else subtract them."""
        count = self._pending.update if change > 0 else self._pending.subtract
        count(combinations(authors, 2))
        if len(self._pending) > _MOST_PENDING:
            self._flush()

    def _flush(self) -> None:
        rows = ((*pair, change) for pair, change in self._pending.items() if change)
        self._db.executemany("INSERT INTO changes VALUES (?, ?, ?)", rows)
        self._pending.clear()

    def apply_changes(self) -> Iterator[str]:
        """Update the counts. Returns the ids of the authors whose pairs have changed."""
        self._flush()
        self._db.execute(
            """
            INSERT INTO net SELECT author, coauthor, sum(works) FROM (
                SELECT * FROM changes UNION ALL SELECT coauthor, author, works FROM changes
            ) GROUP BY 1, 2 HAVING sum(works)
            """
        )
        self._db.execute(
            "INSERT INTO pairs SELECT * FROM net WHERE true"
            " ON CONFLICT DO UPDATE SET works = works + excluded.works"
        )
        self._db.execute(
            "DELETE FROM pairs WHERE works = 0"
            " AND (author, coauthor) IN (SELECT author, coauthor FROM net WHERE change < 0)"
        )
        return (id for (id,) in self._db.execute("SELECT DISTINCT author FROM net"))

    def coauthors(self, author: str) -> list[str]:
        rows = self._db.execute("SELECT coauthor FROM pairs WHERE author = ?", (author,))
        return [id for (id,) in rows]

    def changed(self) -> Iterator[tuple[str, str, int]]:
        """Each changed pair, the lower id first, with its new number of shared works."""
        return self._db.execute(
            "SELECT author, coauthor, coalesce(works, 0)"
            " FROM net LEFT JOIN pairs USING (author, coauthor) WHERE author < coauthor"
        )
