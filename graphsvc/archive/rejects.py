"""Refused input that cannot be filed under an item or a partner."""

import hashlib
import sqlite3
import zlib


class Rejects:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def add(self, source: str, origin: str, reason: str, received: bytes) -> None:
        digest = hashlib.blake2b(reason.encode() + received, digest_size=16).digest()
        self._db.execute(
            "REPLACE INTO rejects VALUES (?, ?, ?, ?, ?, 1)",
            (source, digest, origin, reason, zlib.compress(received)),
        )

    def close(self, source: str) -> None:
        """Stop reporting what was wrong with a source, because it is being read afresh."""
        self._db.execute("UPDATE rejects SET open = 0 WHERE source = ?", (source,))

    def open(self) -> list[tuple[str, str]]:
        """The origin and the reason of each."""
        return self._db.execute("SELECT origin, reason FROM rejects WHERE open").fetchall()
