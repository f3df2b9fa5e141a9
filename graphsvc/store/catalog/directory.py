"""The authors, institutions, series and subjects in alphabetical order, with their labels."""

import json
import sqlite3
from collections.abc import Iterable

from graphsvc.store.catalog.connections import Rows

SCHEMA = """
CREATE TABLE IF NOT EXISTS directory (
    path TEXT PRIMARY KEY, label TEXT, kind TEXT, letter TEXT, sort_key TEXT
) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS directory_in_order ON directory (kind, letter, sort_key);
"""
OTHER_LETTERS = "~"  # stands for all but A to Z, and sorts after them


class Directory:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def remove(self, paths: Iterable[str]) -> None:
        self._db.executemany("DELETE FROM directory WHERE path = ?", zip(paths))

    def add(self, nodes: Iterable[tuple[str, str, str]]) -> None:
        """Add nodes, each given by its path, its label and what it is sorted by."""
        rows = (
            (path, label, path.partition("/")[0], _letter(key), key) for path, label, key in nodes
        )
        self._db.executemany("INSERT INTO directory VALUES (?, ?, ?, ?, ?)", rows)


class DirectoryReader:
    def __init__(self, rows: Rows) -> None:
        self._rows = rows

    def letters(self, kind: str) -> dict[str, int]:
        """The number of nodes under each letter."""
        return dict(
            self._rows("SELECT letter, count(*) FROM directory WHERE kind = ? GROUP BY 1", kind)
        )

    def page(self, kind: str, letter: str, start: int, count: int) -> list[str]:
        """The paths of some of the nodes under a letter, or with none, of all the nodes."""
        query = f"SELECT path FROM directory WHERE kind = ?1 AND {'letter = ?2' if letter else '1'}"
        rows = self._rows(
            f"{query} ORDER BY letter, sort_key, path LIMIT ?3 OFFSET ?4",
            kind,
            letter,
            count,
            start,
        )
        return [path for (path,) in rows]

    def under(self, kind: str, key: str) -> list[str]:
        """The paths of the nodes that are sorted by just this key."""
        query = "SELECT path FROM directory WHERE (kind, letter, sort_key) = (?, ?, ?)"
        return [path for (path,) in self._rows(query, kind, _letter(key), key)]

    def labels(self, paths: Iterable[str]) -> dict[str, str]:
        """The labels of these nodes. One with labels in several languages is left out."""
        query = "SELECT value, label FROM json_each(?) JOIN directory ON directory.path = value"
        return dict(self._rows(f"{query} WHERE label != ''", json.dumps(list(paths))))


def _letter(key: str) -> str:
    return key[0].upper() if "a" <= key[:1] <= "z" else OTHER_LETTERS
