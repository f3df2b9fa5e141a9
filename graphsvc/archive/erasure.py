"""Erases from the archive what `withdraw --purge` asks for. Nothing else removes content."""

import html
import re
import sqlite3
import zlib
from collections.abc import Callable, Collection, Iterable

from graphsvc.archive.decisions import RecordKey
from graphsvc.archive.records import Records

_ITEM = "SELECT id FROM items WHERE repository = ? AND identifier = ?"


class Erasure:
    def __init__(self, db: sqlite3.Connection, records: Records) -> None:
        self._db, self._records = db, records

    def erase_record(self, record: RecordKey) -> None:
        """Erase every version of a record. Only its identifier and its handles stay."""
        self._db.execute("DELETE FROM suggestions WHERE repository = ? AND identifier = ?", record)
        for (item,) in self._db.execute(_ITEM, record).fetchall():
            self._erase_versions("item = ?", item)
            self._records.choose_version(item)

    def quoting(self, records: Collection[RecordKey]) -> Callable[[bytes], bool]:
        """A test of whether some input has the identifier or a handle of one of these records."""
        names = {
            *(identifier for _, identifier in records),
            *self._records.names.handles_of(records),
        }
        spellings = {re.escape(spelt) for name in names for spelt in (name, html.escape(name))}
        pattern = re.compile(rf"(?<!\w)(?:{'|'.join(spellings)})(?!\w)".encode(), re.I)
        return lambda received: bool(names and pattern.search(received))

    def erase_refused(self, records: Collection[RecordKey]) -> None:
        """Erase the refused input that quotes any of these records."""
        quotes = self.quoting(records)
        rows = self._db.execute("SELECT rowid, received FROM rejects")
        found = [(row,) for row, received in rows if quotes(zlib.decompress(received))]
        self._db.executemany("DELETE FROM rejects WHERE rowid = ?", found)

    def erase_texts(self, urls: Iterable[str]) -> None:
        for url in urls:
            self._db.execute("DELETE FROM texts WHERE url = ?", (url,))
            self._db.execute("DELETE FROM files WHERE url = ?", (url,))

    def erase_earlier_profiles(self) -> None:
        """Erase the Admin files, staff lists and CRIS records that are no longer in force."""
        self._db.execute("DELETE FROM admin_files WHERE NOT in_force")
        self._db.execute("DELETE FROM staff_lists WHERE NOT in_force")
        self._erase_versions(
            "entity != '' AND id IS NOT (SELECT version FROM items WHERE items.id = item)"
        )

    def overwrite(self) -> bool:
        """Rewrite the file, as SQLite leaves deleted rows in it. False if a reader prevents it."""
        self._db.commit()
        self._db.execute("VACUUM")
        is_blocked, *_ = self._db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
        return not is_blocked

    def _erase_versions(self, condition: str, *values: object) -> None:
        query = f"DELETE FROM versions WHERE {condition} RETURNING id"
        erased = self._db.execute(query, values).fetchall()
        self._db.executemany("DELETE FROM contents WHERE version = ?", erased)
