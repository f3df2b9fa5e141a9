"""Keeps a draft's search index and its directory of nodes in step with what is written."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping

from graphsvc.derive.describing.deposits import Deposit
from graphsvc.derive.describing.enrichment import ENRICHMENT, enrichment_id
from graphsvc.derive.describing.works import Work
from graphsvc.derive.mapping.values.names import PARTICLES
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.kinds import KINDS, LABELS
from graphsvc.model.statements import Node, Statement
from graphsvc.store.search.entries import SearchEntry, entry_of_work, jel_levels, search_entry
from graphsvc.store.search.index import ANY_JEL
from graphsvc.store.snapshot.draft import Draft

_LINKS = {
    "gs:work",
    *(path[0] for kind in KINDS.values() if kind.is_indexed for path in kind.paths),
}
_INDEXED = tuple(f"{kind.name}/" for kind in KINDS.values() if kind.is_indexed)
_OTHER_NAMES = "dcterms:alternative", "skos:altLabel", "skos:notation"
_IDENTIFIERS = "gs:dai", "gs:repecShortId", "owl:sameAs", "bibo:issn", "bibo:isbn", "gs:repecHandle"
# "van Os" stands under O.
_LEADING = re.compile(rf"^(?:(?:{'|'.join(filter(str.isalpha, PARTICLES))}) )+(?=.)")


class Indexer:
    """`texts` gives the full texts of files, by address."""

    def __init__(self, draft: Draft, texts: Callable[[Iterable[str]], dict[str, str]]) -> None:
        self._draft, self._index, self._texts = draft, draft.search_index, texts
        self._catalog = draft.catalog

    def add_item(
        self,
        deposit: Deposit,
        entry: SearchEntry,
        statements: Iterable[Statement],
        texts: Mapping[str, str],
        is_only_deposit: bool,
        is_enriched: bool,
    ) -> None:
        """Index an item, after its enrichment has been written."""
        id = deposit.item
        entry = _with_codes(entry, self._suggested(id) if is_enriched else [])
        self._index.add_item(id, entry, _links(statements, deposit), texts, is_only_deposit)

    def redo_item(self, id: str) -> None:
        """Index again an item that the catalog has, and its work."""
        work = self._draft.reader.works.of_item(id)
        (own,) = (deposit for deposit in work.deposits if deposit.item == id)
        self._index.remove(id)
        self._index.add_item(id, *self._read(own), is_alone=len(work.deposits) == 1)
        self.put_work(work.id, work)

    def put_work(self, id: str, work: Work | None) -> None:
        """A work with several deposits gets a document of its own, so that it counts once."""
        if self._draft.is_patch:
            self._index.remove(f"work/{id}")
        if work and len(work.deposits) > 1:
            entries, links, texts = zip(*map(self._read, work.deposits), strict=True)
            all_texts = {url: text for own in texts for url, text in own.items()}
            entry = entry_of_work(work, entries)
            self._index.add_work(
                f"work/{id}", work.main.item, entry, set().union(*links), all_texts
            )

    def _read(self, deposit: Deposit) -> tuple[SearchEntry, list[str], dict[str, str]]:
        """The entry, the links and the full texts of an item in the catalog."""
        found = self._draft.reader.items.described(id := deposit.item)
        assert found is not None
        placed, description = found
        entry = _with_codes(
            search_entry(placed.completed().with_series(), deposit), self._suggested(id)
        )
        return entry, _links(description.own[f"item/{id}"], deposit), self._texts(placed.open_files)

    def _suggested(self, id: str) -> list[str]:
        about = self._catalog.descriptions.statements(enrichment_id(id), f"item/{id}{ENRICHMENT}")
        return [s.value.rpartition("-")[2] for s in about if s.predicate == "gs:suggestedSubject"]

    def put_nodes(self, nodes: Iterable[tuple[Node, int]]) -> None:
        """Index shared nodes, each given with the number of items that lead to it."""
        found = [(*node, items) for node, items in nodes if node[0].startswith(_INDEXED)]
        if self._draft.is_patch:
            self._catalog.directory.remove(path for path, _, _ in found)
            for path, _, _ in found:
                self._index.remove_node(path)
        self._catalog.directory.add(self._listed(*node) for node in found if node[1])

    def _listed(
        self, path: str, statements: Collection[Statement], items: int
    ) -> tuple[str, str, str]:
        """Index a node's names, unless it is a keyword. Returns its row in the directory."""
        said: dict[str, list[str]] = defaultdict(list)
        for statement in sorted(statements, key=lambda statement: statement.type != "@en"):
            said[statement.predicate].append(statement.value)
        labels = next(filter(None, map(said.get, LABELS)), [path])
        given = folded(" ".join(said["foaf:givenName"]))
        if said["skos:notation"] or not path.startswith("subject/"):
            names = [*labels, *(name for other in _OTHER_NAMES for name in said[other])]
            identifiers = [id for name in _IDENTIFIERS for id in said[name]]
            self._index.add_node(path, names, given, identifiers, items)
        if family := said["foaf:familyName"]:
            key = f"{_LEADING.sub('', folded(family[0]))}  {given}"
        elif path.startswith("subject/jel-"):
            key = folded(said["skos:notation"][0])
        else:
            key = folded(labels[0]).removeprefix("the ")
        return path, labels[0] if len(labels) == 1 else "", key


def _links(statements: Iterable[Statement], deposit: Deposit) -> list[str]:
    own = [statement.value for statement in statements if statement.predicate in _LINKS]
    work = Work([deposit])
    return [
        *own,
        *(f"series/{id}" for added in deposit.additions for id in added.venues),
        *(
            p
            for p in (*deposit.organisations, *sorted(work.funders))
            if p.startswith("organisation/")
        ),
    ]


def _with_codes(entry: SearchEntry, suggested: list[str]) -> SearchEntry:
    stated = entry.fields["jel"]
    codes = jel_levels([*stated, *suggested]) if suggested else stated
    return entry._replace(fields=entry.fields | {ANY_JEL: codes})
