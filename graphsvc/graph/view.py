"""Reads the graph by node and prefixed property name, for code that writes documents."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import count, takewhile
from typing import cast

from pyoxigraph import DefaultGraph, Literal, NamedNode, Store

from graphsvc.deadline import check_deadline
from graphsvc.rdf.iris import graph_prefixes, id_of
from graphsvc.rdf.prefixes import short_name

Term = NamedNode | Literal
_GRAPH = DefaultGraph()  # naming the default graph avoids a search of the named graphs
LABELS = ("dcterms:title", "foaf:name", "skos:prefLabel", "gs:printedName", "rdfs:label")


@lru_cache(maxsize=1024)
def _term(base_url: str, prefixed: str) -> NamedNode:
    prefix, _, local = prefixed.partition(":")
    return NamedNode(graph_prefixes(base_url)[prefix] + local)


class View:
    """A caching reader of a store. It prefers values in `languages`, and then in English."""

    def __init__(self, store: Store, base_url: str, languages: Sequence[str] = ()) -> None:
        self._store, self.base_url = store, base_url
        self._prefixes = graph_prefixes(base_url)
        self._languages = [tag.lower().partition("-")[0] for tag in (*languages, "en")]
        self._read: dict[tuple[Term, str], list[Term]] = {}

    def node(self, path: str) -> NamedNode:
        return NamedNode(self.base_url + path)

    def id(self, node: Term) -> str:
        return id_of(node.value)

    def term(self, prefixed: str) -> NamedNode:
        return _term(self.base_url, prefixed)

    def prefixed(self, node: NamedNode) -> str:
        return short_name(node.value, self._prefixes).strip("<>")

    def all(self, node: Term | None, name: str) -> list[Term]:
        if not isinstance(node, NamedNode):
            return []
        if (terms := self._read.get((node, name))) is None:
            check_deadline()
            quads = self._store.quads_for_pattern(node, self.term(name), None, _GRAPH)
            terms = self._read[node, name] = cast("list[Term]", [quad.object for quad in quads])
            if len(terms) > 1:
                terms.sort(key=str)
        return terms

    def sources(self, node: Term, name: str) -> list[NamedNode]:
        """The subjects that have `node` as a value of the property `name`."""
        check_deadline()
        quads = self._store.quads_for_pattern(None, self.term(name), node, _GRAPH)
        return [quad.subject for quad in quads if isinstance(quad.subject, NamedNode)]

    def is_used(self, name: str) -> bool:
        return (
            next(self._store.quads_for_pattern(None, self.term(name), None, _GRAPH), None)
            is not None
        )

    def one(self, node: Term | None, name: str) -> Term | None:
        values = self.all(node, name)
        return min(values, key=self._language_rank) if len(values) > 1 else next(iter(values), None)

    def text(self, node: Term | None, name: str) -> str:
        value = self.one(node, name)
        return value.value if value else ""

    def texts(self, node: Term | None, name: str) -> list[str]:
        return [value.value for value in self.all(node, name)]

    def heading(self, node: Term) -> Term:
        """A node's title, name or label, with its language. Without one, the node itself."""
        return self.one(node, self.heading_property(node) or LABELS[0]) or node

    def heading_property(self, node: Term) -> str:
        return next((name for name in LABELS if self.all(node, name)), "")

    def label(self, node: Term | None) -> str:
        found = self.heading(node) if node else Literal("")
        return self.prefixed(found) if isinstance(found, NamedNode) else found.value

    def by_label(self, nodes: Iterable[Term]) -> list[Term]:
        return sorted(nodes, key=lambda node: (self.label(node).casefold(), node.value))

    def is_a(self, node: Term, rdf_class: str) -> bool:
        return self.term(rdf_class) in self.all(node, "rdf:type")

    def signatures(self, item: Term) -> list[Term]:
        return sorted(self.all(item, "gs:signature"), key=self._position)

    def signatures_as(self, item: Term, role: str) -> list[Term]:
        """An item's signatures whose agent has this role, a property such as `dcterms:creator`."""
        agents = set(self.all(item, role))
        return [s for s in self.signatures(item) if self.one(s, "gs:agent") in agents]

    def files(self, item: Term) -> list[Term]:
        proxies = (NamedNode(f"{item.value}#file-{position}") for position in count(1))
        found = takewhile(bool, (self.all(proxy, "ore:proxyFor") for proxy in proxies))
        return [file for files in found for file in files]

    def _position(self, node: Term) -> int:
        return int(self.text(node, "gs:position"))

    def _language_rank(self, value: Term) -> int:
        if isinstance(value, Literal):
            tags = [value.language or ""]
        else:  # a home page or a logo states its own language
            tags = self.texts(value, "dcterms:language")
        spoken = {tag.partition("-")[0] for tag in tags}
        return next((n for n, tag in enumerate(self._languages) if tag in spoken), 99)
