"""Erases from the archive what `withdraw --purge` asks for. Nothing else removes content."""

import sqlite3
import zlib
from collections.abc import Iterable, Sequence

from graphsvc.archive.decisions import RecordKey
from graphsvc.archive.records import Records, unpack

_ITEM = "SELECT id FROM items WHERE repository = ? AND identifier = ?"


class Erasure:
    def __init__(self, db: sqlite3.Connection, records: Records) -> None:
        self._db, self._records = db, records

    def versions_of(self, record: RecordKey) -> list[bytes]:
        """The XML of every version of a record that could be parsed."""
        query = f"SELECT xml FROM versions JOIN contents ON version = id WHERE item = ({_ITEM})"
        return [unpack(xml) for (xml,) in self._db.execute(query, record) if xml]

    def erase_record(self, record: RecordKey) -> None:
        """Erase every version of a record. Only its identifier stays."""
        self._db.execute("DELETE FROM suggestions WHERE repository = ? AND identifier = ?", record)
        for (item,) in self._db.execute(_ITEM, record).fetchall():
            self._erase_versions("item = ?", item)
            self._records.choose_version(item)

    def erase_refused(self, names: Sequence[str]) -> None:
        """Erase the refused input that mentions any of these identifiers or addresses."""
        wanted = [name.encode() for name in names]
        found = [
            (row,)
            for row, received in self._db.execute("SELECT rowid, received FROM rejects")
            if any(map(zlib.decompress(received).__contains__, wanted))
        ]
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
