"""The staff lists that were accepted, institution by institution."""

import hashlib
import sqlite3
import zlib
from collections.abc import Iterable
from typing import NamedTuple


class StoredStaff(NamedTuple):
    source: str  # an address, or an absolute path
    institution: str
    country: str
    staff: str  # JSON


class StaffLists:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def in_force(self) -> list[StoredStaff]:
        query = "SELECT source, institution, country, staff FROM staff_lists WHERE in_force"
        return sorted(map(StoredStaff._make, self._db.execute(query)))

    def earlier(self) -> list[StoredStaff]:
        query = "SELECT source, institution, country, staff FROM staff_lists WHERE NOT in_force"
        return list(map(StoredStaff._make, self._db.execute(query)))

    def put_in_force(self, source: str, parts: Iterable[StoredStaff], received: bytes) -> None:
        """Replace a source's staff with `parts`. The file is stored with the first part only."""
        self.withdraw(source)
        digest, packed = hashlib.blake2b(received, digest_size=16).digest(), zlib.compress(received)
        for part in parts:
            row = source, part.institution, digest, part.country, part.staff, packed
            self._db.execute("REPLACE INTO staff_lists VALUES (?, ?, ?, 1, ?, ?, ?)", row)
            packed = b""

    def move(self, old: str, new: str) -> None:
        self.withdraw(new)
        self._db.execute(
            "UPDATE OR REPLACE staff_lists SET source = ? WHERE source = ?", (new, old)
        )

    def withdraw(self, source: str, institution: str | None = None) -> None:
        self._db.execute(
            "UPDATE staff_lists SET in_force = 0"
            " WHERE source = ? AND institution = coalesce(?, institution)",
            (source, institution),
        )
