"""ROR's latest dump as it came, and its organisations one by one, so that few need be read."""

import sqlite3
from collections.abc import Sequence
from typing import NamedTuple

from msgspec import json

from graphsvc.archive.records import digest_of
from graphsvc.model.organisations import Organisation

_read = json.Decoder(Organisation).decode


class StoredDump(NamedTuple):
    source: str  # the address or the path that it came from
    digest: str
    organisations: int


class Ror:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def dump(self) -> StoredDump | None:
        row = self._db.execute("SELECT source, digest, organisations FROM ror_dump").fetchone()
        return StoredDump(*row) if row else None

    def has(self, content: bytes) -> bool:
        return bool((dump := self.dump()) and dump.digest == digest_of(content).hex())

    def replace(self, source: str, content: bytes, organisations: Sequence[Organisation]) -> None:
        self.remove()
        row = source, digest_of(content).hex(), len(organisations), content
        self._db.execute("INSERT INTO ror_dump VALUES (?, ?, ?, ?)", row)
        rows = ((one.id, json.encode(one)) for one in organisations)
        self._db.executemany("REPLACE INTO ror_organisations VALUES (?, ?)", rows)
        active_last = sorted(organisations, key=lambda one: one.status == "active")
        dois = ((doi, one.id) for one in active_last for doi in one.funder_dois)
        self._db.executemany("REPLACE INTO ror_funders VALUES (?, ?)", dois)

    def note_source(self, source: str) -> None:
        self._db.execute("UPDATE ror_dump SET source = ?1 WHERE source != ?1", (source,))

    def remove(self) -> None:
        for table in ("ror_dump", "ror_organisations", "ror_funders"):
            self._db.execute(f"DELETE FROM {table}")

    def all(self) -> list[Organisation]:
        rows = self._db.execute("SELECT organisation FROM ror_organisations ORDER BY id")
        return [_read(stored) for (stored,) in rows]

    def get(self, id: str) -> Organisation | None:
        query = "SELECT organisation FROM ror_organisations WHERE id = ?"
        return next((_read(stored) for (stored,) in self._db.execute(query, (id,))), None)

    def of_funder(self, doi: str) -> list[str]:
        return [
            id for (id,) in self._db.execute("SELECT id FROM ror_funders WHERE doi = ?", (doi,))
        ]
