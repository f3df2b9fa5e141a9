"""A summary of each item (a `Deposit`), grouped by work."""

import json
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any

from msgspec import msgpack

from graphsvc.derive.describing.coauthors import coauthors_of
from graphsvc.derive.describing.deposits import Deposit
from graphsvc.derive.describing.work_statements import parts_of
from graphsvc.derive.describing.works import Work, works_from
from graphsvc.derive.mapping.coverage import Coverage, ItemCoverage, coverage_of
from graphsvc.store.catalog.connections import Rows
from graphsvc.store.catalog.pairs import Pairs

SCHEMA = """
CREATE TABLE IF NOT EXISTS deposits (
    item TEXT PRIMARY KEY, work TEXT, deposit BLOB, coverage INTEGER
);
CREATE INDEX IF NOT EXISTS deposits_by_work ON deposits (work);
-- How many of a repository's items have each `ItemCoverage`.
CREATE TABLE IF NOT EXISTS coverages (
    repository TEXT, fields TEXT, unknown_types TEXT, in_doubt TEXT, items INTEGER,
    UNIQUE (repository, fields, unknown_types, in_doubt)
);
CREATE TEMP TABLE touched_works (work TEXT PRIMARY KEY) WITHOUT ROWID;
"""
_COUNT = """
INSERT INTO coverages VALUES (?, ?, ?, ?, ?)
ON CONFLICT DO UPDATE SET items = items + excluded.items RETURNING rowid
"""
_pack, read_deposit = msgpack.Encoder(enc_hook=str).encode, msgpack.Decoder(Deposit).decode


class WorksReader:
    """Items and works are given by their ids. Works come in the order of theirs."""

    def __init__(self, rows: Rows) -> None:
        self._rows = rows

    def get(self, id: str) -> Work | None:
        return next(_works(self._rows("SELECT deposit FROM deposits WHERE work = ?", id)), None)

    def all(self) -> Iterator[Work]:
        return _works(sorted(self._rows("SELECT deposit, work FROM deposits"), key=itemgetter(1)))

    def of_items(self, items: Iterable[str]) -> Iterator[Work]:
        """The works that these are deposits of, each with all its deposits."""
        works = "SELECT work FROM json_each(?) JOIN deposits ON item = value"
        query = f"SELECT deposit FROM deposits WHERE work IN ({works}) ORDER BY work"
        return _works(self._rows(query, json.dumps([*items])))

    def of_item(self, item: str) -> Work:
        return next(self.of_items([item]))

    def items_of(self, works: Iterable[str]) -> list[str]:
        query = "SELECT item FROM json_each(?) JOIN deposits ON work = value"
        return [item for (item,) in self._rows(query, json.dumps([*works]))]


class Works:
    """Stores deposits. A changed work's co-author pairs are subtracted, and then added again."""

    def __init__(self, db: sqlite3.Connection, pairs: Pairs) -> None:
        self._db, self._pairs = db, pairs
        self.former_parts: list[str] = []  # of the changed works, as the last snapshot had them

    def add(self, items: Sequence[tuple[Deposit, tuple[str, ...]]]) -> None:
        """Store deposits, each given with its repository followed by its `ItemCoverage`."""
        self.touch([deposit.work for deposit, _ in items])
        counts = Counter(coverage for _, coverage in items)
        ids = {key: self._db.execute(_COUNT, (*key, n)).fetchone()[0] for key, n in counts.items()}
        rows = [(d.item, d.work, _pack(d), ids[coverage]) for d, coverage in items]
        self._db.executemany("INSERT INTO deposits VALUES (?, ?, ?, ?)", rows)

    def remove(self, item: str) -> Deposit:
        query = "SELECT deposit, coverage FROM deposits WHERE item = ?"
        packed, coverage = self._db.execute(query, (item,)).fetchone()
        self.touch([(deposit := read_deposit(packed)).work])
        self._db.execute("DELETE FROM deposits WHERE item = ?", (item,))
        self._db.execute("UPDATE coverages SET items = items - 1 WHERE rowid = ?", (coverage,))
        return deposit

    def apply_changes(self) -> Iterator[tuple[str, Work | None]]:
        """Add each changed work's co-author pairs, and yield its id with what is left of it."""
        query = "SELECT deposit, work FROM touched_works LEFT JOIN deposits USING (work) ORDER BY 2"
        for id, rows in groupby(self._db.execute(query), itemgetter(1)):
            if work := next(_works(row for row in rows if row[0]), None):
                self._pairs.count(coauthors_of(work), 1)
            yield id, work

    def coverage(self) -> dict[str, Coverage]:
        """The metadata coverage of each repository's items."""
        rows = self._db.execute("SELECT * FROM coverages WHERE items ORDER BY 1")
        return {
            repository: coverage_of((ItemCoverage(*row[1:4]), row[4]) for row in found)
            for repository, found in groupby(rows, itemgetter(0))
        }

    def touch(self, works: Iterable[str]) -> None:
        """Mark works as changed. On a work's first change, subtract its co-author pairs."""
        listed = (json.dumps(sorted(set(works))),)
        rows = self._db.execute(
            "SELECT deposit FROM json_each(?) CROSS JOIN deposits ON work = value"
            " WHERE value NOT IN touched_works",
            listed,
        )
        for work in _works(rows):
            self._pairs.count(coauthors_of(work), -1)
            self.former_parts += parts_of(work)
        self._db.execute(
            "INSERT OR IGNORE INTO touched_works SELECT value FROM json_each(?)", listed
        )


def _works(rows: Iterable[Any]) -> Iterator[Work]:
    return works_from(read_deposit(row[0]) for row in rows)
