"""A query's BASE, PREFIX and FROM clauses."""

import re
from collections.abc import Mapping

from pyoxigraph import Literal, NamedNode, RdfFormat, parse
from tree_sitter import Node

from graphsvc.rdf.prefixes import RDF_PREFIXES
from graphsvc.sparql.algebra import Constant, Untranslatable
from graphsvc.sparql.syntax import Syntax, parts
from graphsvc.tables.terms import XSD

RDF = RDF_PREFIXES["rdf"]


class Prologue:
    """Reads the query's IRIs and literals. An invalid one raises ValueError."""

    def __init__(self, syntax: Syntax, base_url: str, prefixes: Mapping[str, str]) -> None:
        self._syntax, self.base, self._prefixes = syntax, base_url, dict(prefixes)
        for prologue in parts(syntax.root, "prologue"):
            for declaration in parts(prologue, "base_declaration", "prefix_declaration"):
                *prefix, iri = parts(declaration)
                if prefix:
                    self._prefixes[syntax.text(prefix[0])[:-1]] = self.iri(iri).value
                else:
                    self.base = self.iri(iri).value

    def iri(self, node: Node) -> NamedNode:
        text = self._syntax.text(node)
        if node.type == "a":
            return NamedNode(f"{RDF}type")
        if node.type == "prefixed_name":
            prefix, _, local = text.partition(":")
            if prefix not in self._prefixes:
                raise ValueError(f"the prefix {prefix}: is not declared")
            return NamedNode(self._prefixes[prefix] + local.replace("\\", ""))
        if node.type != "iri_reference":
            raise Untranslatable("syntax that the compiler does not know")
        try:
            return NamedNode(text[1:-1])
        except ValueError:  # it is relative, or has an escape
            return NamedNode(self._value(text))

    def constant(self, node: Node) -> Constant:
        text = self._syntax.text(node)
        match node.type:
            case "integer" | "decimal" | "double" | "boolean_literal":
                datatype = NamedNode(XSD + node.type.removesuffix("_literal"))
                return Literal(text.lower(), datatype=datatype)
            case "rdf_literal":
                string, *rest = parts(node)
                if rest and rest[0].type == "lang_tag":
                    return Literal(self.string(string), language=self._syntax.text(rest[0])[1:])
                return Literal(self.string(string), datatype=self.iri(rest[0]) if rest else None)
        return self.iri(node)

    def string(self, node: Node) -> str:
        return self._value(self._syntax.text(node))

    def _value(self, token: str) -> str:
        """Decode a string or IRI token with the Turtle parser, as its syntax is SPARQL's."""
        try:
            [quad] = parse(f"<s> <p> {token} .", RdfFormat.TURTLE, base_iri=self.base)
        except SyntaxError as error:
            raise ValueError(error) from None
        return str(quad.object.value)


def dataset_clauses(syntax: Syntax) -> list[Node]:
    """The FROM clauses, which are found even if the rest of the query does not parse."""
    return [clause for form in parts(syntax.root) for clause in parts(form, "dataset_clause")]


def without_own_dataset(query: str, base_url: str, prefixes: Mapping[str, str]) -> str:
    """Blank out every FROM clause if one names the base URL, as no other graph has any data."""
    if "from" not in query.lower():
        return query
    syntax = Syntax(query)
    clauses, source = dataset_clauses(syntax), bytearray(syntax.source)
    defaults = (graph for clause in clauses for graph in parts(clause, "default_graph_clause"))
    try:
        prologue = Prologue(syntax, base_url, prefixes)
        iris = [prologue.iri(iri).value for graph in defaults for iri in parts(graph)]
    except (ValueError, Untranslatable):
        return query
    if not any(is_own_graph(iri, base_url) for iri in iris):
        return query
    for clause in clauses:
        span = slice(clause.start_byte, clause.end_byte)
        source[span] = re.sub(rb"[^\n]", b" ", source[span])
    return source.decode()


def is_own_graph(iri: str, base_url: str) -> bool:
    return base_url in (iri, f"{iri}/")
