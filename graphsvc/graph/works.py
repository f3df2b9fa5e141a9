"""What follows from all the deposits of a work together."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any

from graphsvc.graph.deposits import Deposit, authors_of, main_deposit
from graphsvc.graph.description import Node
from graphsvc.graph.pairs import Pairs

SCHEMA = """
CREATE TABLE IF NOT EXISTS deposits (
    item TEXT PRIMARY KEY, work TEXT, year INTEGER, title TEXT, authors TEXT, institutions TEXT
);
CREATE INDEX IF NOT EXISTS deposits_by_work ON deposits (work);
CREATE TEMP TABLE touched_works (work TEXT PRIMARY KEY) WITHOUT ROWID;
"""
_NEW_DEPOSIT = f"INSERT INTO deposits VALUES ({', '.join('?' * len(Deposit._fields))})"


class Works:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self.pairs = Pairs(db)

    def remove(self, item: str) -> None:
        if row := self._db.execute("SELECT work FROM deposits WHERE item = ?", (item,)).fetchone():
            self._touch([row[0]])
            self._db.execute("DELETE FROM deposits WHERE item = ?", (item,))

    def add(self, deposits: list[Deposit]) -> None:
        self._touch([deposit.work for deposit in deposits])
        self._db.executemany(_NEW_DEPOSIT, deposits)

    def _touch(self, works: list[str]) -> None:
        """Before a work first changes, count it out. `settle` counts it in again."""
        listed = (json.dumps(sorted(set(works))),)
        rows = self._db.execute(
            "SELECT value, deposits.* FROM json_each(?) CROSS JOIN deposits ON work = value"
            " WHERE value NOT IN touched_works",
            listed,
        )
        for _, deposits in _by_work(rows):
            self.pairs.count(authors_of(deposits), -1)
        self._db.execute(
            "INSERT OR IGNORE INTO touched_works SELECT value FROM json_each(?)", listed
        )

    def settle(self) -> Iterator[Node]:
        """The nodes of the works that have changed."""
        rows = self._db.execute(
            "SELECT touched_works.work, deposits.*"
            " FROM touched_works LEFT JOIN deposits USING (work) ORDER BY 1"
        )
        for work, deposits in _by_work(rows):
            self.pairs.count(authors_of(deposits), 1)
            yield f"<work/{work}>", work_lines(deposits)


def work_lines(deposits: list[Deposit]) -> list[str]:
    if not deposits:
        return []
    main = main_deposit(deposits)
    return ["a gs:Work", f"rdfs:label {main.title}", f"gs:mainItem <item/{main.item}>"]


def _by_work(rows: Iterable[Any]) -> Iterator[tuple[str, list[Deposit]]]:
    for work, group in groupby(rows, itemgetter(0)):
        yield work, [Deposit._make(row[1:]) for row in group if row[1]]
