"""The JEL codes that `graphsvc classify` has suggested, so that a rebuild needs no classifier."""

import json
import sqlite3
from collections.abc import Mapping
from typing import NamedTuple

from graphsvc.archive.decisions import RecordKey


class Suggested(NamedTuple):
    digest: str  # of the text that was classified
    codes: dict[str, float]  # each with its confidence


class Suggestions:
    def __init__(self, db: sqlite3.Connection, run: int) -> None:
        self._db, self._run = db, run

    def get(self, record: RecordKey) -> Suggested | None:
        query = "SELECT digest, codes FROM suggestions WHERE repository = ? AND identifier = ?"
        row = self._db.execute(f"{query} AND digest != ''", record).fetchone()
        return Suggested(row[0], json.loads(row[1])) if row else None

    def replace_all(self, suggestions: Mapping[RecordKey, Suggested]) -> None:
        """Store these, and drop all others."""
        stored = self._db.execute("SELECT repository, identifier FROM suggestions").fetchall()
        wanted = dict.fromkeys(stored, Suggested("", {})) | dict(suggestions)
        self._db.executemany(
            "INSERT INTO suggestions VALUES (?, ?, ?, ?, ?) ON CONFLICT DO UPDATE"
            " SET digest = ?3, codes = ?4, changed = ?5 WHERE (digest, codes) != (?3, ?4)",
            (
                (*key, digest, json.dumps(codes), self._run)
                for key, (digest, codes) in wanted.items()
            ),
        )

    def changed_since(self, run: int) -> list[RecordKey]:
        query = "SELECT repository, identifier FROM suggestions WHERE changed > ?"
        return self._db.execute(query, (run,)).fetchall()
