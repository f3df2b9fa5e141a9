"""Members and their keys in SQLite, so that a change is followed only as far as it can matter.

Members that share a key, directly or through others, form a component. A component is always
solved whole and by itself, which is why updating gives the same result as starting afresh.
"""

import marshal
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple
from zlib import crc32

from graphsvc.archive.decisions import Decision, Place
from graphsvc.linking.groups import Member, Verdict

SCHEMA = """
CREATE TABLE IF NOT EXISTS members (
    id INTEGER PRIMARY KEY AUTOINCREMENT, source TEXT, kind TEXT, slot TEXT, facts BLOB,
    work TEXT DEFAULT '', node TEXT, detail TEXT
);
CREATE INDEX IF NOT EXISTS members_by_source ON members (source);
CREATE TABLE IF NOT EXISTS keys (
    key INTEGER, member INTEGER, PRIMARY KEY (key, member)
) WITHOUT ROWID;
"""
_PENDING = 200_000
_COLUMNS = "id, source, slot, facts, work, node, detail"


class Kind(NamedTuple):
    name: str  # as in IRIs: author, work or series
    facts: Callable[[Iterable[Any]], Any]
    keys_of: Callable[[Member[Any]], list[str]]

    def hashed(self, key: str) -> int:
        """A collision only has two components solved together."""
        return crc32(key.encode()) << 8 | ord(self.name[0])


class Entry(NamedTuple):
    id: int
    member: Member[Any]
    keys: list[int]
    verdict: Verdict


class Index:
    def __init__(self, db: sqlite3.Connection, kinds: Iterable[Kind]) -> None:
        self._db, self._kinds = db, {kind.name: kind for kind in kinds}
        row = db.execute("SELECT seq FROM sqlite_sequence WHERE name = 'members'").fetchone()
        self._known = self._last = row[0] if row else 0  # members after `_known` are new
        self._stale_keys: set[int] = set()
        self._stale: set[int] = set()
        self._rows: list[tuple[int, str, str, str, bytes]] = []
        self._keys: list[tuple[int, int]] = []

    def remove(self, source: str) -> list[tuple[str, Member[Any]]]:
        if not self._known:
            return []
        query = f"DELETE FROM members WHERE source = ? RETURNING kind, {_COLUMNS}"
        gone = [(kind, self._entry(kind, row)) for kind, *row in self._db.execute(query, (source,))]
        pairs = [(key, entry.id) for _, entry in gone for key in entry.keys]
        self._db.executemany("DELETE FROM keys WHERE key = ? AND member = ?", pairs)
        self._stale_keys.update(key for key, _ in pairs)
        return [(kind, entry.member) for kind, entry in gone]

    def add(self, kind: Kind, member: Member[Any]) -> None:
        self._last += 1
        keys = list({kind.hashed(key) for key in kind.keys_of(member)})
        facts = marshal.dumps((member.ids, tuple(member.facts), keys))
        self._rows.append((self._last, member.source, kind.name, member.slot, facts))
        self._keys += [(key, self._last) for key in keys]
        if len(self._keys) > _PENDING:
            self.flush()

    def flush(self) -> None:
        insert = "INSERT INTO members (id, source, kind, slot, facts) VALUES (?, ?, ?, ?, ?)"
        self._db.executemany(insert, self._rows)
        self._db.executemany("INSERT INTO keys VALUES (?, ?)", sorted(self._keys))
        self._rows, self._keys = [], []

    def reconsider_key(self, kind: Kind, key: str) -> None:
        self._stale_keys.add(kind.hashed(key))

    def reconsider_source(self, source: str) -> None:
        rows = self._db.execute("SELECT id FROM members WHERE source = ?", (source,))
        self._stale.update(id for (id,) in rows if id <= self._known)

    def reconsider_all(self) -> None:
        self._known = 0

    def set_work(self, source: str, work: str) -> None:
        query = "UPDATE members SET work = ?1 WHERE source = ?2 AND kind = 'author' AND work != ?1"
        if self._db.execute(query, (work, source)).rowcount:
            self.reconsider_source(source)

    def components(
        self, kind: Kind, decisions: Sequence[Decision]
    ) -> Iterator[tuple[list[Entry], list[Decision]]]:
        """Each that may have changed, with the decisions that concern it."""
        about: dict[Place, list[Decision]] = {}
        for decision in decisions:
            for place in (
                {place for side in decision.sides for place in side}
                if decision.kind == kind.name
                else ()
            ):
                about.setdefault(place, []).append(decision)
        seen = bytearray(self._last + 1)
        for seed in self._seeds(kind):
            if seen[seed]:
                continue
            entries: list[Entry] = []
            concerning: dict[int, Decision] = {}
            followed: set[int] = set()
            waiting = self._select("members WHERE id = ? AND kind = ?", seed, kind.name)
            while waiting:
                row = waiting.pop()
                if seen[row[0]]:
                    continue
                seen[row[0]] = 1
                entries.append(entry := self._entry(kind.name, row))
                for key in entry.keys:
                    if key not in followed:
                        followed.add(key)
                        waiting += self._select(
                            "keys JOIN members ON id = member WHERE key = ? AND member != ?",
                            key,
                            entry.id,
                        )
                for decision in about.get(entry.member[:2], ()):
                    if decision.id not in concerning:
                        concerning[decision.id] = decision
                        waiting += self._at(kind, decision)
            if entries:
                yield sorted(entries, key=lambda entry: entry.member[:2]), list(concerning.values())

    def record(self, changed: list[tuple[str, str, int]]) -> None:
        self._db.executemany("UPDATE members SET node = ?, detail = ? WHERE id = ?", changed)

    def _seeds(self, kind: Kind) -> Iterator[int]:
        yield from sorted(self._stale)
        for key in self._stale_keys:
            if key & 0xFF == ord(kind.name[0]):
                yield from [
                    id
                    for (id,) in self._db.execute("SELECT member FROM keys WHERE key = ?", (key,))
                ]
        query = "SELECT id FROM members WHERE id > ? AND id <= ? AND kind = ?"
        for start in range(self._known, self._last, _PENDING):
            yield from [
                id for (id,) in self._db.execute(query, (start, start + _PENDING, kind.name))
            ]

    def _at(self, kind: Kind, decision: Decision) -> list[Any]:
        query = "members WHERE source = ? AND slot = ? AND kind = ?"
        places = (place for side in decision.sides for place in side)
        return [row for place in places for row in self._select(query, *place, kind.name)]

    def _select(self, tables: str, *values: object) -> list[Any]:
        return self._db.execute(f"SELECT {_COLUMNS} FROM {tables}", values).fetchall()

    def _entry(self, kind: str, row: Sequence[Any]) -> Entry:
        id, source, slot, packed, work, node, detail = row
        ids, facts, keys = marshal.loads(packed)
        member = Member(source, slot, ids, self._kinds[kind].facts(facts), work)
        return Entry(id, member, keys, Verdict(node, detail))
