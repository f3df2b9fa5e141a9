"""What changed when: each item's resource map, for crawlers, and each subject, for `push`.

A map also holds the item's authors, venues and so on, so it may change although its record has not.
Changes are found by comparing a digest of each node with the one in the last snapshot.
"""

import sqlite3
from collections.abc import Callable, Iterable, Mapping
from hashlib import blake2b
from pathlib import Path

from graphsvc.model.statements import Node, Statement
from graphsvc.model.turtle import canonical_text
from graphsvc.store.catalog.inheritance import inherit_tables

SCHEMA = """
CREATE TABLE IF NOT EXISTS digests (subject TEXT PRIMARY KEY, digest BLOB) WITHOUT ROWID;
-- `change` is created, updated or deleted; empty for an item as it was when history began.
CREATE TABLE IF NOT EXISTS maps (
    item TEXT PRIMARY KEY, created TEXT, modified TEXT, change TEXT
) WITHOUT ROWID;
-- The last build and each patch since, and the last of them to change what is said of an IRI.
CREATE TABLE IF NOT EXISTS editions (edition TEXT);
CREATE TABLE IF NOT EXISTS revised (subject TEXT PRIMARY KEY, edition INTEGER) WITHOUT ROWID;
CREATE TEMP TABLE drafted (subject TEXT, digest BLOB);
"""
_IS_ITEM = "subject GLOB 'item/*'"
_ITEM_ID = "substr(subject, 6)"


def digest_of_item(own: Mapping[str, Iterable[Statement]]) -> bytes:
    """A digest of what an item's map says of the item and its parts."""
    return _digest("\n".join(sorted(f"<{node}>\n{canonical_text(own[node])}" for node in own)))


def _digest(text: str) -> bytes:
    return blake2b(text.encode(), digest_size=8).digest()


class History:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def inherit(self, last_catalog: Path) -> None:
        """Copy the history from another catalog into this new one, unless it cannot be read.

        Whatever the draft does not describe again counts as deleted.
        """
        inherit_tables(self._db, last_catalog, "digests", "maps")
        # Up to snapshot format 4, a subject stood in angle brackets.
        self._db.execute("UPDATE digests SET subject = trim(subject, '<>') WHERE subject GLOB '<*'")
        self._db.execute("INSERT INTO drafted SELECT subject, NULL FROM digests")

    def is_empty(self) -> bool:
        """Whether no item has been published yet. The first items do not count as changes."""
        return not self._db.execute("SELECT 1 FROM maps LIMIT 1").fetchone()

    def note(self, nodes: Iterable[Node]) -> None:
        """Record a digest of each of these shared nodes as it is in the draft."""
        self.note_digests(
            (node, _digest(canonical_text(about)) if about else None) for node, about in nodes
        )

    def note_digests(self, digests: Iterable[tuple[str, bytes | None]]) -> None:
        self._db.executemany("INSERT INTO drafted VALUES (?, ?)", digests)

    def record_changes(self, now: str, items_around: Callable[[Iterable[str]], set[str]]) -> None:
        """Timestamp the changed maps. `items_around` finds the items whose maps hold a node."""
        has_past = not self.is_empty()
        self._db.execute(
            """
            CREATE TEMP TABLE differing AS
            SELECT subject, latest.digest, digests.digest AS before
            FROM (SELECT subject, digest, max(rowid) FROM drafted GROUP BY subject) AS latest
            LEFT JOIN digests USING (subject) WHERE latest.digest IS NOT digests.digest
            """
        )
        if has_past:
            shared = self._db.execute(f"SELECT subject FROM differing WHERE NOT {_IS_ITEM}")
            items = items_around(subject for (subject,) in shared)
            update = "UPDATE maps SET modified = ?, change = 'updated' WHERE item = ?"
            self._db.executemany(update, ((now, id) for id in items))
        change = "iif(digest IS NULL, 'deleted', iif(before IS NULL, 'created', 'updated'))"
        self._db.execute(
            f"INSERT INTO maps SELECT {_ITEM_ID}, ?1, ?1, iif(?2, {change}, '')"
            f" FROM differing WHERE {_IS_ITEM}"
            " ON CONFLICT DO UPDATE SET modified = excluded.modified, change = excluded.change",
            (now, has_past),
        )
        self._db.execute(
            "REPLACE INTO digests SELECT subject, digest FROM differing WHERE digest NOT NULL"
        )
        self._db.execute(
            "DELETE FROM digests"
            " WHERE subject IN (SELECT subject FROM differing WHERE digest IS NULL)"
        )

    def add_unknown_deletions(self, now: str, gone: Iterable[str]) -> None:
        """Date the deletion of the items that were published, but of which the history is lost."""
        rows = ((item, now) for item in gone)
        self._db.executemany("INSERT OR IGNORE INTO maps VALUES (?1, ?2, ?2, 'deleted')", rows)

    def date_all(self, now: str) -> None:
        """Count every map as changed now, as it is not known what mirrors have."""
        self.postdate("", (), now)

    def postdate(self, since: str, items: Iterable[str], now: str) -> None:
        """Move to `now` every change after `since`, and the last change of each of these items."""
        update = "UPDATE maps SET modified = ?, change = iif(change = '', 'updated', change)"
        self._db.execute(f"{update} WHERE modified > ?", (now, since))
        self._db.executemany(f"{update} WHERE item = ?", ((now, item) for item in items))

    def add_edition(self, edition: str, revised: Iterable[str]) -> None:
        """Record an edition. `revised` are the IRIs whose statements differ from the last one."""
        number = self._db.execute("INSERT INTO editions VALUES (?)", (edition,)).lastrowid
        self._db.executemany("REPLACE INTO revised VALUES (?, ?)", ((s, number) for s in revised))
