"""One published snapshot, for reading: a store, tables, a search index and a catalog."""

import fcntl
import weakref
from collections.abc import Callable, Container
from functools import cached_property
from pathlib import Path

from pyoxigraph import Store

from graphsvc.catalog.reader import CatalogReader
from graphsvc.errors import Damaged
from graphsvc.search.index import SearchIndex, open_index
from graphsvc.snapshot import inventory
from graphsvc.snapshot.manifest import MANIFEST, Manifest
from graphsvc.tables.summary import DATABASE

STORE, TABLES, SEARCH, CATALOG = "graph", "tables", "search", "catalog.sqlite"


class Snapshot:
    """An open snapshot, kept on disk while this object lives. With no folder, it is empty."""

    def __init__(self, manifest: Manifest, folder: Path | None = None) -> None:
        self.manifest, self.folder = manifest, folder
        self.catalog = CatalogReader(folder / CATALOG if folder else None, manifest.released)

    def __reduce__(self) -> tuple[Callable[..., "Snapshot"], tuple[object, ...]]:
        """Pickle by folder, so that the receiving process opens the snapshot itself."""
        return (lease, (self.folder.absolute(),)) if self.folder else (Snapshot, (self.manifest,))

    def check(self, read_in_full: Container[str] = ()) -> None:
        """Raise Damaged unless the files have the sizes and checksums that the manifest lists."""
        try:
            inventory.check(self.folder or Path(), self.manifest.files, read_in_full)
        except (OSError, ValueError, TypeError, AttributeError) as error:
            raise Damaged(self.folder, error) from None

    @property
    def has_tables(self) -> bool:
        """Whether the snapshot has DuckDB tables, which those of format 1 lack."""
        return f"{TABLES}/{DATABASE}" in self.manifest.files

    @cached_property
    def store(self) -> Store:
        try:
            return Store.read_only(str(self.folder / STORE)) if self.folder else Store()
        except (OSError, RuntimeError) as error:
            raise Damaged(self.folder, error) from error

    @cached_property
    def search_index(self) -> SearchIndex | None:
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
