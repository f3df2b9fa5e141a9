"""The one way to read a node's statements, and what links to it.

Statements come from the catalog, which keeps a node's together. The store looks up each term
separately, and is asked only for links to a node and for nodes that the catalog does not keep.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, takewhile
from typing import Protocol

from pyoxigraph import DefaultGraph, Literal, NamedNode, Quad, Store

from graphsvc.model.iris import id_of, is_reserved
from graphsvc.model.kinds import LABELS
from graphsvc.model.statements import TYPE, Statement
from graphsvc.model.terms import terms_of
from graphsvc.store.catalog.node_reader import NodeReader
from graphsvc.store.catalog.reader import CatalogReader
from graphsvc.system.deadline import check_deadline

Term = NamedNode | Literal
_GRAPH = DefaultGraph()  # naming the default graph avoids a search of the named graphs


class Readable(Protocol):
    """A snapshot, or a draft of one."""

    @property
    def store(self) -> Store: ...
    @property
    def catalog(self) -> CatalogReader: ...
    @property
    def base_url(self) -> str: ...


class View:
    """Properties are given by prefixed name. It prefers values in `languages`, and then English.

    It keeps all that it reads, so make a new one for each page or item.
    """

    def __init__(self, graph: Readable, languages: Sequence[str] = ()) -> None:
        self._graph, self.base_url, self._terms = graph, graph.base_url, terms_of(graph.base_url)
        self._languages = [tag.lower().partition("-")[0] for tag in (*languages, "en")]
        self._properties: dict[NamedNode, dict[str, list[Statement]]] = {}
        self._values: dict[tuple[NamedNode, str], list[Term]] = {}

    @property
    def nodes(self) -> NodeReader:
        return self._graph.catalog.nodes

    def node(self, path: str) -> NamedNode:
        return self._terms.node(path)

    def id(self, node: Term) -> str:
        return id_of(node.value)

    def term(self, prefixed: str) -> NamedNode:
        return self._terms.named(prefixed)

    def prefixed(self, node: NamedNode) -> str:
        return self._terms.name_of(node).strip("<>")

    def properties(self, node: NamedNode) -> dict[str, list[Statement]]:
        """A node's statements, by property."""
        if (found := self._properties.get(node)) is None:
            check_deadline()
            found, iri = self._properties.setdefault(node, {}), node.value
            path = iri.removeprefix(self.base_url) if is_reserved(iri, self.base_url) else iri
            for statement in self.nodes.statements(path) or map(
                self._terms.statement_in, self.quads(node)
            ):
                found.setdefault(statement.predicate, []).append(statement)
        return found

    def all(self, node: Term | None, name: str) -> list[Term]:
        if not isinstance(node, NamedNode):
            return []
        if (terms := self._values.get((node, name))) is None:
            terms = list(map(self._terms.object_of, self.properties(node).get(name, ())))
            self._values[node, name] = terms = sorted(terms, key=str) if terms[1:] else terms
        return terms

    def sources(self, node: Term, name: str) -> list[NamedNode]:
        """The subjects that have `node` as a value of the property `name`."""
        subjects = (quad.subject for quad in self.quads(name=name, target=node))
        return [subject for subject in subjects if isinstance(subject, NamedNode)]

    def quads(
        self, subject: NamedNode | None = None, name: str = "", target: Term | None = None
    ) -> Iterator[Quad]:
        """The triples that have this subject, property and object, as far as those are given."""
        check_deadline()
        predicate = self.term(name) if name else None
        return self._graph.store.quads_for_pattern(subject, predicate, target, _GRAPH)

    def is_used(self, name: str) -> bool:
        return next(self.quads(name=name), None) is not None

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
        properties = self.properties(node) if isinstance(node, NamedNode) else {}
        return next(filter(properties.__contains__, LABELS), "")

    def label(self, node: Term | None) -> str:
        found = self.heading(node) if node else Literal("")
        return self.prefixed(found) if isinstance(found, NamedNode) else found.value

    def by_label(self, nodes: Iterable[Term]) -> list[Term]:
        return sorted(nodes, key=lambda node: (self.label(node).casefold(), node.value))

    def is_a(self, node: Term, rdf_class: str) -> bool:
        return self.term(rdf_class) in self.all(node, TYPE)

    def signatures(self, item: Term) -> list[Term]:
        return sorted(self.all(item, "gs:signature"), key=self._position)

    def signatures_as(self, item: Term, role: str) -> list[Term]:
        """An item's signatures whose agent has this role, a property such as `dcterms:creator`."""
        agents = set(self.all(item, role))
        return [s for s in self.signatures(item) if self.one(s, "gs:agent") in agents]

    def authors(self, work: Term) -> list[Term]:
        """In the order of its main item, followed by those whom only other deposits name."""
        main = self.one(work, "gs:mainItem")
        signed = [self.one(one, "gs:agent") for one in self.signatures(main)] if main else []
        places = {agent: place for place, agent in reversed([*enumerate(signed)])}
        found = self.by_label(self.all(work, "schema:author"))
        return sorted(found, key=lambda author: places.get(author, len(signed)))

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
