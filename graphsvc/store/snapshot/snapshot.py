"""One published snapshot, for reading: a store, tables, a search index and a catalog."""

import fcntl
import weakref
from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from pyoxigraph import Store

from graphsvc.store.catalog.connections import Connections
from graphsvc.store.catalog.members import MemberIndex
from graphsvc.store.catalog.names import NameCounts
from graphsvc.store.catalog.reader import CatalogReader
from graphsvc.store.search.index import SearchIndex, open_index
from graphsvc.store.snapshot import inventory
from graphsvc.store.snapshot.manifest import FORMAT, MANIFEST, REVISION, Manifest
from graphsvc.system.errors import Damaged, Outdated

STORE, TABLES, SEARCH, CATALOG = "graph", "tables", "search", "catalog.sqlite"


class Snapshot:
    """An open snapshot, kept on disk while this object lives. With no folder, it is empty."""

    def __init__(self, manifest: Manifest, folder: Path | None = None) -> None:
        self.manifest, self.folder = manifest, folder
        self.base_url = manifest.base_url
        self.is_current = not folder or (manifest.format, manifest.revision) == (FORMAT, REVISION)
        self._connections = Connections(folder / CATALOG if folder else None)
        # Every release's catalog has the paths and the members that redirects are found from.
        self.any_catalog = CatalogReader(self._connections.rows, self.base_url, manifest.released)

    @property
    def catalog(self) -> CatalogReader:
        self._require_current()
        return self.any_catalog

    @contextmanager
    def linking_tables(self) -> Iterator[tuple[MemberIndex, NameCounts]]:
        """Lend the member and name tables, read-only, to a linking run that writes nothing."""
        self._require_current()
        with self._connections.borrow() as db:
            yield MemberIndex(db), NameCounts(db)

    def _require_current(self) -> None:
        if not self.is_current:
            raise Outdated(
                f"{self.folder} is from another release, and only SPARQL and export read it:"
                " wait until it is made again, or copy a new one if this is a replica"
            )

    def __reduce__(self) -> tuple[Callable[..., "Snapshot"], tuple[object, ...]]:
        """Pickle by folder, so that the receiving process opens the snapshot itself."""
        return (lease, (self.folder.absolute(),)) if self.folder else (Snapshot, (self.manifest,))

    def check(self, read_in_full: Container[str] = ()) -> None:
        """Raise Damaged unless the files have the sizes and checksums that the manifest lists."""
        try:
            inventory.check(self.folder or Path(), self.manifest.files, read_in_full)
        except (OSError, ValueError, TypeError, AttributeError) as error:
            raise Damaged(self.folder, error) from None

    @cached_property
    def store(self) -> Store:
        try:
            return Store.read_only(str(self.folder / STORE)) if self.folder else Store()
        except (OSError, RuntimeError) as error:
            raise Damaged(self.folder, error) from error

    @cached_property
    def search_index(self) -> SearchIndex | None:
        self._require_current()
        try:
            return open_index(self.folder / SEARCH) if self.folder else None
        except ValueError as error:
            raise Damaged(self.folder, error) from error


def lease(folder: Path) -> Snapshot:
    """Open a snapshot. A shared lock on its manifest keeps the writer from removing it."""
    try:
        held = (folder / MANIFEST).open()
    except OSError as error:
        raise Damaged(folder, error) from None
    try:
        fcntl.flock(held, fcntl.LOCK_SH)
        snapshot = Snapshot(Manifest.read(folder), folder)  # fails if it was removed meanwhile
    except BaseException as error:
        held.close()
        if isinstance(error, OSError | ValueError | TypeError | AttributeError):
            raise Damaged(folder, error) from None
        raise
    weakref.finalize(snapshot, held.close)
    return snapshot
