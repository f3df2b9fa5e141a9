"""The headers that /oai gives out: each item's sets, and when they or its record last changed.

A change is noted with the time at which its snapshot was written. Harvesters are told the later
time at which that snapshot was released, since one that came in between could not yet see it.
"""

import sqlite3
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from graphsvc.store.catalog.inheritance import inherit_tables

SCHEMA = """
-- A deleted item has no digest. Its sets are all that it has had, or NULL if those are not known.
-- Sets have a space on either side. `opens` is the day on which an embargo ends.
CREATE TABLE IF NOT EXISTS headers (
    changed TEXT, item TEXT UNIQUE, digest BLOB, sets TEXT, every_set TEXT, opens TEXT,
    PRIMARY KEY (changed, item)
) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS releases (changed TEXT PRIMARY KEY, released TEXT) WITHOUT ROWID;
CREATE TEMP TABLE offered (item TEXT PRIMARY KEY, digest BLOB, sets TEXT, opens TEXT) WITHOUT ROWID;
"""
_RELEASED_DIGEST_BYTES = 8  # up to snapshot format 4


class HeaderRow(NamedTuple):
    item: str
    digest: bytes  # changes whenever its record does
    sets: list[str]
    opens: str


class HeaderChanges:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._is_inherited = False
        db.create_function("joined", 2, _joined, deterministic=True)

    def inherit(self, last_catalog: Path) -> None:
        """Copy the headers from another catalog into this new one, unless they cannot be read.

        Whatever the draft does not offer again counts as deleted.
        """
        inherit_tables(self._db, last_catalog, "headers", "releases")
        self._db.execute("INSERT INTO offered (item) SELECT item FROM headers")
        self._is_inherited = True

    def note_release(self, changed: str, released: str) -> None:
        self._db.execute("REPLACE INTO releases VALUES (?, ?)", (changed, released))

    def add(self, headers: Iterable[HeaderRow]) -> None:
        self._db.executemany(
            "REPLACE INTO offered VALUES (?, ?, ?, nullif(?, ''))",
            ((item, digest, _joined(*sets), opens) for item, digest, sets, opens in headers),
        )

    def remove(self, item: str) -> None:
        self._db.execute("REPLACE INTO offered (item) VALUES (?)", (item,))

    def record_changes(self, now: str, gone: Iterable[str]) -> None:
        """Timestamp what differs from the last snapshot. `gone` are all the items ever deleted.

        The history must have recorded its changes first.
        """
        if self._is_inherited:  # an earlier release's digests cannot be compared, but its maps can
            self._db.execute(
                "UPDATE headers SET digest = offered.digest FROM offered"
                " WHERE offered.item = headers.item AND offered.digest NOT NULL"
                f" AND length(headers.digest) = {_RELEASED_DIGEST_BYTES}"
                " AND 'item/' || headers.item NOT IN (SELECT subject FROM differing)"
            )
        self._db.execute(
            "INSERT INTO headers SELECT ?, item, digest, sets, sets, opens FROM offered"
            " WHERE digest NOT NULL ON CONFLICT (item) DO UPDATE SET changed = excluded.changed,"
            " digest = excluded.digest, sets = excluded.sets, opens = excluded.opens,"
            " every_set = iif(every_set IS NULL, NULL, joined(every_set, excluded.sets))"
            " WHERE (digest, sets, opens) IS NOT (excluded.digest, excluded.sets, excluded.opens)",
            (now,),
        )
        self._db.execute(
            "UPDATE headers SET changed = ?, digest = NULL, sets = every_set, opens = NULL"
            " WHERE digest NOT NULL AND item IN (SELECT item FROM offered WHERE digest IS NULL)",
            (now,),
        )
        unknown = ((now, item) for item in gone)
        self._db.executemany("INSERT OR IGNORE INTO headers (changed, item) VALUES (?, ?)", unknown)

    def date_all(self, now: str) -> None:
        """Count every record as changed now, as it is not known what harvesters have."""
        self.postdate("", (), now)
        self._db.execute("DELETE FROM releases")

    def postdate(self, since: str, items: Iterable[str], now: str) -> None:
        """Move to `now` every change after `since`, and the last change of each of these items."""
        self._db.execute("UPDATE headers SET changed = ? WHERE changed > ?", (now, since))
        rows = ((now, item) for item in items)
        self._db.executemany("UPDATE headers SET changed = ? WHERE item = ?", rows)


def _joined(*sets: str) -> str:
    return f" {' '.join(sorted({spec for text in sets for spec in text.split()}))} "
