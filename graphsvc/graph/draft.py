"""The next snapshot while it is being written: empty at first, or a clone of the last one."""

import shutil
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from graphsvc.archive.records import Stored
from graphsvc.archive.usage import Total
from graphsvc.graph import catalog, enrichment
from graphsvc.graph.description import Description, resolve
from graphsvc.graph.history import History
from graphsvc.graph.iris import path_of
from graphsvc.graph.loading import BulkLoader, Loader, PatchLoader
from graphsvc.graph.snapshots import STORE, Snapshot
from graphsvc.graph.usage import Tally, Usage
from graphsvc.graph.works import Deposit, Works
from graphsvc.mapping.item import Item
from graphsvc.search import index

_PATHS_PER_BATCH = 50_000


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
        if parent and source:
            parent.store.backup(folder / STORE)  # hard links, so it costs next to nothing
            shutil.copyfile(source / catalog.FILE_NAME, folder / catalog.FILE_NAME)
            self._loader = PatchLoader(folder / STORE, base_url)
        else:
            self._loader = BulkLoader(folder / STORE, base_url)
        self._index = index.IndexDraft(folder / index.FOLDER, source and source / index.FOLDER)
        self.catalog = catalog.Catalog(folder / catalog.FILE_NAME)
        self._works, self._history = Works(self.catalog.db), History(self.catalog.db)
        self._citations = enrichment.Citations(self.catalog.db)
        self._is_patch = self.has_past = parent is not None
        self._base_url, self._on_minted = base_url, on_minted
        self._paths: dict[str, bool] = {}

    def succeed(self, last: Snapshot) -> None:
        """Though it starts empty, carry on the last snapshot's history, if that is readable."""
        if last.folder and last.manifest.base_url == self._base_url:
            self.has_past = self._history.inherit(last.folder / catalog.FILE_NAME)

    def remove(self, source: str) -> None:
        if self._is_patch:
            self._works.remove(source)
            self._index.remove(source)
            self._citations.remove(source)
            self._history.note(f"<item/{source}>", [])
            for subject in self.catalog.withdraw(source):
                self._put(subject, [])

    def add(self, source: str, description: Description, record: Stored | None = None) -> None:
        self.catalog.enter(source, description, record)
        for subject, lines in description.own.items():
            self._put(subject, lines)

    def add_item(
        self,
        item: Item,
        record: Stored,
        description: Description,
        deposit: Deposit,
        texts: Mapping[str, str],
    ) -> None:
        own = ("\n".join([subject, *sorted(lines)]) for subject, lines in description.own.items())
        self._history.note(f"<item/{deposit.item}>", own)
        if texts:
            enrichment.describe(description, deposit.item, item, record.identifier, texts)
            self._citations.add(deposit.item, texts)
        self.add(deposit.item, description, record)
        self._works.add(deposit)
        self._index.add(deposit.item, item, deposit.institutions.split(), texts)

    def settle(self) -> None:
        """Describe the nodes that no single source owns."""
        for subject, lines in self._works.settle():
            self._put(subject, lines)
            if subject.startswith("<work/"):
                self._history.note(subject, lines)
        self.catalog.touch(self._works.touched_authors())
        for subject, claims in self.catalog.touched():
            self._history.note(subject, lines := resolve(claims))
            self._put(subject, lines + self._works.coauthor_lines(subject))
        self._note_paths()

    def count_usage(self, totals: Iterable[Total]) -> Tally:
        """This comes last, as it looks things up in the store."""
        self._loader.finish()
        usage = Usage(self.catalog.db, self._loader.store, self._base_url)
        for subject, lines in usage.settle(totals):
            self._loader.put(subject, lines)
        return usage.tally

    def close(self, now: str, optimise: bool) -> tuple[int, dict[str, int]]:
        """Returns the growth in triples, and the number of nodes of each kind."""
        self._loader.finish()
        self._loader.growth += self._citations.settle(self._loader.store, self._base_url)
        self._history.close(self._loader.store, self._base_url, now, self.has_past)
        counts = self.catalog.counts()
        self.catalog.close()
        self._index.close()
        self._loader.close(optimise)
        return self._loader.growth, counts

    def _put(self, subject: str, lines: list[str]) -> None:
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
