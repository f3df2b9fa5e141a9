"""The references that registries list for each item, and what each work is found to cite.

References and deposits are filed under their clues (see `derive/registries/references.py`), so
that a change finds the few lists that have to be matched again.
"""

import json
import sqlite3
from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import lru_cache

from msgspec import msgpack

from graphsvc.archive.records import pack, unpack
from graphsvc.derive.describing.citables import citable_of
from graphsvc.derive.describing.work_statements import Cited
from graphsvc.derive.linking.references import Citable
from graphsvc.derive.registries.references import clue, clues_to, label_of
from graphsvc.model.registries import ListedReference
from graphsvc.store.catalog.connections import Rows
from graphsvc.store.catalog.works import read_deposit

SCHEMA = """
CREATE TABLE IF NOT EXISTS listed_references (id INTEGER PRIMARY KEY, item TEXT UNIQUE, lists BLOB);
-- A clue in the upper half of a number, and the id of the lists that have it in the lower.
CREATE TABLE IF NOT EXISTS reference_clues (clue_and_id INTEGER PRIMARY KEY);
CREATE TABLE IF NOT EXISTS deposit_clues (
    clue INTEGER, item TEXT, PRIMARY KEY (clue, item)
) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS cited (work TEXT PRIMARY KEY, nodes BLOB);
-- The digests of the keys of what is withdrawn, with their clues unless it was purged.
CREATE TABLE IF NOT EXISTS withheld (digest TEXT PRIMARY KEY, clue INTEGER) WITHOUT ROWID;
"""
_WITH_CLUES = """
json_each(?) CROSS JOIN reference_clues
ON clue_and_id BETWEEN value << 32 AND (value << 32) + 0xFFFFFFFF
CROSS JOIN listed_references ON listed_references.id = clue_and_id & 0xFFFFFFFF
"""
_MOST_PENDING = 1_000_000

Lists = dict[str, list[ListedReference]]  # by the id of the answer
_read_lists = msgpack.Decoder(Lists).decode
_read_cited = msgpack.Decoder(dict[str, list[str]]).decode


def pack_lists(lists: Lists) -> tuple[bytes, bytes]:
    """The lists as they are stored, and their clues."""
    return pack(msgpack.encode(lists)), array("q", _clues_in(lists)).tobytes()


def _clues_in(lists: Lists) -> set[int]:
    return {clue for listed in lists.values() for reference in listed for clue in reference.clues}


class CitationsReader:
    """Works are given by their ids."""

    def __init__(self, rows: Rows) -> None:
        self._rows = rows

    def cited_by(self, work: str) -> Cited:
        rows = self._rows("SELECT nodes FROM cited WHERE work = ?", work)
        return _read_cited(unpack(rows[0][0])) if rows else {}

    def lists_of(self, item: str) -> Lists:
        rows = self._rows("SELECT lists FROM listed_references WHERE item = ?", item)
        return _read_lists(unpack(rows[0][0])) if rows else {}

    def deposits_with(self, clues: Iterable[int]) -> dict[int, list[Citable]]:
        query = (
            "SELECT value, deposit FROM json_each(?) CROSS JOIN deposit_clues ON clue = value"
            " CROSS JOIN deposits USING (item)"
        )
        found = defaultdict(list)
        for one, deposit in self._rows(query, json.dumps([*clues])):
            found[one].append(_citable(deposit))
        return found

    def labels(self, keys: Collection[str]) -> dict[str, str]:
        """What the references call these works. The first list that has words for one counts."""
        found, wanted = dict[str, str](), set(keys)
        query = f"SELECT DISTINCT item FROM {_WITH_CLUES} ORDER BY item"
        for (item,) in self._rows(query, json.dumps([*map(clue, wanted)])):
            for reference in (r for listed in self.lists_of(item).values() for r in listed):
                if reference.key in wanted and (label := label_of(reference)):
                    found[reference.key] = label
                    wanted.remove(reference.key)
            if not wanted:
                break
        return found

    def withheld(self) -> dict[str, int | None]:
        return dict(self._rows("SELECT digest, clue FROM withheld"))


@lru_cache(maxsize=20_000)
def _citable(deposit: bytes) -> Citable:
    return citable_of(read_deposit(deposit))


class Citations:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._pending = array("q")

    def add_item(self, item: str, lists: tuple[bytes, bytes]) -> None:
        """`lists` are as `pack_lists` gives them."""
        query = "INSERT INTO listed_references VALUES (NULL, ?, ?)"
        id = self._db.execute(query, (item, lists[0])).lastrowid or 0
        self._pending.extend([clue << 32 | id for clue in array("q", lists[1])])
        if len(self._pending) > _MOST_PENDING:
            self.flush()

    def remove_item(self, item: str) -> None:
        query = "DELETE FROM listed_references WHERE item = ? RETURNING id, lists"
        for id, lists in self._db.execute(query, (item,)).fetchall():
            rows = ((clue << 32 | id,) for clue in _clues_in(_read_lists(unpack(lists))))
            self._db.executemany("DELETE FROM reference_clues WHERE clue_and_id = ?", rows)

    def flush(self) -> None:
        query = "INSERT INTO reference_clues SELECT value FROM json_each(?) ORDER BY 1"
        self._db.execute(query, (json.dumps(self._pending.tolist()),))
        del self._pending[:]

    def add_deposits(self, clues: Iterable[tuple[int, str]]) -> None:
        self._db.executemany("INSERT INTO deposit_clues VALUES (?, ?)", clues)

    def remove_deposit(self, item: str, citable: Citable) -> None:
        rows = ((clue, item) for clue in clues_to(citable))
        self._db.executemany("DELETE FROM deposit_clues WHERE clue = ? AND item = ?", rows)

    def works_referring_to(self, clues: Iterable[int]) -> Iterator[str]:
        query = f"SELECT DISTINCT work FROM {_WITH_CLUES} CROSS JOIN deposits USING (item)"
        return (work for (work,) in self._db.execute(query, (json.dumps([*clues]),)).fetchall())

    def set_cited(self, work: str, cited: Cited) -> None:
        if cited:
            row = work, pack(msgpack.encode(cited))
            self._db.execute("REPLACE INTO cited VALUES (?, ?)", row)
        else:
            self._db.execute("DELETE FROM cited WHERE work = ?", (work,))

    def set_withheld(self, withheld: Mapping[str, int | None]) -> None:
        self._db.execute("DELETE FROM withheld")
        self._db.executemany("INSERT INTO withheld VALUES (?, ?)", withheld.items())
