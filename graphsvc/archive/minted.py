"""Every IRI that was ever published, and what is needed to redirect it once it has gone."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from graphsvc.archive.decisions import Place

_MOST_MEMBERS_KEPT = 20


class Minted:
    """IRIs are given by their paths, as in `author/abc`."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def all(self) -> Iterator[tuple[str, str | None]]:
        """Each path, with its successor if it has one."""
        return self._db.execute("SELECT path, successor FROM minted")

    def has_any(self, start: str = "") -> bool:
        query = "SELECT 1 FROM minted WHERE path > ?1 AND path < ?1 || '~'"
        return bool(self._db.execute(query, (start,)).fetchone())

    def mark_live(self, paths: Iterable[str]) -> None:
        self._db.executemany(
            "INSERT INTO minted VALUES (?, NULL)"
            " ON CONFLICT DO UPDATE SET successor = NULL WHERE successor IS NOT NULL",
            zip(paths),
        )

    def add(self, paths: Iterable[tuple[str, str | None]]) -> None:
        """Add paths, each with its successor. One that comes without keeps any that it had."""
        self._db.executemany(
            "INSERT INTO minted VALUES (?1, ?2) ON CONFLICT DO UPDATE SET successor = ?2"
            " WHERE ?2 IS NOT NULL",
            paths,
        )

    def keep_last_members(self, members: Mapping[str, list[Place]]) -> None:
        """Keep what nodes stood for when they went without a successor, as one may come later."""
        rows = (
            (*place, path)
            for path, places in members.items()
            for place in places[:_MOST_MEMBERS_KEPT]
        )
        self._db.executemany("INSERT OR IGNORE INTO last_members VALUES (?, ?, ?)", rows)

    def last_members(self, sources: Iterable[str] | None) -> dict[str, list[Place]]:
        """By path, the kept members that are in these sources, or in any."""
        query = "SELECT source, slot, path FROM last_members"
        if sources is None:
            rows = self._db.execute(query)
        else:
            query += " WHERE source IN (SELECT value FROM json_each(?))"
            rows = self._db.execute(query, (json.dumps([*sources]),))
        found = defaultdict(list)
        for source, slot, path in rows:
            found[path].append((source, slot))
        return found

    def erase_last_members(self, sources: Iterable[str]) -> None:
        self._db.executemany("DELETE FROM last_members WHERE source = ?", zip(sources))
