"""Who wrote with whom, and how often."""

import sqlite3
from collections import Counter
from collections.abc import Iterator
from itertools import combinations

from graphsvc.graph.description import Node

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
_PENDING = 200_000


class Pairs:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._pending: Counter[tuple[str, str]] = Counter()

    def count(self, authors: list[str], change: int) -> None:
        """Count one work in or out."""
        count = self._pending.update if change > 0 else self._pending.subtract
        count(combinations(authors, 2))
        if len(self._pending) > _PENDING:
            self._flush()

    def _flush(self) -> None:
        rows = ((*pair, change) for pair, change in self._pending.items() if change)
        self._db.executemany("INSERT INTO changes VALUES (?, ?, ?)", rows)
        self._pending.clear()

    def settle(self) -> Iterator[str]:
        """Returns the authors whose pairs have changed."""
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
        return (f"<author/{id}>" for (id,) in self._db.execute("SELECT DISTINCT author FROM net"))

    def with_coauthors(self, subject: str, lines: list[str]) -> Iterator[Node]:
        """A shared node. An author gets co-authors, and is followed by the pairs that changed."""
        if not subject.startswith("<author/"):
            yield subject, lines
            return
        one = subject[len("<author/") : -1]
        works = dict(self._db.execute("SELECT coauthor, works FROM pairs WHERE author = ?", (one,)))
        yield subject, lines + [f"gs:coauthor <author/{other}>" for other in works]
        query = "SELECT coauthor FROM net WHERE author = ?1 AND coauthor > ?1"
        for (other,) in self._db.execute(query, (one,)):
            shared = f"gs:sharedWorks {works.get(other)}"
            about = [f"gs:collaborator {subject}", f"gs:collaborator <author/{other}>", shared]
            yield f"<author/{one}#with-{other}>", about if other in works else []
