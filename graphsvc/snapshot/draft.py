"""The next snapshot while it is being written: empty at first, or a clone of the last one."""

import secrets
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from graphsvc.catalog.catalog import Catalog
from graphsvc.rdf.iris import graph_prefixes
from graphsvc.search.index import IndexDraft
from graphsvc.snapshot.loading import BulkLoader, Loader, PatchLoader
from graphsvc.snapshot.snapshot import CATALOG, SEARCH, STORE, TABLES, Snapshot
from graphsvc.tables.summary import DATABASE
from graphsvc.tables.writing import TablesDraft


class Draft:
    """The caller fills `graph`, `catalog` and `search_index`, closes the last, and finishes."""

    def __init__(self, folder: Path, base_url: str, parent: Snapshot | None) -> None:
        self.graph: Loader
        source = parent.folder if parent else None
        self._tables = TablesDraft(
            folder / TABLES, source and source / TABLES, base_url, graph_prefixes(base_url)
        )
        if parent and source:
            # Verify these first, or a damaged copy would be published with a valid checksum.
            parent.check([CATALOG, f"{TABLES}/{DATABASE}"])
            parent.store.backup(folder / STORE)  # hard links, so it costs next to nothing
            shutil.copyfile(source / CATALOG, folder / CATALOG)
            self.graph = PatchLoader(folder / STORE, self._tables, base_url)
        else:
            self.graph = BulkLoader(folder / STORE, self._tables, base_url)
        self.search_index = IndexDraft(folder / SEARCH, source and source / SEARCH)
        self.catalog = Catalog(folder / CATALOG)
        self.is_patch = parent is not None
        self.edition = secrets.token_hex(8)

    def continue_history_of(self, last: Snapshot) -> None:
        """Copy the last snapshot's change history into a draft that started empty."""
        if last.folder:
            self.catalog.history.inherit(last.folder / CATALOG)
            self.catalog.offers.inherit(last.folder / CATALOG)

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
