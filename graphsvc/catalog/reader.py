"""A published catalog.

It may be an earlier release's. Only `headers`, `version_of`, `overtaken` and the lists of
`directory` need a current one.
"""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from itertools import starmap
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from graphsvc.archive.decisions import Place
from graphsvc.archive.records import unpack
from graphsvc.catalog.connections import Connections
from graphsvc.catalog.descriptions import unpacked
from graphsvc.catalog.directory import DirectoryReader
from graphsvc.catalog.headers import HeadersReader
from graphsvc.catalog.maps import MapsReader
from graphsvc.catalog.members import KIN, MemberIndex
from graphsvc.catalog.names import NameCounts
from graphsvc.catalog.works import DEPOSIT
from graphsvc.describing.works import Deposit, describe_work
from graphsvc.linking.identities import Basis
from graphsvc.linking.work_ids import Kin
from graphsvc.rdf.claims import resolve
from graphsvc.rdf.iris import id_of

_NODES_KEPT = 20_000
_MOST_REDIRECTS = 100


class SeriesItem(NamedTuple):
    handle: str  # of the series, in lower case
    item: str
    year: int | None
    authors: str
    repository: str
    identifier: str


class CatalogReader:
    """Items are given by id, and other nodes by path, as in `author/abc`."""

    def __init__(self, path: Path | None, released: str) -> None:
        self._connections = Connections(path)
        self._rows = self._connections.rows
        self._links: dict[str, dict[str, list[str]]] = {}
        self._backlinks: dict[str, dict[str, list[str]]] = {}
        self.maps = MapsReader(self._connections)
        self.directory = DirectoryReader(self._connections)
        self.headers = HeadersReader(self._connections, released)
        # Given a subject as Turtle, returns that shared node's body without its co-authors.
        self.shared_body = lru_cache(_NODES_KEPT)(partial(_shared_body, self._connections))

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

    def files(self) -> list[str]:
        """The address of every object file."""
        query = "SELECT DISTINCT subject FROM claims WHERE subject GLOB '<http*' AND instr(body, ?)"
        return [subject[1:-1] for (subject,) in self._rows(query, "a gs:ObjectFile")]

    def item_bodies(self, item: str) -> dict[str, str]:
        """The bodies of an item and its parts, by subject, without usage or citations."""
        rows = self._rows("SELECT contribution FROM sources WHERE key = ?", item)
        return unpacked(rows[0][0])[0] if rows else {}

    def links(self, name: str) -> dict[str, list[str]]:
        """For each shared node that has this property, the paths that it leads to."""
        if name not in self._links:
            start = f"{name} <"
            # As a literal, so that SQLite can tell when the index of members applies.
            rows = self._rows(f"SELECT DISTINCT subject FROM claims WHERE instr(body, '{start}')")
            bodies = ((subject, self.shared_body(subject).split("\n")) for (subject,) in rows)
            self._links[name] = {
                subject[1:-1]: [line[len(start) : -1] for line in body if line.startswith(start)]
                for subject, body in bodies
            }
        return self._links[name]

    def backlinks(self, name: str) -> dict[str, list[str]]:
        """For each path that this property leads to, the shared nodes that have it."""
        if name not in self._backlinks:
            found: dict[str, list[str]] = {}
            for path, targets in self.links(name).items():
                for target in targets:
                    found.setdefault(target, []).append(path)
            self._backlinks[name] = found
        return self._backlinks[name]

    def record(self, item: str) -> bytes | None:
        """The XML that an item was made from."""
        rows = self._rows("SELECT record FROM sources WHERE key = ?", item)
        return unpack(rows[0][0]) if rows else None

    def version_of(self, item: str) -> int | None:
        """The archive's id of the version that an item was made from."""
        rows = self._rows("SELECT version FROM sources WHERE key = ?", item)
        return rows[0][0] if rows else None

    def overtaken(self) -> dict[int, str]:
        """For each correction whose field the repository has changed, what it says now."""
        return dict(self._rows("SELECT decision, says FROM overtaken"))

    def record_keys(self, items: Iterable[str]) -> list[tuple[str, str]]:
        """The repository and the identifier of each of these items."""
        query = (
            "SELECT repository, identifier FROM json_each(?) JOIN sources ON sources.key = value"
        )
        return self._rows(query, json.dumps(list(items)))

    def deposits(self, items: Iterable[str]) -> list[Deposit]:
        """The deposits of these items, sorted by work."""
        query = f"SELECT {DEPOSIT} FROM json_each(?) JOIN deposits ON item = value ORDER BY work"
        return list(starmap(Deposit, self._rows(query, json.dumps(list(items)))))

    def deposits_beside(self, items: Iterable[str] | None) -> Iterator[Deposit]:
        """Every deposit of these items' works, or of all; sorted by work, and without titles."""
        query = "SELECT item, work, year, '', authors, institutions FROM deposits"
        if items is None:
            return starmap(Deposit, sorted(self._rows(query), key=itemgetter(1)))
        works = "SELECT work FROM json_each(?) JOIN deposits ON item = value"
        return starmap(
            Deposit,
            self._rows(f"{query} WHERE work IN ({works}) ORDER BY work", json.dumps([*items])),
        )

    def confidences(self, items: Iterable[str]) -> Iterator[tuple[str, str, float]]:
        """The item, the author and the confidence of each link by name on these items."""
        query = "SELECT source, node, detail FROM json_each(?) JOIN members ON source = value"
        for item, author, detail in self._rows(
            f"{query} WHERE kind = 'author'", json.dumps([*items])
        ):
            with suppress(ValueError):  # there is none, as for a link by an identifier
                yield item, author, float(Basis.read(detail).confidence)

    def works_by_year(self) -> dict[int, int]:
        firsts = "SELECT min(year) AS year FROM deposits NOT INDEXED GROUP BY work"
        return dict(self._rows(f"SELECT year, count(*) FROM ({firsts}) WHERE year GROUP BY year"))

    def downloads_by_month(self, items: Iterable[str]) -> dict[str, int]:
        query = "SELECT month, sum(downloads) FROM json_each(?) JOIN usage ON item = value"
        return dict(self._rows(f"{query} WHERE downloads GROUP BY month", json.dumps(list(items))))

    def items_in_series(self, start: str) -> list[SeriesItem]:
        """The items that OAI sets place in a series whose handle begins with `start`."""
        query = (
            "SELECT lower(slot), item, year, authors, sources.repository, identifier FROM members"
            " CROSS JOIN deposits ON item = source CROSS JOIN sources ON key = source"
            " WHERE kind = 'series' AND slot LIKE ? ORDER BY item"
        )
        return list(starmap(SeriesItem, self._rows(query, f"{start}%")))

    def members_of(self, path: str) -> list[Place]:
        """The source and slot of each member that is linked to an author, a work or a series."""
        query = "SELECT source, slot FROM members WHERE kind = ? AND node = ?"
        return self._rows(query, *path.split("/"))

    @contextmanager
    def linking_tables(self) -> Iterator[tuple[MemberIndex, NameCounts]]:
        """Lend the member and name tables, read-only, to a linking run that writes nothing."""
        with self._connections.borrow() as db:
            yield MemberIndex(db), NameCounts(db)

    def revised_since(self, edition: str) -> list[str] | None:
        """The IRIs changed since `edition`, or None if this snapshot was not patched from it."""
        for (number,) in self._rows("SELECT rowid FROM editions WHERE edition = ?", edition):
            query = "SELECT subject FROM revised WHERE edition > ?"
            return [subject for (subject,) in self._rows(query, number)]
        return None


def _shared_body(connections: Connections, subject: str) -> str:
    if subject.startswith("<work/"):
        rows = connections.rows(f"SELECT {DEPOSIT} FROM deposits WHERE work = ?", id_of(subject))
        kin = connections.rows(KIN, id_of(subject))
        versions = Kin.read(kin[0][0]).other_versions if kin else ()
        return describe_work(list(starmap(Deposit, rows)), versions)
    query = "SELECT weight, body, sources FROM claims WHERE subject = ?"
    return resolve(connections.rows(query, subject))
