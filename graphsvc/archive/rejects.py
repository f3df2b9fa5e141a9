"""Refusals and warnings that cannot be filed under an item or a partner."""

import hashlib
import sqlite3
import zlib
from pathlib import Path


class Rejects:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def add(
        self, source: str, origin: str, reason: str, received: bytes, refused: bool = True
    ) -> None:
        digest = hashlib.blake2b(reason.encode() + received, digest_size=16).digest()
        self._db.execute(
            "REPLACE INTO rejects VALUES (?, ?, ?, ?, ?, ?, 1)",
            (_key(source), digest, origin, reason, refused, zlib.compress(received)),
        )

    def keep(self, source: str, reason: str, received: bytes) -> None:
        """Store refused content without reporting it, as its refusal is reported elsewhere."""
        self.add(source, source, reason, received)
        self.close(source)

    def close(self, source: str) -> None:
        """Stop reporting what was wrong with a source, because it is being read afresh."""
        self._db.execute("UPDATE rejects SET open = 0 WHERE source = ?", (_key(source),))

    def open(self) -> list[tuple[str, str, bool]]:
        """Each open reject's origin and reason, and whether it is a refusal or only a warning."""
        rows = self._db.execute("SELECT origin, reason, refused FROM rejects WHERE open")
        return [(origin, reason, bool(refused)) for origin, reason, refused in rows]


def _key(source: str) -> str:
    return source if "://" in source else str(Path(source).resolve())
