"""Writes descriptions to a draft, keeping its store, its catalog and its search index in step."""

from collections.abc import Callable, Collection, Iterable
from itertools import starmap

from graphsvc.archive.decisions import RecordKey
from graphsvc.derive.describing.coauthors import coauthor_links, describe_pair
from graphsvc.derive.describing.description import Description
from graphsvc.derive.describing.enrichment import enrichment_id
from graphsvc.derive.describing.work_statements import describe_work, in_a_map
from graphsvc.derive.describing.works import Work
from graphsvc.model.claims import Claim
from graphsvc.model.iris import has_a_page, id_of
from graphsvc.model.statements import Node
from graphsvc.runs.publishing.citing import Citing, Withheld
from graphsvc.runs.publishing.enriching import Enricher, reference_lists
from graphsvc.runs.publishing.indexing import Indexer
from graphsvc.runs.publishing.preparation import DescribedItem
from graphsvc.store.snapshot.draft import Draft
from graphsvc.system.parallel import batches

_PATHS_PER_BATCH = 50_000
_NODES_PER_BATCH = 1000


class NodeWriter:
    """An owner's own nodes are written at once. Its claims wait for `write_shared_nodes`."""

    def __init__(
        self, draft: Draft, enricher: Enricher, on_minted: Callable[[Iterable[str]], None]
    ) -> None:
        self._draft, self._catalog, self._on_minted = draft, draft.catalog, on_minted
        self._enricher, self._indexer = enricher, Indexer(draft, enricher.texts)
        self.citing = Citing(draft)
        self._is_live: dict[str, bool] = {}  # by path; not yet written to the catalog
        self._removed: set[str] = set()  # most are written again, so the store is told at the end

    def add(self, owner: str, description: Description) -> None:
        """Write the description of anything but an item."""
        self._catalog.descriptions.store(owner, description)
        self._catalog.descriptions.add_claims(description.claims)
        self._put(description.own.items())

    def remove(self, owner: str) -> None:
        self._withdraw(*self._catalog.descriptions.take_out(owner))

    def add_items(self, items: list[DescribedItem]) -> None:
        catalog = self._catalog
        catalog.history.note_digests((f"item/{item.deposit.item}", item.digest) for item in items)
        catalog.headers.add(item.header for item in items)
        catalog.works.add([(item.deposit, item.coverage) for item in items])
        self.citing.add([(item.deposit, item.clues) for item in items])
        catalog.supplements.add(stated for item in items for stated in item.supplements)
        catalog.misfits.add((item.deposit.item, why) for item in items for why in item.misfits)
        catalog.descriptions.add_claims(claim for item in items for claim in item.claims)
        self._put([node for item in items for node in item.own.items()])
        for item in items:
            id, texts = item.deposit.item, self._enricher.texts(item.open_files)
            if lists := reference_lists(texts):
                catalog.reference_lists.add(id, lists)
            if enrichment := self._enricher.describe(id, item.key, texts):
                self.add(enrichment_id(id), enrichment)
            statements, is_only = item.own[f"item/{id}"], item.is_only_deposit
            self._indexer.add_item(
                item.deposit, item.search_entry, statements, texts, is_only, bool(enrichment)
            )

    def remove_item(self, id: str) -> None:
        """Take back all that was written of an item, if it is one. Its stored form stays."""
        if found := self._draft.reader.items.described(id, with_claims=True):
            _, description = found
            self._draft.search_index.remove(id)
            self.citing.remove(self._catalog.works.remove(id))
            self._catalog.reference_lists.remove(id)
            self._catalog.supplements.remove(id)
            self._catalog.misfits.remove(id)
            self._catalog.headers.remove(id)
            self._catalog.history.note([(f"item/{id}", ())])
            self._withdraw(description.own, description.claims)
            self.remove(enrichment_id(id))

    def enrich_again(self, id: str, key: RecordKey) -> None:
        """Write an item's enrichment again, without mapping or linking the item."""
        if placed := self._draft.reader.items.get(id):
            self.remove(enrichment_id(id))
            if found := self._enricher.describe(id, key, self._enricher.texts(placed.open_files)):
                self.add(enrichment_id(id), found)
            self._indexer.redo_item(id)

    def write_shared_nodes(self, withheld: Withheld) -> None:
        """Write the works, authors and other shared nodes that the owners have changed."""
        catalog = self._catalog
        self.citing.mark_citing_works(withheld)
        self._removed.update(catalog.works.former_parts)
        for works in batches(starmap(self._work, catalog.works.apply_changes()), _NODES_PER_BATCH):
            catalog.history.note((path, in_a_map(about)) for (path, about), *_ in works)
            self._put([node for nodes in works for node in nodes])
        self._put([(node, ()) for node in self._removed])
        catalog.descriptions.touch(f"author/{id}" for id in catalog.pairs.apply_changes())
        for counted in batches(catalog.descriptions.changed_nodes(), _NODES_PER_BATCH):
            self._indexer.put_nodes(counted)
            nodes = [node for node, _ in counted]
            catalog.history.note(nodes)  # without co-authors, which no resource map has
            self._put(list(map(self._with_coauthors, nodes)))
        self._draft.graph.put(starmap(describe_pair, catalog.pairs.changed()))
        self._store_paths()

    def _withdraw(self, own: Iterable[str], claims: Iterable[Claim]) -> None:
        self._catalog.descriptions.withdraw_claims(claims)
        self._removed.update(own)

    def _work(self, id: str, work: Work | None) -> list[Node]:
        """A work, followed by its parts."""
        self._indexer.put_work(id, work)
        cited = self.citing.cited_by(id, work)
        if work is None:
            return [(f"work/{id}", ())]
        return list(describe_work(work, self._catalog.members.other_versions(id), cited).items())

    def _with_coauthors(self, node: Node) -> Node:
        path, statements = node
        if not path.startswith("author/"):
            return node
        return path, [*statements, *coauthor_links(self._catalog.pairs.coauthors(id_of(path)))]

    def _put(self, nodes: Collection[Node]) -> None:
        self._draft.graph.put(nodes)
        if self._removed:
            self._removed.difference_update(node for node, _ in nodes)
        self._is_live.update((node, bool(about)) for node, about in nodes if has_a_page(node))
        if len(self._is_live) >= _PATHS_PER_BATCH:
            self._store_paths()

    def _store_paths(self) -> None:
        live = sorted(path for path, is_live in self._is_live.items() if is_live)
        self._on_minted(live)
        self._catalog.nodes.mark_live(live)
        self._catalog.nodes.mark_gone((path, None) for path in self._is_live.keys() - live)
        self._is_live = {}
