"""/ontology: our own terms, and every class and property that the graph uses."""

from collections.abc import Iterator
from typing import NamedTuple

from flask import Response, render_template
from pyoxigraph import BlankNode, Literal, NamedNode, Quad, Store, Triple

from graphsvc.model.formats import GRAPH_FORMATS, Format
from graphsvc.model.iris import graph_prefixes, short_id
from graphsvc.model.prefixes import RDF_PREFIXES, VOID_PREFIXES, short_name
from graphsvc.model.statements import TYPE
from graphsvc.query.census import Terms, count_terms
from graphsvc.query.sparql.algebra import RDF_TYPE
from graphsvc.store.graph import ontology
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.draft import Graph
from graphsvc.store.snapshot.manifest import Manifest
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.web.census import counted
from graphsvc.web.context import base_url, snapshot
from graphsvc.web.negotiation import HTML
from graphsvc.web.rdf import rdf_response

_FUNCTION = NamedNode("http://www.w3.org/ns/sparql-service-description#Function")
_LONGEST_EXAMPLE = 80  # characters of a literal


class Entry(NamedTuple):
    iri: str
    name: str  # as a query would write it
    is_class: bool
    comment: str
    uses: int | None  # of nodes or triples; None if they could not be counted
    example: Triple | None


def entries() -> list[Entry]:
    """Every term of the ontology and of the graph, in the order of their names."""
    own, used = _ontology(), counted(count_terms)
    prefixes, found = graph_prefixes(base_url()), []
    for is_class, counts in zip((True, False), used or Terms({}, {}), strict=True):
        types = ["owl:Class"] if is_class else ["owl:ObjectProperty", "owl:DatatypeProperty"]
        defined = {term.value for one in types for term in own.sources(own.term(one), "rdf:type")}
        for iri in {*defined, *counts}:
            comment = own.text(NamedNode(iri), "rdfs:comment")
            count = counts.get(iri, 0) if used else None
            example = _example(NamedNode(iri), is_class) if count else None
            found.append(Entry(iri, short_name(iri, prefixes), is_class, comment, count, example))
    return sorted(found, key=lambda entry: entry.name.lower())


def describe(format: Format) -> Response:
    if format is not HTML:
        triples = [*ontology.terms(base_url()), *(t for one in entries() for t in _usage(one))]
        return rdf_response(triples, format, VOID_PREFIXES)
    own = _ontology()
    page = render_template(
        "ontology.html",
        node=own.node("ontology"),
        terms=own,
        entries=entries(),
        functions=sorted(own.sources(_FUNCTION, "rdf:type"), key=str),
        in_turtle=_in_turtle,
        formats=GRAPH_FORMATS,
    )
    return Response(page)


def _ontology() -> View:
    store = Store()
    store.extend(Quad(*triple) for triple in ontology.terms(base_url()))
    return View(Graph(store, Snapshot(Manifest(base_url())).catalog, base_url()))


def _example(term: NamedNode, is_class: bool) -> Triple:
    view = View(snapshot())
    return next(
        view.quads(name=TYPE, target=term) if is_class else view.quads(name=str(term))
    ).triple


def _in_turtle(term: NamedNode | Literal) -> str:
    """A term as a query would write it, with a long text cut short."""
    if term == RDF_TYPE:
        return "a"
    prefixes = graph_prefixes(base_url())
    if isinstance(term, NamedNode):
        return short_name(term.value, prefixes).replace(f"<{base_url()}", "<")
    is_long = len(term.value) > _LONGEST_EXAMPLE
    text = Literal(f"{term.value[:_LONGEST_EXAMPLE]}…" if is_long else term.value)
    match short_name(term.datatype.value, prefixes):
        case "xsd:integer" | "xsd:boolean":
            return term.value
        case "xsd:string":
            return str(text)
        case "rdf:langString":
            return f"{text}@{term.language}"
        case datatype:
            return f"{text}^^{datatype}"


def _usage(entry: Entry) -> Iterator[Triple]:
    """The term's count, as a partition in VoID, and its example."""
    if entry.example is None:
        return
    term, void = NamedNode(entry.iri), VOID_PREFIXES["void"]
    link, measure = ("class", "entities") if entry.is_class else ("property", "triples")
    partition = BlankNode(f"p{short_id(entry.iri)}")
    example = Literal(" ".join(map(_in_turtle, entry.example)))
    yield Triple(term, NamedNode(f"{RDF_PREFIXES['skos']}example"), example)
    yield Triple(partition, NamedNode(void + link), term)
    yield Triple(partition, NamedNode(void + measure), Literal(entry.uses or 0))
    yield Triple(partition, NamedNode(f"{void}exampleResource"), entry.example.subject)
