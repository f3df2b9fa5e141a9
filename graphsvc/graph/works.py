"""What follows from all the deposits of a work together: its own node, and who wrote with whom."""

import sqlite3
from collections import Counter
from collections.abc import Iterator
from itertools import combinations, groupby
from typing import NamedTuple

from graphsvc.linking.mentions import MOST_COAUTHORS

SCHEMA = """
CREATE TABLE IF NOT EXISTS deposits (
    item TEXT PRIMARY KEY, work TEXT, year INTEGER, title TEXT, authors TEXT, institutions TEXT
);
CREATE INDEX IF NOT EXISTS deposits_by_work ON deposits (work);
-- Each pair stands here in both directions.
CREATE TABLE IF NOT EXISTS pairs (
    author TEXT, coauthor TEXT, works INTEGER, PRIMARY KEY (author, coauthor)
) WITHOUT ROWID;
CREATE TEMP TABLE touched_works (work TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TEMP TABLE changes (author TEXT, coauthor TEXT, works INTEGER);
"""
_PENDING = 200_000

Node = tuple[str, list[str]]


class Deposit(NamedTuple):
    """Authors and institutions are ids, with spaces between them; the title is Turtle."""

    item: str
    work: str
    year: int | None
    title: str
    authors: str
    institutions: str


def main_deposit(deposits: list[Deposit]) -> Deposit:
    return min(deposits, key=lambda deposit: (deposit.year or 9999, deposit.item))


def authors_of(deposits: list[Deposit]) -> list[str]:
    """Those who count as co-authors: nobody, in a crowd."""
    authors = {author for deposit in deposits for author in deposit.authors.split()}
    return sorted(authors) if len(authors) <= MOST_COAUTHORS else []


class Works:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._pending: Counter[tuple[str, str]] = Counter()

    def remove(self, item: str) -> None:
        for (work,) in self._db.execute(
            "SELECT work FROM deposits WHERE item = ?", (item,)
        ).fetchall():
            self._touch(work)
            self._db.execute("DELETE FROM deposits WHERE item = ?", (item,))

    def add(self, deposit: Deposit) -> None:
        self._touch(deposit.work)
        self._db.execute("INSERT INTO deposits VALUES (?, ?, ?, ?, ?, ?)", deposit)

    def _touch(self, work: str) -> None:
        """Before a work first changes, take back its pairs. `settle` counts them again."""
        if self._db.execute("INSERT OR IGNORE INTO touched_works VALUES (?)", (work,)).rowcount:
            rows = self._db.execute("SELECT * FROM deposits WHERE work = ?", (work,))
            self._count(list(map(Deposit._make, rows)), -1)

    def _count(self, deposits: list[Deposit], change: int) -> None:
        for pair in combinations(authors_of(deposits), 2):
            self._pending[pair] += change
        if len(self._pending) > _PENDING:
            self._flush()

    def _flush(self) -> None:
        rows = ((*pair, change) for pair, change in self._pending.items() if change)
        self._db.executemany("INSERT INTO changes VALUES (?, ?, ?)", rows)
        self._pending.clear()

    def settle(self) -> Iterator[Node]:
        """The nodes of the works and the pairs that have changed."""
        rows = self._db.execute(
            "SELECT touched_works.work, deposits.*"
            " FROM touched_works LEFT JOIN deposits USING (work) ORDER BY 1"
        )
        for work, group in groupby(rows, lambda row: row[0]):
            deposits = [Deposit._make(row[1:]) for row in group if row[1]]
            self._count(deposits, 1)
            main = main_deposit(deposits) if deposits else None
            lines = (
                ["a gs:Work", f"rdfs:label {main.title}", f"gs:mainItem <item/{main.item}>"]
                if main
                else []
            )
            yield f"<work/{work}>", lines
        self._flush()
        for one, other in (("author", "coauthor"), ("coauthor", "author")):
            self._db.execute(
                f"INSERT INTO pairs SELECT {one}, {other}, sum(works) FROM changes GROUP BY 1, 2"
                " ON CONFLICT DO UPDATE SET works = works + excluded.works"
            )
        rows = self._db.execute(
            "SELECT DISTINCT author, coauthor, pairs.works"
            " FROM changes JOIN pairs USING (author, coauthor)"
        )
        ended = []
        for one, other, works in rows:
            lines = [f"gs:collaborator <author/{one}>", f"gs:collaborator <author/{other}>"]
            yield (
                f"<author/{one}#with-{other}>",
                [*lines, f"gs:sharedWorks {works}"] if works else [],
            )
            ended += [] if works else [(one, other), (other, one)]
        self._db.executemany("DELETE FROM pairs WHERE author = ? AND coauthor = ?", ended)

    def touched_authors(self) -> Iterator[str]:
        query = "SELECT author FROM changes UNION SELECT coauthor FROM changes"
        return (f"<author/{author}>" for (author,) in self._db.execute(query))

    def coauthor_lines(self, subject: str) -> list[str]:
        if not subject.startswith("<author/"):
            return []
        rows = self._db.execute("SELECT coauthor FROM pairs WHERE author = ?", (subject[8:-1],))
        return [f"gs:coauthor <author/{coauthor}>" for (coauthor,) in rows]
