"""Writes descriptions to a draft, keeping its store and its catalog in step."""

from collections.abc import Callable, Collection, Iterable
from itertools import starmap

from graphsvc.archive.records import Stored
from graphsvc.describing.description import Description
from graphsvc.describing.enrichment import enrichment_id
from graphsvc.describing.works import Deposit, describe_pair, describe_work, with_coauthors
from graphsvc.parallel import batches
from graphsvc.pipeline.indexing import Indexer
from graphsvc.rdf.iris import id_of, path_of
from graphsvc.rdf.turtle import Node
from graphsvc.snapshot.draft import Draft

_PATHS_PER_BATCH = 50_000
_NODES_PER_BATCH = 1000


class NodeWriter:
    """Writes nodes to a draft, and calls `on_minted` with the paths of those that it adds."""

    def __init__(
        self, draft: Draft, indexer: Indexer, on_minted: Callable[[Iterable[str]], None]
    ) -> None:
        self._draft, self._catalog, self._on_minted = draft, draft.catalog, on_minted
        self._indexer = indexer
        self._is_live: dict[str, bool] = {}  # by path; not yet written to the catalog

    def add(self, source: str, description: Description, record: Stored | None) -> None:
        """Write a source's own nodes. Its claims wait for `write_shared_nodes`."""
        self._catalog.descriptions.add(source, description, record)
        self._put(description.own.items())

    def remove(self, source: str) -> None:
        if self._draft.is_patch:
            self._draft.search_index.remove(source)
            self._catalog.works.remove(source)
            self._catalog.reference_lists.remove(source)
            self._catalog.offers.remove(source)
            self._catalog.decisions.remove(source)
            self._catalog.history.note([(f"<item/{source}>", "")])
            self._put([(subject, "") for subject in self._catalog.descriptions.remove(source)])
            self.remove_enrichment(source)

    def remove_enrichment(self, item: str) -> None:
        self._put([(node, "") for node in self._catalog.descriptions.remove(enrichment_id(item))])

    def note_items(self, items: Iterable[tuple[str, Description]]) -> None:
        """Record in the history what these items' resource maps say of them and their parts."""
        self._catalog.history.note(
            (f"<item/{id}>", "\n".join(sorted(map("\n".join, description.own.items()))))
            for id, description in items
        )

    def write_shared_nodes(self) -> None:
        """Write the works, authors and other shared nodes that the sources have changed."""
        catalog = self._catalog
        works = starmap(self._work, catalog.works.apply_changes())
        for nodes in batches(works, _NODES_PER_BATCH):
            catalog.history.note(nodes)
            self._put(nodes)
        catalog.descriptions.touch(f"<author/{id}>" for id in catalog.pairs.apply_changes())
        for counted in batches(catalog.descriptions.changed_nodes(), _NODES_PER_BATCH):
            self._indexer.put_nodes(counted)
            nodes = [node for node, _ in counted]
            catalog.history.note(nodes)  # without co-authors, which no resource map has
            self._put(list(starmap(self._with_coauthors, nodes)))
        self._draft.graph.put(starmap(describe_pair, catalog.pairs.changed()))
        self._store_paths()

    def _work(self, id: str, deposits: list[Deposit]) -> Node:
        self._indexer.put_work(id, deposits)
        return f"<work/{id}>", describe_work(deposits, self._catalog.members.other_versions(id))

    def _with_coauthors(self, subject: str, body: str) -> Node:
        if subject.startswith("<author/"):
            body = with_coauthors(body, self._catalog.pairs.coauthors(id_of(subject)))
        return subject, body

    def _put(self, nodes: Collection[Node]) -> None:
        self._draft.graph.put(nodes)
        for subject, body in nodes:
            if path := path_of(subject):
                self._is_live[path] = bool(body)
        if len(self._is_live) >= _PATHS_PER_BATCH:
            self._store_paths()

    def _store_paths(self) -> None:
        live = sorted(path for path, is_live in self._is_live.items() if is_live)
        self._on_minted(live)
        self._catalog.nodes.mark_live(live)
        self._catalog.nodes.mark_gone((path, None) for path in self._is_live.keys() - live)
        self._is_live = {}
