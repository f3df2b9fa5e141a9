"""The next snapshot while it is being written: empty at first, or a clone of the last one."""

import secrets
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from pyoxigraph import Store

from graphsvc.store.catalog.catalog import Catalog
from graphsvc.store.catalog.reader import CatalogReader
from graphsvc.store.search.index import IndexDraft
from graphsvc.store.snapshot.loading import BulkLoader, Loader, PatchLoader
from graphsvc.store.snapshot.snapshot import CATALOG, SEARCH, STORE, TABLES, Snapshot
from graphsvc.store.tables.summary import DATABASE
from graphsvc.store.tables.writing import TablesDraft
from graphsvc.system.disk import make_equal
from graphsvc.system.errors import Damaged


class Graph(NamedTuple):
    store: Store
    catalog: CatalogReader
    base_url: str


class Draft:
    """The caller fills `graph`, `catalog` and `search_index`, closes the last, and finishes.

    For a patch, the folder may already have an earlier catalog, which is brought up to date.
    """

    def __init__(self, folder: Path, base_url: str, parent: Snapshot | None) -> None:
        self.graph: Loader
        source = parent.folder if parent else None
        self._tables = TablesDraft(folder / TABLES, source and source / TABLES, base_url)
        if parent and source:
            # These are verified, or a damaged copy would be published with a valid checksum.
            parent.check([f"{TABLES}/{DATABASE}"])
            if make_equal(source / CATALOG, folder / CATALOG) != parent.manifest.files[CATALOG][2]:
                raise Damaged(source, f"{CATALOG} has been altered")
            parent.store.backup(folder / STORE)  # hard links, so it costs next to nothing
            self.graph = PatchLoader(folder / STORE, self._tables, base_url)
        else:
            self.graph = BulkLoader(folder / STORE, self._tables, base_url)
        self.search_index = IndexDraft(folder / SEARCH, source and source / SEARCH)
        self.catalog = Catalog(folder / CATALOG)
        self.reader = CatalogReader(self.catalog.rows, base_url)
        self._base_url = base_url
        self.is_patch = parent is not None
        self.edition = secrets.token_hex(8)

    def readable(self) -> Graph:
        """The draft for a `View`, once all its nodes have been written."""
        return Graph(self.graph.store, self.reader, self._base_url)

    def continue_history_of(self, last: Snapshot) -> None:
        """Copy the last snapshot's change history into a draft that started empty."""
        if last.folder:
            self.catalog.history.inherit(last.folder / CATALOG)
            self.catalog.headers.inherit(last.folder / CATALOG)

    def finish(self, compact: bool) -> None:
        """Write everything to the disk. The store and the tables each take a thread."""
        self.graph.finish()
        with ThreadPoolExecutor(2) as beside:
            savings = beside.submit(self.graph.save, compact), beside.submit(self._tables.finish)
            revised = self.graph.revised if self.is_patch else ()
            self.catalog.history.add_edition(self.edition, revised)
            self.catalog.commit()
            for saving in savings:
                saving.result()

    def close(self) -> None:
        """Close the draft's files, whether it was finished or not."""
        self.graph.release()
        self._tables.release()
        self.catalog.close()
