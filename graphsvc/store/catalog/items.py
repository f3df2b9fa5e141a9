"""Each item, with the record that it came from and the nodes that linking has assigned to it."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from msgspec import msgpack

from graphsvc.archive.decisions import RecordKey
from graphsvc.archive.records import unpack
from graphsvc.derive.describing.description import Description
from graphsvc.derive.describing.items import describe_item
from graphsvc.derive.describing.placed_item import PlacedItem
from graphsvc.derive.linking.clusters import Assignment
from graphsvc.derive.linking.members import Links
from graphsvc.store.catalog.connections import Rows

SCHEMA = """
-- `item` is a `PlacedItem` and `record` its XML. Both are zlib streams.
CREATE TABLE IF NOT EXISTS items (
    id TEXT PRIMARY KEY, repository TEXT, identifier TEXT, version INTEGER, item BLOB, record BLOB
);
CREATE INDEX IF NOT EXISTS items_by_repository ON items (repository);
-- The assignments with which the item was last described.
CREATE TABLE IF NOT EXISTS item_links (id TEXT PRIMARY KEY, links BLOB);
"""
_read_links = msgpack.Decoder(dict[tuple[str, str], Assignment]).decode


class ItemRow(NamedTuple):
    id: str
    repository: str
    identifier: str
    version: int
    item: bytes
    record: bytes


class ItemsReader:
    """Items are given by their ids."""

    def __init__(self, rows: Rows, base_url: str) -> None:
        self._rows, self._base_url = rows, base_url

    def get(self, id: str) -> PlacedItem | None:
        rows = self._rows("SELECT item FROM items WHERE id = ?", id)
        return PlacedItem.unpack(unpack(rows[0][0])) if rows else None

    def described(
        self, id: str, with_claims: bool = False
    ) -> tuple[PlacedItem, Description] | None:
        """An item, and the statements about it and its parts, which are made when asked for."""
        query = "SELECT item, links FROM items JOIN item_links USING (id) WHERE id = ?"
        for item, links in self._rows(query, id):
            placed, out = PlacedItem.unpack(unpack(item)), Description(self._base_url, with_claims)
            return placed, describe_item(out, placed, _read_links(links))
        return None

    def links(self, id: str) -> Links:
        return _read_links(self._rows("SELECT links FROM item_links WHERE id = ?", id)[0][0])

    def record(self, id: str) -> bytes | None:
        """The XML that an item was made from."""
        rows = self._rows("SELECT record FROM items WHERE id = ?", id)
        return unpack(rows[0][0]) if rows else None

    def version_of(self, id: str) -> int | None:
        """The archive's id of the version that an item was made from."""
        rows = self._rows("SELECT version FROM items WHERE id = ?", id)
        return rows[0][0] if rows else None

    def record_keys(self, ids: Iterable[str]) -> list[RecordKey]:
        """The repository and the identifier of each of these that is an item, in their order."""
        query = (
            "SELECT repository, identifier FROM json_each(?) CROSS JOIN items ON items.id = value"
        )
        return self._rows(query, json.dumps(list(ids)))

    def has_any_from(self, repository: str) -> bool:
        return bool(self._rows("SELECT 1 FROM items WHERE repository = ? LIMIT 1", repository))


class Items:
    """Stores items. An item is added before linking, and gets its links when it is described."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def add(self, row: ItemRow) -> None:
        self._db.execute("INSERT INTO items VALUES (?, ?, ?, ?, ?, ?)", row)

    def remove(self, id: str) -> None:
        self._db.execute("DELETE FROM items WHERE id = ?", (id,))
        self._db.execute("DELETE FROM item_links WHERE id = ?", (id,))

    def packed(self, ids: Iterable[str]) -> Iterator[tuple[str, bytes]]:
        """The id and the stored form of each of these that is an item."""
        query = "SELECT id, item FROM items WHERE id = ?"
        return (row for id in ids for row in self._db.execute(query, (id,)).fetchall())

    def set_links(self, links: Iterable[tuple[str, Links]]) -> None:
        rows = ((id, msgpack.encode(own)) for id, own in links)
        self._db.executemany("REPLACE INTO item_links VALUES (?, ?)", rows)
