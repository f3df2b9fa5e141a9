"""The members that linking compares, filed under their keys.

Members that share a key, directly or through others, form a *component*. Linking always takes a
whole component and nothing else, so a change costs only the components that it touches, and gives
what a rebuild would give.
"""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, starmap
from operator import itemgetter
from typing import Any

from graphsvc.archive.decisions import Decision, Place
from graphsvc.derive.consortium.partners import admin_file_id
from graphsvc.derive.linking.clusters import Assignment, Member
from graphsvc.derive.linking.members import WORK, Links, MemberKind, PackedMember, read_keys
from graphsvc.derive.linking.work_ids import RelatedWorks

SCHEMA = """
-- `source` is the member's owner, and `node` and `detail` are its assignment.
CREATE TABLE IF NOT EXISTS members (
    id INTEGER PRIMARY KEY AUTOINCREMENT, source TEXT, kind TEXT, slot TEXT, facts BLOB, keys BLOB,
    work TEXT DEFAULT '', node TEXT, detail TEXT
);
CREATE INDEX IF NOT EXISTS members_by_source ON members (source);
CREATE TABLE IF NOT EXISTS keys (
    key INTEGER, member INTEGER, PRIMARY KEY (key, member)
) WITHOUT ROWID;
"""
RELATED_WORKS = "SELECT detail FROM members WHERE node = ? AND kind = 'work' LIMIT 1"
_MOST_PENDING = 200_000
_MEMBER = """
SELECT keys, source, slot, facts, work, id, node, detail FROM members WHERE id = ? AND kind = ?
"""

MemberRow = tuple[str, str, bytes, str, int, str, str]  # owner, slot, facts, work, id, node, detail
Component = tuple[list[MemberRow], list[Decision]]  # with the decisions that concern it


