"""What each source says, and how many sources make each claim. A source is an item or a partner."""

import marshal
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter

from isal import isal_zlib

from graphsvc.archive.records import Stored
from graphsvc.describing.description import Description
from graphsvc.rdf.claims import Claim, resolve
from graphsvc.rdf.turtle import Node

SCHEMA = """
CREATE TABLE IF NOT EXISTS sources (
    key TEXT PRIMARY KEY, contribution BLOB,
    repository TEXT, identifier TEXT, version INTEGER, record BLOB
);
CREATE TABLE IF NOT EXISTS claims (
    subject TEXT, weight INTEGER, body TEXT, sources INTEGER, PRIMARY KEY (subject, weight, body)
) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS claims_on_members ON claims (subject)
    WHERE instr(body, 'gs:institution <') OR instr(body, 'org:memberOf <')
    OR instr(body, 'dcterms:isPartOf <') OR instr(body, 'skos:broader <');
CREATE TEMP TABLE touched (subject TEXT PRIMARY KEY) WITHOUT ROWID;
"""
_MOST_PENDING = 200_000


def unpacked(contribution: bytes) -> tuple[dict[str, str], list[Claim]]:
    """The bodies of a source's own nodes, and its claims."""
    own, claims = marshal.loads(isal_zlib.decompress(contribution))
    return own, claims


class Descriptions:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._pending: Counter[Claim] = Counter()

    def add(self, source: str, description: Description, record: Stored | None) -> None:
        packed = isal_zlib.compress(marshal.dumps((description.own, [*description.claims]), 2), 1)
        about = record[:4] if record else (None,) * 4
        self._db.execute("INSERT INTO sources VALUES (?, ?, ?, ?, ?, ?)", (source, packed, *about))
        self._pending.update(description.claims)
        self._flush_if_full()

    def remove(self, source: str) -> list[str]:
        """Take back a source's claims. Returns the subjects of its own nodes."""
        query = "DELETE FROM sources WHERE key = ? RETURNING contribution"
        if not (row := self._db.execute(query, (source,)).fetchone()):
            return []
        own, claims = unpacked(row[0])
        self._pending.subtract(claims)
        self._flush_if_full()
        return list(own)

    def body(self, source: str, subject: str) -> str:
        """What a source says of one of its own nodes; empty if there is no such source."""
        rows = self._db.execute("SELECT contribution FROM sources WHERE key = ?", (source,))
        return "".join(unpacked(contribution)[0][subject] for (contribution,) in rows)

    def record_keys(self, sources: Iterable[str]) -> list[tuple[str, str]]:
        """The repository and the identifier of each source that is an item."""
        query = "SELECT repository, identifier FROM sources WHERE key = ? AND record IS NOT NULL"
        return [key for source in sorted(sources) for key in self._db.execute(query, (source,))]

    def touch(self, subjects: Iterable[str]) -> None:
        """Mark subjects as changed, so that `changed_nodes` yields them too."""
        self._db.executemany("INSERT OR IGNORE INTO touched VALUES (?)", zip(subjects))

    def changed_nodes(self) -> Iterator[tuple[Node, int]]:
        """Each shared node whose claims have changed, and how many sources make its commonest."""
        self._flush()
        self._db.execute("DELETE FROM claims WHERE subject IN touched AND sources = 0")
        rows = self._db.execute(
            "SELECT subject, weight, body, sources FROM touched LEFT JOIN claims USING (subject)"
            " ORDER BY subject"
        )
        for subject, claims in groupby(rows, itemgetter(0)):
            made = [row[1:] for row in claims if row[2] is not None]
            yield (subject, resolve(made)), max((claim[2] for claim in made), default=0)

    def _flush_if_full(self) -> None:
        if len(self._pending) > _MOST_PENDING:
            self._flush()

    def _flush(self) -> None:
        changes = [(*claim, n) for claim, n in self._pending.items() if n]
        changes.sort(key=itemgetter(0))
        self._db.executemany(
            "INSERT INTO claims VALUES (?, ?, ?, ?)"
            " ON CONFLICT DO UPDATE SET sources = sources + excluded.sources",
            changes,
        )
        self.touch(dict.fromkeys(map(itemgetter(0), changes)))
        self._pending.clear()
