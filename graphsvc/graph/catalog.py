"""A snapshot's companion database: what each source contributed, and which IRIs are gone."""

import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path

from graphsvc.archive.records import Stored
from graphsvc.graph import enrichment, history, memberships, pairs, usage, works, yields
from graphsvc.graph.description import Claim, Description, unpacked
from graphsvc.linking import linker

FILE_NAME = "catalog.sqlite"
_PENDING_CLAIMS = 200_000
_SCHEMA = """
PRAGMA journal_mode = OFF;  -- a draft that is not finished is thrown away
PRAGMA synchronous = OFF;
PRAGMA cache_size = -100000;
PRAGMA temp.cache_size = -30000;
PRAGMA temp.journal_mode = OFF;
CREATE TABLE IF NOT EXISTS sources (
    key TEXT PRIMARY KEY, contribution BLOB,
    repository TEXT, identifier TEXT, record BLOB
);
CREATE TABLE IF NOT EXISTS claims (
    subject TEXT, weight INTEGER, body TEXT, sources INTEGER, PRIMARY KEY (subject, weight, body)
) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS nodes (
    path TEXT PRIMARY KEY, live INTEGER, successor TEXT
) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS classes (class TEXT PRIMARY KEY, nodes INTEGER) WITHOUT ROWID;
-- The last build and each patch since, and the last of them to change what is said of an IRI.
CREATE TABLE IF NOT EXISTS editions (edition TEXT);
CREATE TABLE IF NOT EXISTS revised (subject TEXT PRIMARY KEY, edition INTEGER) WITHOUT ROWID;
CREATE TEMP TABLE touched (subject TEXT PRIMARY KEY) WITHOUT ROWID;
"""


def read_only(path: Path) -> sqlite3.Connection:
    address = path.absolute().as_uri() + "?immutable=1&mode=ro"
    return sqlite3.connect(address, uri=True, check_same_thread=False)


class Catalog:
    """The writer's view. Readers use `Snapshot`."""

    def __init__(self, path: Path) -> None:
        self.db = sqlite3.connect(path)
        parts = linker, works, pairs, memberships, history, usage, enrichment, yields
        self.db.executescript(_SCHEMA + "".join(part.SCHEMA for part in parts))
        self._pending: Counter[Claim] = Counter()

    def withdraw(self, key: str) -> list[str]:
        """Take back a source's claims, and return the subjects that were its own."""
        query = "DELETE FROM sources WHERE key = ? RETURNING contribution"
        if not (row := self.db.execute(query, (key,)).fetchone()):
            return []
        own, claims = unpacked(row[0])
        self._pending.subtract(claims)
        self._flush_if_full()
        return list(own)

    def enter(self, key: str, description: Description, record: Stored | None) -> None:
        about = (*record[:2], record.packed) if record else (None,) * 3
        row = key, description.packed(), *about
        self.db.execute("INSERT INTO sources VALUES (?, ?, ?, ?, ?)", row)
        self._pending.update(description.claims)
        self._flush_if_full()

    def keys_of(self, sources: Iterable[str]) -> list[tuple[str, str]]:
        """The repository and the identifier of those that are items."""
        query = "SELECT repository, identifier FROM sources WHERE key = ? AND record IS NOT NULL"
        return [key for source in sorted(sources) for key in self.db.execute(query, (source,))]

    def touch(self, subjects: Iterable[str]) -> None:
        self.db.executemany("INSERT OR IGNORE INTO touched VALUES (?)", ((s,) for s in subjects))

    def touched(self) -> Iterator[tuple[str, list[tuple[int, str, int]]]]:
        """Each shared node whose claims have changed, with the claims that remain."""
        self._flush()
        self.db.execute("DELETE FROM claims WHERE subject IN touched AND sources = 0")
        rows = self.db.execute(
            "SELECT subject, weight, body, sources FROM touched LEFT JOIN claims USING (subject)"
            " ORDER BY subject"
        )
        for subject, group in groupby(rows, lambda row: row[0]):
            yield subject, [row[1:] for row in group if row[2] is not None]

    def _flush_if_full(self) -> None:
        if len(self._pending) > _PENDING_CLAIMS:
            self._flush()

    def _flush(self) -> None:
        changes = sorted((*claim, n) for claim, n in self._pending.items() if n)
        self.db.executemany(
            "INSERT INTO claims VALUES (?, ?, ?, ?)"
            " ON CONFLICT DO UPDATE SET sources = sources + excluded.sources",
            changes,
        )
        self.touch(dict.fromkeys(change[0] for change in changes))
        self._pending.clear()

    def mark(self, paths: Iterable[str], live: bool) -> None:
        self.db.executemany("REPLACE INTO nodes VALUES (?, ?, NULL)", ((p, live) for p in paths))

    def recall(self, paths: Iterable[tuple[str, str | None]]) -> None:
        """IRIs that were once published, each with its successor if it has one."""
        self.db.executemany("REPLACE INTO nodes VALUES (?, 0, ?)", paths)

    def count_classes(self, growth: Counter[str]) -> None:
        self.db.executemany(
            "INSERT INTO classes VALUES (?, ?)"
            " ON CONFLICT DO UPDATE SET nodes = nodes + excluded.nodes",
            growth.items(),
        )

    def revise(self, subjects: Iterable[str], edition: str) -> None:
        number = self.db.execute("INSERT INTO editions VALUES (?)", (edition,)).lastrowid
        self.db.executemany("REPLACE INTO revised VALUES (?, ?)", ((s, number) for s in subjects))

    def gone(self) -> list[str]:
        return [path for (path,) in self.db.execute("SELECT path FROM nodes WHERE NOT live")]

    def counts(self) -> dict[str, int]:
        """Live nodes by kind."""
        query = "SELECT substr(path, 1, instr(path, '/') - 1), sum(live) FROM nodes GROUP BY 1"
        return dict(self.db.execute(query))