class MemberIndex:
    """Stores the members, and tracks which are stale, meaning that they must be linked again."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        row = db.execute("SELECT seq FROM sqlite_sequence WHERE name = 'members'").fetchone()
        self._last_linked = self._last = row[0] if row else 0  # ids; all between them are stale
        self._stale_keys: set[int] = set()
        self._stale: set[int] = set()
        self._new: list[PackedMember] = []
        self._assignments: list[tuple[str, str, int]] = []

    def add(self, members: list[PackedMember]) -> None:
        self._new += members
        if len(self._new) > _MOST_PENDING:
            self.flush()

    def remove(self, owner: str) -> list[PackedMember]:
        """Remove the members that an owner had in the last snapshot, and return them."""
        if not self._last_linked:
            return []
        query = "DELETE FROM members WHERE source = ? RETURNING source, kind, slot, facts, keys, id"
        gone = self._db.execute(query, (owner,)).fetchall()
        pairs = [(key, id) for *_, keys, id in gone for key in read_keys(keys)]
        self._db.executemany("DELETE FROM keys WHERE key = ? AND member = ?", pairs)
        self._stale_keys.update(key for key, _ in pairs)
        return [row[:-1] for row in gone]

    def assign(self, member: int, node: str, detail: str) -> None:
        self._assignments.append((node, detail, member))
        if len(self._assignments) > _MOST_PENDING:
            self.flush()

    def set_work(self, owner: str, work: str) -> None:
        """Record an item's work on its author members, as evidence for who they are."""
        query = "UPDATE members SET work = ?1 WHERE source = ?2 AND kind = 'author' AND work != ?1"
        if self._db.execute(query, (work, owner)).rowcount:
            self.mark_owner_stale(owner)

    def flush(self) -> None:
        """Write the pending rows, sorted by each table's key, which is much faster."""
        insert = "INSERT INTO members (source, kind, slot, facts, keys) VALUES (?, ?, ?, ?, ?)"
        self._db.executemany(insert, self._new)
        numbered = enumerate(self._new, self._last + 1)
        keys = [(key, id) for id, member in numbered for key in read_keys(member[4])]
        keys.sort(key=itemgetter(0))
        self._db.executemany("INSERT INTO keys VALUES (?, ?)", keys)
        self._last += len(self._new)
        self._assignments.sort(key=itemgetter(2))
        update = "UPDATE members SET node = ?, detail = ? WHERE id = ?"
        self._db.executemany(update, self._assignments)
        self._new, self._assignments = [], []

    def index_by_node(self) -> None:
        """Index members by node, after linking: one sort is faster than updates on each insert."""
        self._db.execute(
            "CREATE INDEX IF NOT EXISTS members_by_node ON members (node, kind, source)"
        )

    def mark_key_stale(self, kind: MemberKind, key: str) -> None:
        self._stale_keys.add(kind.hashed(key))

    def mark_owner_stale(self, owner: str) -> None:
        rows = self._db.execute("SELECT id FROM members WHERE source = ?", (owner,))
        self._stale.update(id for (id,) in rows if id <= self._last_linked)

    def mark_member_stale(self, kind: MemberKind, place: Place) -> None:
        self._stale.update(id for (id,) in self._members_at(kind, [place]))

    def mark_coauthors_stale(self, kind: MemberKind, key: str) -> None:
        """Mark all the members of this kind that stand on one item with a member under `key`."""
        rows = self._db.execute(
            "SELECT other.id FROM keys CROSS JOIN members own ON own.id = member"
            " CROSS JOIN members other ON other.source = own.source"
            " WHERE key = ? AND other.kind = own.kind AND other.id <= ?",
            (kind.hashed(key), self._last_linked),
        )
        self._stale.update(id for (id,) in rows)

    def mark_all_stale(self) -> None:
        self._last_linked = 0

    def links(self, owners: Iterable[str]) -> dict[str, Links]:
        """The assignments of each owner's members."""
        rows = self._db.execute(
            "SELECT source, kind, slot, node, detail"
            " FROM json_each(?) JOIN members ON source = value",
            (json.dumps(list(owners)),),
        )
        found: dict[str, dict[tuple[str, str], Assignment]] = defaultdict(dict)
        for owner, kind, slot, node, detail in rows:
            found[owner][kind, slot] = Assignment(node, detail)
        return dict(found)

    def of_owner(self, kind: MemberKind, owner: str) -> list[Member[Any]]:
        query = "SELECT source, slot, facts FROM members WHERE source = ? AND kind = ?"
        return list(starmap(kind.unpack, self._db.execute(query, (owner, kind.name))))

    def other_versions(self, work: str) -> tuple[str, ...]:
        row = self._db.execute(RELATED_WORKS, (work,)).fetchone()
        return RelatedWorks.read(row[0]).other_versions if row else ()

    def works_with(self, identifier: str) -> list[str]:
        """The ids of the works that have an identifier, given as in `WorkFeatures.shared`."""
        query = "SELECT facts, node FROM keys JOIN members ON id = member WHERE key = ?"
        rows = self._db.execute(query, (WORK.hashed(identifier),))
        return sorted(
            {n for facts, n in rows if identifier in WORK.unpack("", "", facts).facts.shared}
        )

    def nodes_in(self, owner: str, kind: str) -> dict[str, str]:
        """The id of the node of each of an owner's members, by slot."""
        query = "SELECT slot, node FROM members WHERE source = ? AND kind = ?"
        return dict(self._db.execute(query, (owner, kind)))

    def is_on_an_item(self, author: str) -> bool:
        query = "SELECT 1 FROM members WHERE node = ? AND kind = 'author' AND source NOT GLOB ?"
        return bool(self._db.execute(query, (author, admin_file_id("*"))).fetchone())

    def stale_components(
        self, kind: MemberKind, decisions: Sequence[Decision]
    ) -> Iterator[Component]:
        """Each component that has a stale member. A decision joins its members' components."""
        about: dict[Place, list[Decision]] = {}
        for decision in (decision for decision in decisions if decision.kind == kind.name):
            for place in {place for side in decision.sides for place in side}:
                about.setdefault(place, []).append(decision)
        seen, ask = bytearray(self._last + 1), self._db.cursor().execute
        for seed in self._stale_members(kind):
            if seen[seed]:
                continue
            rows: list[MemberRow] = []
            concerning: dict[int, Decision] = {}
            waiting, followed = [(seed,)], set()
            for (id,) in waiting:
                if seen[id]:
                    continue
                seen[id] = 1
                if not (found := ask(_MEMBER, (id, kind.name)).fetchone()):
                    continue
                rows.append(found[1:])
                for key in read_keys(found[0]):
                    if key not in followed:
                        followed.add(key)
                        waiting += ask("SELECT member FROM keys WHERE key = ?", (key,))
                for decision in about.get(found[1:3], ()):
                    if decision.id not in concerning:
                        concerning[decision.id] = decision
                        waiting += self._members_at(kind, chain(*decision.sides))
            if rows:
                yield sorted(rows), list(concerning.values())

    def _stale_members(self, kind: MemberKind) -> Iterator[int]:
        yield from sorted(self._stale)
        for key in filter(kind.has, self._stale_keys):
            rows = self._db.execute("SELECT member FROM keys WHERE key = ?", (key,))
            yield from [id for (id,) in rows]
        query = "SELECT id FROM members WHERE id > ? AND id <= ? AND kind = ?"
        for start in range(self._last_linked, self._last, _MOST_PENDING):
            rows = self._db.execute(query, (start, start + _MOST_PENDING, kind.name))
            yield from [id for (id,) in rows]

    def _members_at(self, kind: MemberKind, places: Iterable[Place]) -> list[tuple[int]]:
        query = "SELECT id FROM members WHERE source = ? AND slot = ? AND kind = ?"
        return [row for place in places for row in self._db.execute(query, (*place, kind.name))]
