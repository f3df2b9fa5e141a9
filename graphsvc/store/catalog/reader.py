"""Reads a catalog: a published one, or a draft's."""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from graphsvc.archive.decisions import Place
from graphsvc.derive.describing.deposits import Deposit
from graphsvc.derive.linking.identities import Basis
from graphsvc.store.catalog import misfits
from graphsvc.store.catalog.affiliations import AffiliationsReader
from graphsvc.store.catalog.citations import CitationsReader
from graphsvc.store.catalog.connections import Rows
from graphsvc.store.catalog.directory import DirectoryReader
from graphsvc.store.catalog.headers import HeadersReader
from graphsvc.store.catalog.items import ItemsReader
from graphsvc.store.catalog.maps import MapsReader
from graphsvc.store.catalog.node_reader import NodeReader
from graphsvc.store.catalog.works import WorksReader, read_deposit

_MOST_REDIRECTS = 100


class SeriesItem(NamedTuple):
    handle: str  # of the series, in lower case
    item: str
    deposit: Deposit
    repository: str
    identifier: str


class CatalogReader:
    """Items are given by id, and other nodes by path, as in `author/abc`."""

    def __init__(self, rows: Rows, base_url: str, released: str = "") -> None:
        self._rows = rows
        self.items = ItemsReader(rows, base_url)
        self.works = WorksReader(rows)
        self.citations = CitationsReader(rows)
        self.nodes = NodeReader(rows, self.items, self.works)
        self.affiliations = AffiliationsReader(rows)
        self.maps = MapsReader(rows)
        self.directory = DirectoryReader(rows)
        self.headers = HeadersReader(rows, released)

    def find(self, path: str) -> str | None:
        """The path itself or its successor. Empty if it is gone, and None if it never existed."""
        for step in range(_MOST_REDIRECTS):
            rows = self._rows("SELECT live, successor FROM nodes WHERE path = ?", path)
            if not rows:
                return "" if step else None
            if rows[0][0] or not rows[0][1]:
                return path if rows[0][0] else ""
            path = rows[0][1]
        return ""

    def paths(self, kind: str, start: str, end: str) -> list[str]:
        """The paths of a kind's live nodes with `start` <= id < `end`."""
        query = "SELECT path FROM nodes WHERE path >= ? AND path < ? AND live"
        return [path for (path,) in self._rows(query, f"{kind}/{start}", f"{kind}/{end}")]

    def all_paths(self) -> list[tuple[str, str | None]]:
        """Every path that was ever published, with its successor if it has one."""
        return self._rows("SELECT path, successor FROM nodes")

    def misfits(self) -> list[tuple[str, str, str]]:
        """Why identifiers are not believed, each message after its repository and its record."""
        return self._rows(misfits.LISTED)

    def stale_corrections(self) -> dict[int, str]:
        """For each correction whose field the repository has changed, what it says now."""
        return dict(self._rows("SELECT decision, says FROM stale_corrections"))

    def confidences(self, items: Iterable[str]) -> Iterator[tuple[str, str, float]]:
        """The item, the author and the confidence of each link by name on these items."""
        query = "SELECT source, node, detail FROM json_each(?) JOIN members ON source = value"
        for item, author, detail in self._rows(
            f"{query} WHERE kind = 'author'", json.dumps([*items])
        ):
            with suppress(ValueError):  # there is none, as for a link by an identifier
                yield item, author, float(Basis.read(detail).confidence)

    def downloads_by_month(self, items: Iterable[str]) -> dict[str, int]:
        query = "SELECT month, sum(downloads) FROM json_each(?) JOIN usage ON item = value"
        return dict(self._rows(f"{query} WHERE downloads GROUP BY month", json.dumps(list(items))))

    def items_in_series(self, start: str) -> list[SeriesItem]:
        """The items that OAI sets place in a series whose handle begins with `start`."""
        query = (
            "SELECT lower(slot), deposits.item, deposit, items.repository, identifier"
            " FROM members"
            " CROSS JOIN deposits ON deposits.item = source CROSS JOIN items ON items.id = source"
            " WHERE kind = 'series' AND slot LIKE ? ORDER BY deposits.item"
        )
        rows = self._rows(query, f"{start}%")
        return [SeriesItem(handle, id, read_deposit(d), *key) for handle, id, d, *key in rows]

    def members_of(self, path: str) -> list[Place]:
        """The source and slot of each member that is linked to an author, a work or a series."""
        query = "SELECT source, slot FROM members WHERE kind = ? AND node = ?"
        return self._rows(query, *path.split("/"))

    def revised_since(self, edition: str) -> list[str] | None:
        """The IRIs changed since `edition`, or None if this snapshot was not patched from it."""
        for (number,) in self._rows("SELECT rowid FROM editions WHERE edition = ?", edition):
            query = "SELECT subject FROM revised WHERE edition > ?"
            return [subject for (subject,) in self._rows(query, number)]
        return None
