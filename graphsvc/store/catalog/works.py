"""A summary of each item (a `Deposit`), grouped by work."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, starmap
from operator import itemgetter
from typing import Any

from graphsvc.derive.describing.works import Deposit, coauthors_of
from graphsvc.derive.mapping.coverage import Coverage, ItemCoverage, coverage_of
from graphsvc.store.catalog.pairs import Pairs

SCHEMA = """
-- The last four columns are for `coverage`.
CREATE TABLE IF NOT EXISTS deposits (
    item TEXT PRIMARY KEY, work TEXT, year INTEGER, title TEXT, language TEXT, authors TEXT,
    institutions TEXT, repository TEXT, fields TEXT, unknown_types TEXT, in_doubt TEXT
);
CREATE INDEX IF NOT EXISTS deposits_by_work ON deposits (work);
CREATE TEMP TABLE touched_works (work TEXT PRIMARY KEY) WITHOUT ROWID;
"""
DEPOSIT = "item, deposits.work, year, title, language, authors, institutions"


class Works:
    """Stores deposits. A changed work's co-author pairs are subtracted, and then added again."""

    def __init__(self, db: sqlite3.Connection, pairs: Pairs) -> None:
        self._db, self._pairs = db, pairs

    def add(self, items: Sequence[tuple[Deposit, str, Sequence[str]]]) -> None:
        """Store deposits, each given with its repository and its `ItemCoverage`."""
        self._touch([deposit.work for deposit, _, _ in items])
        rows = [(*deposit, repository, *coverage) for deposit, repository, coverage in items]
        self._db.executemany("INSERT INTO deposits VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)

    def remove(self, item: str) -> None:
        if row := self._db.execute("SELECT work FROM deposits WHERE item = ?", (item,)).fetchone():
            self._touch([row[0]])
            self._db.execute("DELETE FROM deposits WHERE item = ?", (item,))

    def apply_changes(self) -> Iterator[tuple[str, list[Deposit]]]:
        """Add each changed work's co-author pairs, and yield its id and current deposits."""
        rows = self._db.execute(
            f"SELECT touched_works.work, {DEPOSIT}"
            " FROM touched_works LEFT JOIN deposits USING (work) ORDER BY 1"
        )
        for work, deposits in _by_work(rows):
            self._pairs.count(coauthors_of(deposits), 1)
            yield work, deposits

    def beside(self, item: str) -> list[Deposit]:
        """The deposits of an item's work, its own included."""
        work = "SELECT work FROM deposits WHERE item = ?"
        rows = self._db.execute(f"SELECT {DEPOSIT} FROM deposits WHERE work = ({work})", (item,))
        return list(starmap(Deposit, rows))

    def deposits(self) -> Iterator[Deposit]:
        return starmap(Deposit, self._db.execute(f"SELECT {DEPOSIT} FROM deposits"))

    def coverage(self) -> dict[str, Coverage]:
        """The metadata coverage of each repository's items."""
        rows = self._db.execute(
            "SELECT repository, fields, unknown_types, in_doubt, count(*) FROM deposits"
            " GROUP BY 1, 2, 3, 4"
        )
        return {
            repository: coverage_of((ItemCoverage(*row[1:4]), row[4]) for row in found)
            for repository, found in groupby(rows, itemgetter(0))
        }

    def _touch(self, works: list[str]) -> None:
        """Mark works as changed. On a work's first change, subtract its co-author pairs."""
        listed = (json.dumps(sorted(set(works))),)
        rows = self._db.execute(
            f"SELECT value, {DEPOSIT} FROM json_each(?) CROSS JOIN deposits ON work = value"
            " WHERE value NOT IN touched_works",
            listed,
        )
        for _, deposits in _by_work(rows):
            self._pairs.count(coauthors_of(deposits), -1)
        self._db.execute(
            "INSERT OR IGNORE INTO touched_works SELECT value FROM json_each(?)", listed
        )


def _by_work(rows: Iterable[Any]) -> Iterator[tuple[str, list[Deposit]]]:
    for work, group in groupby(rows, itemgetter(0)):
        yield work, [Deposit._make(row[1:]) for row in group if row[1]]
