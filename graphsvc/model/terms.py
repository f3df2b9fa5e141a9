"""Converts between our statements and Oxigraph's terms."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

from pyoxigraph import Literal, NamedNode, Quad, Triple

from graphsvc.model.iris import graph_prefixes
from graphsvc.model.prefixes import short_name
from graphsvc.model.statements import LINK, NAME, Node, Statement, is_ours, link, literal

RdfTerm = NamedNode | Literal


class Terms:
    """The terms of the graph that has this base URL."""

    def __init__(self, base_url: str) -> None:
        self.base_url, self._prefixes = base_url, graph_prefixes(base_url)
        self.named = lru_cache(1024)(self._named)
        self.name_of = lru_cache(1024)(self._name_of)

    def node(self, node: str) -> NamedNode:
        return NamedNode(self.base_url + node if is_ours(node) else node)

    def object_of(self, statement: Statement) -> RdfTerm:
        value, type = statement.value, statement.type
        if type == LINK:
            return self.node(value)
        if type == NAME:
            return self.named(value)
        if not type or statement.language:
            return Literal(value, language=statement.language or None)
        return Literal(value, datatype=self.named(type))

    def triples(self, nodes: Iterable[Node]) -> Iterator[Triple]:
        for node, statements in nodes:
            subject = self.node(node)
            for statement in statements:
                yield Triple(subject, self.named(statement.predicate), self.object_of(statement))

    def statement_in(self, quad: Quad) -> Statement:
        predicate, term = self.name_of(quad.predicate), quad.object
        if not isinstance(term, Literal):
            return link(predicate, str(term).strip("<>"))
        if term.language or (datatype := self.name_of(term.datatype)) == "xsd:string":
            return literal(predicate, term.value, term.language or "")
        return Statement(predicate, term.value, datatype)

    def _named(self, name: str) -> NamedNode:
        if name.startswith("<"):
            return NamedNode(name[1:-1])
        prefix, _, local = name.partition(":")
        return NamedNode(self._prefixes[prefix] + local)

    def _name_of(self, term: NamedNode) -> str:
        return short_name(term.value, self._prefixes)


terms_of = lru_cache(maxsize=8)(Terms)
