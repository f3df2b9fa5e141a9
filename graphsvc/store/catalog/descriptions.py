"""How many owners make each claim on a shared node, and the descriptions that are stored.

An *owner* is what a description belongs to: an item, an item's enrichment, a partner or a
repository. An item's description is not stored, as it can be made again from the item.
"""

import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter

from msgspec import msgpack

from graphsvc.derive.describing.description import Description
from graphsvc.model.claims import Claim, resolve
from graphsvc.model.statements import LINK, Node, Statement, is_ours

SCHEMA = """
CREATE TABLE IF NOT EXISTS descriptions (owner TEXT PRIMARY KEY, description BLOB);
CREATE TABLE IF NOT EXISTS claims (
    node TEXT, weight INTEGER, statements BLOB, owners INTEGER,
    PRIMARY KEY (node, weight, statements)
) WITHOUT ROWID;
-- The links from one shared node to another, such as from a scholar to a department.
CREATE TABLE IF NOT EXISTS links (
    node TEXT, predicate TEXT, target TEXT, PRIMARY KEY (node, predicate, target)
) WITHOUT ROWID;
CREATE TEMP TABLE touched (node TEXT PRIMARY KEY) WITHOUT ROWID;
"""
_MOST_PENDING = 200_000
_read = msgpack.Decoder(tuple[dict[str, list[Statement]], list[Claim]]).decode


class Descriptions:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._pending: Counter[Claim] = Counter()

    def store(self, owner: str, description: Description) -> None:
        packed = msgpack.encode((description.own, description.claims))
        self._db.execute("INSERT INTO descriptions VALUES (?, ?)", (owner, packed))

    def take_out(self, owner: str) -> tuple[Iterable[str], list[Claim]]:
        """Remove a stored description. Returns its own nodes and its claims."""
        query = "DELETE FROM descriptions WHERE owner = ? RETURNING description"
        row = self._db.execute(query, (owner,)).fetchone()
        return _read(row[0]) if row else ((), [])

    def statements(self, owner: str, node: str) -> list[Statement]:
        """What a stored description says of one of its own nodes."""
        rows = self._db.execute("SELECT description FROM descriptions WHERE owner = ?", (owner,))
        return [statement for (packed,) in rows for statement in _read(packed)[0][node]]

    def add_claims(self, claims: Iterable[Claim]) -> None:
        self._pending.update(claims)
        if len(self._pending) > _MOST_PENDING:
            self._flush()

    def withdraw_claims(self, claims: Iterable[Claim]) -> None:
        self._pending.subtract(claims)

    def touch(self, nodes: Iterable[str]) -> None:
        """Mark nodes as changed, so that `changed_nodes` yields them too."""
        self._db.executemany("INSERT OR IGNORE INTO touched VALUES (?)", zip(nodes))

    def changed_nodes(self) -> Iterator[tuple[Node, int]]:
        """Each shared node whose claims have changed, and how many owners make its commonest."""
        self._flush()
        self._db.execute("DELETE FROM claims WHERE node IN touched AND owners = 0")
        self._db.execute("DELETE FROM links WHERE node IN touched")
        rows = self._db.execute(
            "SELECT node, weight, statements, owners FROM touched LEFT JOIN claims USING (node)"
            " ORDER BY node"
        )
        links = []
        for node, claims in groupby(rows, itemgetter(0)):
            made = [row[1:] for row in claims if row[2] is not None]
            statements = resolve(made)
            links += [
                (node, s.predicate, s.value)
                for s in statements
                if s.type == LINK and is_ours(s.value)
            ]
            yield (node, statements), max((claim[2] for claim in made), default=0)
        self._db.executemany("INSERT INTO links VALUES (?, ?, ?)", links)

    def _flush(self) -> None:
        changes = [(*claim, n) for claim, n in self._pending.items() if n]
        changes.sort(key=itemgetter(0))
        self._db.executemany(
            "INSERT INTO claims VALUES (?, ?, ?, ?)"
            " ON CONFLICT DO UPDATE SET owners = owners + excluded.owners",
            changes,
        )
        self.touch(dict.fromkeys(map(itemgetter(0), changes)))
        self._pending.clear()
