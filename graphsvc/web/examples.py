"""The named queries in the form that SIB's sparql-examples tools and editors read."""

import re
from collections.abc import Iterator

from flask import Blueprint, Response, abort
from pyoxigraph import Literal, NamedNode, Triple

from graphsvc.model.formats import GRAPH_FORMATS
from graphsvc.model.iris import graph_prefixes
from graphsvc.model.kinds import KINDS
from graphsvc.model.prefixes import RDF_PREFIXES
from graphsvc.query.named import NODE_TYPES, NamedQuery, named_queries
from graphsvc.store.graph.view import View
from graphsvc.web.context import base_url, site, snapshot
from graphsvc.web.negotiation import choose
from graphsvc.web.rdf import rdf_response

routes = Blueprint("examples", __name__)

_PATH = ".well-known/sparql-examples"
_SHACL = "http://www.w3.org/ns/shacl#"
_LITERAL_SAMPLES = {"string": "a", "integer": "2020", "date": "2020-01-01", "iri": "urn:example"}


@routes.get(f"/{_PATH}", strict_slashes=False)
@routes.get(f"/{_PATH}/<name>")
def examples(name: str | None = None) -> Response:
    queries = named_queries(site().settings.data)
    if name is not None and name not in queries:
        abort(404, "There is no such query.")
    triples = [
        t for query in ([queries[name]] if name else queries.values()) for t in _example(query)
    ]
    response = rdf_response([*triples, *_prefixes()], choose(GRAPH_FORMATS))
    response.vary.add("Accept")
    return response


def standalone(query: NamedQuery) -> str:
    """A query's text that runs anywhere: with its prefixes, and samples for required parameters."""
    given = {
        p.name: "any" if p.type in NODE_TYPES else _LITERAL_SAMPLES[p.type]
        for p in query.parameters
        if p.required
    }
    text = query.bind(given, lambda _, kind: _sample(kind)).query
    used = (
        f"PREFIX {p}: <{iri}>\n"
        for p, iri in graph_prefixes(base_url()).items()
        if re.search(rf"\b{p}:", text)
    )
    return f"BASE <{base_url()}>\n{''.join(used)}\n{text}"


def _sample(kind: str) -> str:
    quad = next(View(snapshot()).quads(name=KINDS[kind].example or KINDS[kind].paths[0][-1]), None)
    return (
        quad.object.value
        if quad and isinstance(quad.object, NamedNode)
        else f"{base_url()}{kind}/none"
    )


def _example(query: NamedQuery) -> Iterator[Triple]:
    node, rdf_type = (
        NamedNode(f"{base_url()}{_PATH}/{query.name}"),
        NamedNode(RDF_PREFIXES["rdf"] + "type"),
    )
    found = re.search(r"^\s*(SELECT|ASK|CONSTRUCT)\b", query.text, re.I | re.M)
    form = found[1].lower() if found else "select"
    yield Triple(node, rdf_type, NamedNode(_SHACL + "SPARQLExecutable"))
    yield Triple(node, rdf_type, NamedNode(f"{_SHACL}SPARQL{form.title()}Executable"))
    yield Triple(
        node, NamedNode(RDF_PREFIXES["rdfs"] + "comment"), Literal(query.summary, language="en")
    )
    yield Triple(node, NamedNode(_SHACL + "prefixes"), NamedNode(f"{base_url()}{_PATH}#prefixes"))
    yield Triple(node, NamedNode(_SHACL + form), Literal(standalone(query)))
    yield Triple(node, NamedNode("https://schema.org/target"), NamedNode(f"{base_url()}sparql"))
    for word in query.name.split("-"):
        if len(word) > 2:
            yield Triple(node, NamedNode("https://schema.org/keywords"), Literal(word))


def _prefixes() -> Iterator[Triple]:
    any_uri = NamedNode(RDF_PREFIXES["xsd"] + "anyURI")
    for prefix, iri in graph_prefixes(base_url()).items():
        node = NamedNode(f"{base_url()}{_PATH}#{prefix}")
        yield Triple(
            NamedNode(f"{base_url()}{_PATH}#prefixes"), NamedNode(_SHACL + "declare"), node
        )
        yield Triple(node, NamedNode(_SHACL + "prefix"), Literal(prefix))
        yield Triple(node, NamedNode(_SHACL + "namespace"), Literal(iri, datatype=any_uri))
