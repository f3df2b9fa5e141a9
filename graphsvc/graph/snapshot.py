"""One published snapshot, for reading: a store, tables, a search index and a catalog."""

import fcntl
import json
import sqlite3
import weakref
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from pyoxigraph import NamedNode, Store
from tantivy import Index

from graphsvc.archive.records import unpack
from graphsvc.errors import DataFolderError
from graphsvc.graph import catalog, inventory
from graphsvc.graph.statements import CatalogView, Statements
from graphsvc.graph.view import View
from graphsvc.search import index
from graphsvc.tables.summary import DATABASE

FORMAT = 2  # raise it when the release before cannot read the snapshots
OLDEST_FORMAT = 1  # that can be served while it is made again
STORE = "graph"
TABLES = "tables"
MANIFEST = "manifest.json"
_LONGEST_SUCCESSION = 100


class Damaged(DataFolderError):
    def __init__(self, folder: Path | None, cause: object) -> None:
        super().__init__(f"the snapshot {folder} cannot be read ({cause}); run graphsvc rebuild")


@dataclass(frozen=True)
class Manifest:
    base_url: str
    recipe: str = ""  # a digest of everything besides the archive that the triples depend on
    run: tuple[int, str] = (0, "")  # the last run whose changes are included
    published: str = ""
    history_from: str = ""  # since when every change to a resource map is known
    triples: int = 0
    counts: dict[str, int] = field(default_factory=dict)
    patches: int = 0  # since the store was last compacted
    placements: dict[str, str] = field(default_factory=dict)  # a digest for each repository
    partners: dict[str, str] = field(default_factory=dict)  # a digest for each partner
    decisions: list[int] = field(default_factory=list)
    repec_series: dict[str, dict[str, str]] = field(default_factory=dict)  # partners' templates
    usage_mark: str = ""
    usage: dict[str, int] = field(default_factory=dict)
    edition: str = ""  # tells it from every other snapshot
    files: inventory.Inventory = field(default_factory=dict)
    format: int = 0
    revision: int = 0  # of the code that mapped and described its items
    coverage: dict[str, dict[str, Any]] = field(default_factory=dict)  # of each repository


class Snapshot:
    """The folder is not removed while this object lives. Without a folder, the graph is empty."""

    def __init__(self, manifest: Manifest, folder: Path | None = None) -> None:
        self.manifest = manifest
        self.folder = folder
        self._catalog = _Connections(folder)
        self.rows, self.catalog = self._catalog.rows, self._catalog.borrow
        self.statements = Statements(self.rows)

    def check(self, closely: Container[str] = ()) -> None:
        try:
            inventory.check(self.folder or Path(), self.manifest.files, closely)
        except (OSError, ValueError, TypeError, AttributeError) as error:
            raise Damaged(self.folder, error) from None

    @property
    def has_tables(self) -> bool:
        """That of an earlier release has none."""
        return f"{TABLES}/{DATABASE}" in self.manifest.files

    @cached_property
    def store(self) -> Store:
        try:
            return Store.read_only(str(self.folder / STORE)) if self.folder else Store()
        except (OSError, RuntimeError) as error:
            raise Damaged(self.folder, error) from error

    @cached_property
    def search_index(self) -> Index | None:
        try:
            return index.open_index(self.folder / index.FOLDER) if self.folder else None
        except ValueError as error:
            raise Damaged(self.folder, error) from error

    def view(self, languages: Sequence[str] = ()) -> View:
        """A new one each time, as a view keeps all that it has read."""
        return CatalogView(self.store, self.manifest.base_url, languages, self.statements)

    def find(self, path: str) -> str | None:
        """The path itself or its successor; empty if it is gone, and None if it never was."""
        for step in range(_LONGEST_SUCCESSION):
            rows = self.rows("SELECT live, successor FROM nodes WHERE path = ?", path)
            if not rows:
                return "" if step else None
            if rows[0][0] or not rows[0][1]:
                return path if rows[0][0] else ""
            path = rows[0][1]
        return ""

    def record(self, item: str) -> bytes | None:
        """The XML that an item was made from."""
        rows = self.rows("SELECT record FROM sources WHERE key = ?", item)
        return unpack(rows[0][0]) if rows else None

    def items_with(self, files: Iterable[str]) -> list[tuple[str, str]]:
        """The repository and the identifier of each."""
        view = self.view()
        items = (item for url in files for item in view.sources(NamedNode(url), "ore:aggregates"))
        query = (
            "SELECT repository, identifier FROM json_each(?) JOIN sources ON sources.key = value"
        )
        return self.rows(query, json.dumps(list(map(view.id, items))))

    def revised_since(self, edition: str) -> list[str] | None:
        """The IRIs of which something else is said now; None if this is no patch of that one."""
        for (number,) in self.rows("SELECT rowid FROM editions WHERE edition = ?", edition):
            return [
                s for (s,) in self.rows("SELECT subject FROM revised WHERE edition > ?", number)
            ]
        return None

    def modified(self, item: str) -> str:
        """When its resource map last changed."""
        return str(self.rows("SELECT modified FROM maps WHERE item = ?", item)[0][0])


class _Connections:
    """To the catalog. Nothing here refers to the snapshot, so dropping that ends its lease."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._idle: list[sqlite3.Connection] = []

    def rows(self, query: str, *values: object) -> list[Any]:
        if self._folder is None:
            return []
        with self.borrow() as db:
            return db.execute(query, values).fetchall()

    @contextmanager
    def borrow(self) -> Iterator[sqlite3.Connection]:
        """A connection that no other thread is using."""
        try:
            try:
                db = self._idle.pop()
            except IndexError:
                db = catalog.read_only((self._folder or Path()) / catalog.FILE_NAME)
            yield db
            self._idle.append(db)
        except sqlite3.DatabaseError as error:
            raise Damaged(self._folder, error) from error

    def __del__(self) -> None:
        for db in self._idle:  # each is in a cycle with its statements, and would linger
            db.close()


def lease(folder: Path) -> Snapshot:
    """The writer leaves a snapshot alone while someone has a shared lock on its manifest."""
    try:
        held = (folder / MANIFEST).open()
    except OSError as error:
        raise Damaged(folder, error) from None
    try:
        fcntl.flock(held, fcntl.LOCK_SH)
        fields = json.loads((folder / MANIFEST).read_text())  # fails if it was swept meanwhile
        if fields.get("format", 0) > FORMAT:
            raise DataFolderError(f"{folder} was made by a newer release: upgrade graphsvc")
        snapshot = Snapshot(Manifest(**fields), folder)
    except BaseException as error:
        held.close()
        if isinstance(error, OSError | ValueError | TypeError | AttributeError):
            raise Damaged(folder, error) from None
        raise
    weakref.finalize(snapshot, held.close)
    return snapshot
