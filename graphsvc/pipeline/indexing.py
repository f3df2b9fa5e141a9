"""Keeps a draft's search index and its directory of nodes in step with what is written."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping

from graphsvc.describing.enrichment import ENRICHMENT, enrichment_id
from graphsvc.describing.works import Deposit, main_deposit
from graphsvc.mapping.item import Item
from graphsvc.mapping.values.names import PARTICLES
from graphsvc.mapping.values.text import folded
from graphsvc.oai.offer import unpacked
from graphsvc.rdf.iris import path_of
from graphsvc.rdf.kinds import KINDS
from graphsvc.rdf.turtle import Node, text_of_term
from graphsvc.search.entries import SearchEntry, entry_of_work, jel_levels, search_entry
from graphsvc.search.index import ANY_JEL
from graphsvc.snapshot.draft import Draft

_LINKS = {"gs:work", *(path[0] for kind in KINDS.values() if kind.listed_at for path in kind.paths)}
_LINK = re.compile(rf"^(?:{'|'.join(_LINKS)}) <(.*)>$", re.M)
_SUGGESTED = re.compile(r"^gs:suggestedSubject <subject/jel-(\w+)>$", re.M)
_INDEXED = tuple(f"<{kind.name}/" for kind in KINDS.values() if kind.listed_at)
_LABELS = ("dcterms:title", "foaf:name", "skos:prefLabel", "rdfs:label")
_IDENTIFIERS = (
    "gs:dai",
    "gs:repecShortId",
    "owl:sameAs",
    "bibo:issn",
    "bibo:isbn",
    "gs:repecHandle",
)
# "van Os" stands under O.
_LEADING = re.compile(rf"^(?:(?:{'|'.join(filter(str.isalpha, PARTICLES))}) )+(?=.)")


class Indexer:
    """`texts_of` gives the full texts of an item's open files, by address."""

    def __init__(self, draft: Draft, texts_of: Callable[[Item], dict[str, str]]) -> None:
        self._draft, self._index, self._texts_of = draft, draft.search_index, texts_of
        self._catalog = draft.catalog

    def add_item(
        self, id: str, entry: SearchEntry, body: str, texts: Mapping[str, str], is_alone: bool
    ) -> None:
        """Index an item whose enrichment has been written."""
        self._index.add_item(
            id, self._with_suggestions(id, entry), _LINK.findall(body), texts, is_alone
        )

    def redo_item(self, id: str, item: Item) -> None:
        """Index again an item that the catalog has, and its work."""
        deposits = self._catalog.works.beside(id)
        (own,) = (deposit for deposit in deposits if deposit.item == id)
        self._index.remove(id)
        entry = search_entry(item, own.institutions.split())
        self.add_item(id, entry, self._body(id), self._texts_of(item), is_alone=len(deposits) == 1)
        if len(deposits) > 1:
            self.put_work(own.work, deposits)

    def put_work(self, id: str, deposits: list[Deposit]) -> None:
        """A work with several deposits gets a document of its own, so that it counts once."""
        if self._draft.is_patch:
            self._index.remove(f"work/{id}")
        if len(deposits) > 1:
            main = main_deposit(deposits)
            deposits = sorted(deposits, key=lambda deposit: (deposit is not main, deposit))
            items = [unpacked(self._catalog.offers.get(deposit.item)).item for deposit in deposits]
            first, *others = (
                self._with_suggestions(
                    deposit.item, search_entry(item, deposit.institutions.split())
                )
                for deposit, item in zip(deposits, items, strict=True)
            )
            links = {link for d in deposits for link in _LINK.findall(self._body(d.item))}
            texts = {url: text for item in items for url, text in self._texts_of(item).items()}
            self._index.add_work(
                f"work/{id}", main.item, entry_of_work(first, others), links, texts
            )

    def _body(self, item: str) -> str:
        return self._catalog.descriptions.body(item, f"<item/{item}>")

    def _with_suggestions(self, item: str, entry: SearchEntry) -> SearchEntry:
        body = self._catalog.descriptions.body(enrichment_id(item), f"<item/{item}{ENRICHMENT}>")
        codes = jel_levels([*entry.fields["jel"], *_SUGGESTED.findall(body)])
        return entry._replace(fields=entry.fields | {ANY_JEL: codes})

    def put_nodes(self, nodes: Iterable[tuple[Node, int]]) -> None:
        """Index shared nodes, each given with the number of items that lead to it."""
        found = [
            (path, body, items)
            for (subject, body), items in nodes
            if subject.startswith(_INDEXED) and (path := path_of(subject))
        ]
        if self._draft.is_patch:
            self._draft.catalog.directory.remove(path for path, _, _ in found)
            for path, _, _ in found:
                self._index.remove_node(path)
        self._draft.catalog.directory.add(self._listed(*node) for node in found if node[1])

    def _listed(self, path: str, body: str, items: int) -> tuple[str, str, str]:
        """Index a node's names, unless it is a keyword. Returns its row in the directory."""
        said: dict[str, list[str]] = defaultdict(list)
        for line in sorted(body.split("\n"), key=lambda line: not line.endswith("@en")):
            name, _, term = line.partition(" ")
            said[name].append(text_of_term(term) or term.strip("<>"))
        labels = next(filter(None, map(said.get, _LABELS)), [path])
        if said["skos:notation"] or not path.startswith("subject/"):
            names = [*labels, *said["dcterms:alternative"], *said["skos:notation"]]
            self._index.add_node(
                path, names, [id for name in _IDENTIFIERS for id in said[name]], items
            )
        if family := said["foaf:familyName"]:
            key = (
                f"{_LEADING.sub('', folded(family[0]))}  {folded(' '.join(said['foaf:givenName']))}"
            )
        else:
            key = folded(labels[0]).removeprefix("the ")
        return path, labels[0] * (len(labels) == 1), key
