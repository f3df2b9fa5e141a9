"""A snapshot's companion database: what each source contributed, and which IRIs are gone."""

import json
import sqlite3
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path

from graphsvc.archive.records import Stored
from graphsvc.graph.description import Claim, Description

FILE_NAME = "catalog.sqlite"
_PENDING_CLAIMS = 200_000
_SCHEMA = """
PRAGMA journal_mode = OFF;  -- a draft that is not finished is thrown away
PRAGMA synchronous = OFF;
PRAGMA cache_size = -65536;
CREATE TABLE IF NOT EXISTS sources (
    key TEXT PRIMARY KEY, contribution BLOB, first_seen TEXT, record BLOB
);
CREATE TABLE IF NOT EXISTS claims (
    subject TEXT, weight INTEGER, body TEXT, sources INTEGER, PRIMARY KEY (subject, weight, body)
) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS nodes (path TEXT PRIMARY KEY, live INTEGER) WITHOUT ROWID;
-- Items whose triples depend on which scholars are registered.
CREATE TABLE IF NOT EXISTS watchers (
    repository TEXT, identifier TEXT, UNIQUE (repository, identifier)
);
"""


class Catalog:
    """The writer's view. Readers use `Snapshot`."""

    def __init__(self, path: Path) -> None:
        self._db = sqlite3.connect(path)
        self._db.executescript(_SCHEMA)
        self._db.execute("CREATE TEMP TABLE touched (subject TEXT PRIMARY KEY) WITHOUT ROWID")
        self._pending: Counter[Claim] = Counter()

    def close(self) -> None:
        self._db.commit()
        self._db.close()

    def withdraw(self, key: str) -> list[str]:
        """Take back a source's claims, and return the subjects that were its own."""
        query = "DELETE FROM sources WHERE key = ? RETURNING contribution"
        if not (row := self._db.execute(query, (key,)).fetchone()):
            return []
        own, claims = json.loads(zlib.decompress(row[0]))
        self._pending.subtract(map(tuple, claims))
        return list(own)

    def enter(self, key: str, description: Description, record: Stored | None) -> None:
        contribution = json.dumps([list(description.own), list(description.claims)]).encode()
        about = (record.first_seen, record.packed) if record else (None, None)
        self._db.execute(
            "INSERT INTO sources VALUES (?, ?, ?, ?)",
            (key, zlib.compress(contribution, 1), *about),
        )
        self._pending.update(description.claims)
        if len(self._pending) > _PENDING_CLAIMS:
            self._flush()

    def watch(self, repository: str, identifier: str) -> None:
        self._db.execute("INSERT OR IGNORE INTO watchers VALUES (?, ?)", (repository, identifier))

    def touched(self) -> Iterator[tuple[str, list[tuple[int, str, int]]]]:
        """Each shared node whose claims have changed, with the claims that remain."""
        self._flush()
        self._db.execute("DELETE FROM claims WHERE subject IN touched AND sources = 0")
        rows = self._db.execute(
            "SELECT subject, weight, body, sources FROM touched LEFT JOIN claims USING (subject)"
            " ORDER BY subject"
        )
        for subject, group in groupby(rows, lambda row: row[0]):
            yield subject, [row[1:] for row in group if row[2] is not None]

    def _flush(self) -> None:
        changes = sorted((*claim, n) for claim, n in self._pending.items() if n)
        self._db.executemany(
            "INSERT INTO claims VALUES (?, ?, ?, ?)"
            " ON CONFLICT DO UPDATE SET sources = sources + excluded.sources",
            changes,
        )
        self._db.executemany("INSERT OR IGNORE INTO touched VALUES (?)", (c[:1] for c in changes))
        self._pending.clear()

    def mark(self, paths: Iterable[str], live: bool) -> None:
        self._db.executemany("REPLACE INTO nodes VALUES (?, ?)", ((path, live) for path in paths))

    def counts(self) -> dict[str, int]:
        """Live nodes by kind."""
        query = "SELECT substr(path, 1, instr(path, '/') - 1), sum(live) FROM nodes GROUP BY 1"
        return dict(self._db.execute(query))
