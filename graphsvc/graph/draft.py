"""The next snapshot while it is being written: empty at first, or a clone of the last one."""

import secrets
import shutil
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, starmap
from pathlib import Path
from typing import NamedTuple

from graphsvc.archive.records import Stored
from graphsvc.archive.usage import Total
from graphsvc.graph import catalog, enrichment, memberships, yields
from graphsvc.graph.deposits import Deposit
from graphsvc.graph.description import Description, Node, resolve
from graphsvc.graph.history import History
from graphsvc.graph.iris import path_of
from graphsvc.graph.loading import BulkLoader, Loader, PatchLoader
from graphsvc.graph.snapshot import STORE, TABLES, Snapshot
from graphsvc.graph.usage import Tally, Usage
from graphsvc.graph.works import Works
from graphsvc.mapping.coverage import Coverage, yield_of
from graphsvc.mapping.item import Item
from graphsvc.namespaces import graph_prefixes
from graphsvc.parallel import batches
from graphsvc.search import index
from graphsvc.tables.summary import DATABASE
from graphsvc.tables.writing import TablesDraft

_PATHS_PER_BATCH = 50_000
_NODES_PER_BATCH = 1000


class Described(NamedTuple):
    item: Item
    record: Stored
    description: Description
    deposit: Deposit
    texts: Mapping[str, str]


class Draft:
    def __init__(
        self,
        folder: Path,
        base_url: str,
        parent: Snapshot | None,
        on_minted: Callable[[Iterable[str]], None],
    ) -> None:
        self._loader: Loader
        source = parent.folder if parent else None
        self._tables = TablesDraft(
            folder / TABLES, source and source / TABLES, base_url, graph_prefixes(base_url)
        )
        if parent and source:
            # Damage in a file that is copied would get a checksum of its own.
            parent.check([catalog.FILE_NAME, f"{TABLES}/{DATABASE}"])
            parent.store.backup(folder / STORE)  # hard links, so it costs next to nothing
            shutil.copyfile(source / catalog.FILE_NAME, folder / catalog.FILE_NAME)
            self._loader = PatchLoader(folder / STORE, self._tables, base_url)
        else:
            self._loader = BulkLoader(folder / STORE, self._tables, base_url)
        self._index = index.IndexDraft(folder / index.FOLDER, source and source / index.FOLDER)
        self.catalog = catalog.Catalog(folder / catalog.FILE_NAME)
        self._works, self._history = Works(self.catalog.db), History(self.catalog.db)
        self._citations = enrichment.Citations(self.catalog.db)
        self._is_patch = self.has_past = parent is not None
        self._base_url, self._on_minted = base_url, on_minted
        self.edition = secrets.token_hex(8)
        self._paths: dict[str, bool] = {}

    def succeed(self, last: Snapshot) -> None:
        """Though it starts empty, carry on the last snapshot's history, if that is readable."""
        if last.folder and last.manifest.base_url == self._base_url:
            with last.catalog() as db:
                self.has_past = self._history.inherit(db)

    def remove(self, source: str) -> None:
        if self._is_patch:
            self._works.remove(source)
            yields.remove(self.catalog.db, source)
            self._index.remove(source)
            self._citations.remove(source)
            self._history.note([(f"<item/{source}>", [])])
            self._put((subject, []) for subject in self.catalog.withdraw(source))

    def add(self, source: str, description: Description, record: Stored | None = None) -> None:
        self.catalog.enter(source, description, record)
        self._put(description.own.items())

    def add_items(self, batch: list[Described]) -> None:
        """Each step goes through the whole batch, as alternating empties the CPU's caches."""
        self._history.note(
            (f"<item/{new.deposit.item}>", map("\n".join, new.description.bodies().items()))
            for new in batch
        )
        for item, record, description, deposit, texts in batch:
            if texts:
                enrichment.describe(description, deposit.item, item, record.identifier, texts)
                self._citations.add(deposit.item, texts)
            self.add(deposit.item, description, record)
        self._works.add([new.deposit for new in batch])
        found = ((new.deposit.item, new.record.repository, yield_of(new.item)) for new in batch)
        yields.add(self.catalog.db, found)
        for item, _, _, deposit, texts in batch:
            self._index.add(deposit.item, item, deposit.institutions.split(), texts)

    def settle(self) -> None:
        """Describe the nodes that no single source owns."""
        pairs, db = self._works.pairs, self.catalog.db
        for works in batches(self._works.settle(), _NODES_PER_BATCH):
            self._history.note(works)
            self._put(works)
        self.catalog.touch(pairs.settle())
        resolved = ((subject, resolve(claims)) for subject, claims in self.catalog.touched())
        for nodes in batches(resolved, _NODES_PER_BATCH):
            self._history.note(nodes)
            if self._is_patch:
                memberships.forget(db, nodes)
            memberships.note(db, nodes)
            self._put(chain.from_iterable(starmap(pairs.with_coauthors, nodes)))
        self._note_paths()

    def count_usage(self, totals: Iterable[Total]) -> Tally:
        """This comes last, as it looks things up in the store."""
        self._loader.finish()
        usage = Usage(self.catalog.db, self._loader.store, self._base_url)
        for subject, lines in usage.settle(totals):
            self._loader.put(subject, lines)
        return usage.tally

    def coverage(self) -> dict[str, Coverage]:
        """Of each repository."""
        return yields.by_repository(self.catalog.db)

    def finish(self, now: str, optimise: bool) -> tuple[int, dict[str, int]]:
        """Returns the growth in triples, and the number of nodes of each kind."""
        loader = self._loader
        loader.finish()
        loader.replace(*self._citations.settle(loader.store, self._base_url))
        self._history.follow_changes(loader.store, self._base_url, now, self.has_past)
        with ThreadPoolExecutor(2) as beside:
            savings = beside.submit(loader.save, optimise), beside.submit(self._tables.finish)
            self.catalog.revise(loader.revised if self._is_patch else (), self.edition)
            self.catalog.count_classes(loader.classes)
            counts = self.catalog.counts()
            self.catalog.db.commit()
            self._index.close()
            for saving in savings:
                saving.result()
        return loader.growth, counts

    def close(self) -> None:
        """Whether it was finished or not."""
        self._loader.release()
        self._tables.release()
        self.catalog.db.close()

    def _put(self, nodes: Iterable[Node]) -> None:
        for subject, lines in nodes:
            self._loader.put(subject, lines)
            if path := path_of(subject):
                self._paths[path] = bool(lines)
        if len(self._paths) >= _PATHS_PER_BATCH:
            self._note_paths()

    def _note_paths(self) -> None:
        live = sorted(path for path, is_live in self._paths.items() if is_live)
        self._on_minted(live)
        self.catalog.mark(live, live=True)
        self.catalog.mark(self._paths.keys() - live, live=False)
        self._paths = {}
