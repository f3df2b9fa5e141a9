"""The view that pages use, which reads nodes from the catalog rather than from the store.

The catalog keeps a node's statements together. The store looks up each term of each triple
separately, and takes ten times as long.
"""

import re
from collections.abc import Sequence

from pyoxigraph import Literal, NamedNode

from graphsvc.deadline import check_deadline
from graphsvc.graph.view import LABELS, Term, View
from graphsvc.rdf.iris import id_of, is_reserved
from graphsvc.rdf.turtle import text_of_term
from graphsvc.snapshot.snapshot import Snapshot

_ITEM = re.compile(r"item/\w+")
_NOT_IN_THE_CATALOG = ("gs:coauthor", "cito:cites")
_ONLY_IN_THE_STORE = re.compile("#(?:usage-|with-|enrichment)")


class CatalogView(View):
    """A view that caches all that it reads, so make a new one for each page or item."""

    def __init__(self, snapshot: Snapshot, languages: Sequence[str] = ()) -> None:
        super().__init__(snapshot.store, snapshot.manifest.base_url, languages)
        self._catalog = snapshot.catalog
        self._nodes: dict[NamedNode, dict[str, list[str]]] = {}
        self._terms: dict[str, Term] = {}
        self._items: dict[str, dict[str, str]] = {}

    def properties(self, node: NamedNode) -> dict[str, list[str]]:
        """A node's values as Turtle, by property, without co-authors, usage or enrichment."""
        if (terms := self._nodes.get(node)) is None:
            terms = self._nodes[node] = {}
            if not _ONLY_IN_THE_STORE.search(node.value):
                check_deadline()
                for line in self._body(node.value).split("\n"):
                    key, _, term = line.partition(" ")
                    terms.setdefault(key, []).append(term)
                if "a" in terms:
                    terms["rdf:type"] = terms.pop("a")
        return terms

    def all(self, node: Term | None, name: str) -> list[Term]:
        if type(node) is not NamedNode:
            return []
        if name in _NOT_IN_THE_CATALOG or not (properties := self.properties(node)):
            return super().all(node, name)
        terms = properties.get(name, ())
        return (
            sorted(map(self._parsed, terms), key=str) if terms[1:] else [*map(self._parsed, terms)]
        )

    def heading_property(self, node: Term) -> str:
        properties = self.properties(node) if type(node) is NamedNode else {}
        return next(filter(properties.__contains__, LABELS), "")

    def _body(self, iri: str) -> str:
        path = iri.removeprefix(self.base_url) if is_reserved(iri, self.base_url) else iri
        if not (item := _ITEM.match(path)):
            return self._catalog.shared_body(f"<{path}>")
        if item[0] not in self._items:
            self._items[item[0]] = self._catalog.item_bodies(id_of(item[0]))
        return self._items[item[0]].get(f"<{path}>", "")

    def _parsed(self, term: str) -> Term:
        if (found := self._terms.get(term)) is None:
            found = self._terms[term] = self._parse(term)
        return found

    def _parse(self, term: str) -> Term:
        if term[0] == "<":
            return NamedNode(term[1:-1]) if ":" in term else self.node(term[1:-1])
        if (text := text_of_term(term)) is None:
            return self.term(term) if ":" in term else Literal(int(term))
        kind = term.rpartition('"')[2]
        if kind.startswith("^^"):
            return Literal(text, datatype=self.term(kind[2:]))
        return Literal(text, language=kind[1:] or None)
