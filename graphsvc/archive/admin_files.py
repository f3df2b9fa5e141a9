"""The partners' Admin files."""

import hashlib
import json
import sqlite3
import zlib
from typing import NamedTuple


class StoredAdminFile(NamedTuple):
    partner: str  # minted when the partner was first seen, and kept through renamings
    origin: str
    warnings: list[str]
    xml: bytes


class AdminFiles:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def in_force(self) -> list[StoredAdminFile]:
        rows = self._db.execute(
            "SELECT partner, origin, warnings, xml FROM admin_files WHERE in_force ORDER BY partner"
        )
        return [
            StoredAdminFile(partner, origin, json.loads(warnings), zlib.decompress(xml))
            for partner, origin, warnings, xml in rows
        ]

    def put_in_force(self, file: StoredAdminFile, received: bytes) -> None:
        digest = hashlib.blake2b(file.xml, digest_size=16).digest()
        self.withdraw(file.partner)
        self._db.execute(
            "REPLACE INTO admin_files VALUES (?, ?, 1, ?, ?, ?, ?)",
            (file.partner, digest, file.origin, json.dumps(file.warnings),
             zlib.compress(file.xml), zlib.compress(received)),
        )  # fmt: skip

    def withdraw(self, partner: str) -> None:
        self._db.execute("UPDATE admin_files SET in_force = 0 WHERE partner = ?", (partner,))
