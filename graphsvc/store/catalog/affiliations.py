"""The affiliations and funders on each item, and the organisations that each stands for."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from graphsvc.store.catalog.connections import Rows

SCHEMA = """
CREATE TABLE IF NOT EXISTS affiliations (
    text TEXT UNIQUE, key TEXT, found TEXT, dump TEXT, match BLOB, is_open INTEGER
);
CREATE INDEX IF NOT EXISTS affiliations_by_key ON affiliations (key);
CREATE TABLE IF NOT EXISTS affiliated (
    item TEXT, affiliation INTEGER, PRIMARY KEY (item, affiliation)
) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS affiliated_items ON affiliated (affiliation);
"""
_PUT = """
INSERT INTO affiliations VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET
(found, dump, match, is_open) = (excluded.found, excluded.dump, excluded.match, excluded.is_open)
"""
_JOINED = "affiliations JOIN affiliated ON affiliation = affiliations.rowid"
_IN_USE = "EXISTS (SELECT 1 FROM affiliated WHERE affiliation = affiliations.rowid)"


class AffiliationRow(NamedTuple):
    text: str
    key: str  # by which a decision knows it
    found: str  # the ROR IDs that the matcher gave, with spaces
    dump: str  # the digest of the dump in which it found them; empty if it was not asked
    match: bytes  # a packed `Match`
    is_open: bool  # it has no organisation, and the operator has not said so either


class AffiliationsReader:
    def __init__(self, rows: Rows) -> None:
        self._rows = rows

    def get(self, text: str) -> AffiliationRow | None:
        rows = self._rows("SELECT * FROM affiliations WHERE text = ?", text)
        return AffiliationRow(*rows[0]) if rows else None

    def in_use(self) -> Iterator[AffiliationRow]:
        return map(AffiliationRow._make, self._rows(f"SELECT * FROM affiliations WHERE {_IN_USE}"))

    def with_keys(self, keys: Iterable[str]) -> list[AffiliationRow]:
        """Those in use."""
        query = "SELECT * FROM affiliations WHERE key IN (SELECT value FROM json_each(?))"
        rows = self._rows(f"{query} AND {_IN_USE}", json.dumps([*keys]))
        return list(map(AffiliationRow._make, rows))

    def items_with(self, texts: Iterable[str]) -> set[str]:
        query = f"SELECT item FROM {_JOINED} WHERE text IN (SELECT value FROM json_each(?))"
        return {item for (item,) in self._rows(query, json.dumps([*texts]))}

    def counts(self) -> dict[str, int]:
        query = f"SELECT count(*), total(is_open) FROM affiliations WHERE {_IN_USE}"
        ((strings, unmatched),) = self._rows(query)
        return {"strings": strings, "unmatched": int(unmatched)}

    def unmatched(self, most: int) -> dict[str, int]:
        """The commonest that have no organisation, with the numbers of their items."""
        query = f"SELECT min(text), count(DISTINCT item) FROM {_JOINED} WHERE is_open GROUP BY key"
        return dict(self._rows(f"{query} ORDER BY 2 DESC, 1 LIMIT ?", most))


class Affiliations:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def put(self, rows: Iterable[AffiliationRow]) -> None:
        self._db.executemany(_PUT, rows)

    def add(self, item: str, texts: Iterable[str]) -> None:
        """The texts must have been put."""
        query = "INSERT INTO affiliated SELECT ?, rowid FROM affiliations WHERE text = ?"
        self._db.executemany(query, ((item, text) for text in texts))

    def remove(self, item: str) -> None:
        self._db.execute("DELETE FROM affiliated WHERE item = ?", (item,))
