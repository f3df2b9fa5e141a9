"""Every institution that was ever published, with each name that its sources gave it."""

import sqlite3
from collections.abc import Iterable
from typing import NamedTuple


class KnownInstitution(NamedTuple):
    partner: str  # the key that its IRI is made of
    name: str
    ror: str = ""


class Institutions:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def all(self) -> list[KnownInstitution]:
        rows = self._db.execute("SELECT partner, name, ror FROM institutions ORDER BY rowid")
        return list(map(KnownInstitution._make, rows))

    def note(self, institutions: Iterable[KnownInstitution]) -> None:
        """Add new names. A ROR ID replaces the one that the institution had."""
        for known in institutions:
            self._db.execute("INSERT OR IGNORE INTO institutions VALUES (?, ?, ?)", known)
            if known.ror:
                query = "UPDATE institutions SET ror = ?1 WHERE partner = ?2 AND ror != ?1"
                self._db.execute(query, (known.ror, known.partner))
