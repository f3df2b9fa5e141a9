"""Every minted IRI: a 303 to the description in the format asked for."""

from flask import Blueprint, Response, abort, request
from pyoxigraph import Literal, NamedNode, Triple

from graphsvc.graph import ontology
from graphsvc.graph.iris import KINDS
from graphsvc.graph.neighbourhood import MOST_INCOMING, Neighbourhood
from graphsvc.sparql.formats import GRAPH_FORMATS, Format
from graphsvc.web import pages
from graphsvc.web.atom import atom_entry
from graphsvc.web.context import base_url, local, site, snapshot
from graphsvc.web.negotiation import ATOM, HTML, choose
from graphsvc.web.ore import MAP_FORMATS, ResourceMap
from graphsvc.web.rdf import rdf_response

routes = Blueprint("resources", __name__)

_FORMATS = (*GRAPH_FORMATS, HTML)
_ITEM_FORMATS = (*MAP_FORMATS, HTML)


@routes.get(f"/<any({', '.join(KINDS)}):kind>/<name>")
def node(kind: str, name: str) -> Response:
    id, dot, extension = name.partition(".")
    path = f"{kind}/{id}"
    found = snapshot().find(path)
    if found is None:
        abort(404, "Nothing has this address.")
    if not found:
        abort(410, "This is no longer in the graph: what it came from was changed or deleted.")
    if found != path:  # not permanently: a merge can be undone
        return _redirect(base_url() + found + dot + extension, 302)
    graph, subject = Neighbourhood(snapshot().store, base_url()), NamedNode(base_url() + path)
    offered = _ITEM_FORMATS if kind == "item" else _FORMATS
    if not dot:
        return _redirect(f"{subject.value}.{choose(offered).extension}")
    if kind == "item" and extension == "xml":
        return _source_record(id)
    format = _by_extension(extension, offered)
    triples = graph.around(subject)
    if kind != "item":
        triples += _links_to(graph, subject, NamedNode(f"{subject.value}.{extension}"))
    if format is HTML:
        return pages.show_node(subject, triples, offered[:-1])
    if kind != "item":
        return rdf_response(triples, format)
    resource_map = ResourceMap(
        graph,
        subject,
        triples,
        NamedNode(base_url()),
        site().settings.name,
        snapshot().first_seen(id),
    )
    if format is ATOM:
        return Response(atom_entry(resource_map), mimetype=ATOM.media_type)
    return rdf_response(resource_map.triples(format), format)


@routes.get("/scholar/<path:node_id>")
def scholar(node_id: str) -> Response:
    graph = Neighbourhood(snapshot().store, base_url())
    quads = snapshot().store.quads_for_pattern(None, graph.term("gs:scholarId"), Literal(node_id))
    authors = sorted(quad.subject.value for quad in quads if isinstance(quad.subject, NamedNode))
    if not authors:
        abort(404, "No registered scholar has this name.")
    if len(authors) > 1:  # a node ID is unique in its Admin file only
        return Response(
            "".join(f"{author}\r\n" for author in authors), 300, mimetype="text/uri-list"
        )
    return _redirect(authors[0])


@routes.get("/ontology")
@routes.get("/ontology.<extension>")
def terms(extension: str | None = None) -> Response:
    """Its terms have hash IRIs, so the document is served where it is asked for."""
    format = choose(_FORMATS) if extension is None else _by_extension(extension, _FORMATS)
    triples = ontology.terms(base_url())
    response = pages.show_ontology(triples) if format is HTML else rdf_response(triples, format)
    response.vary.add("Accept")
    return response


def _links_to(graph: Neighbourhood, subject: NamedNode, document: NamedNode) -> list[Triple]:
    triples, complete = graph.incoming(subject)
    triples.append(Triple(document, graph.term("foaf:primaryTopic"), subject))
    if not complete:
        note = f"Only {MOST_INCOMING:,} links to this node are listed; /sparql has them all."
        triples.append(Triple(document, graph.term("rdfs:comment"), Literal(note, language="en")))
    return triples


def _by_extension(extension: str, offered: tuple[Format, ...]) -> Format:
    for format in offered:
        if format.extension == extension:
            return format
    abort(404, f"The formats are {', '.join(format.extension for format in offered)}.")


def _redirect(address: str, status: int = 303) -> Response:
    target = local(address)
    headers = {"Location": target, "Vary": "Accept"}
    return Response(f"See {request.host_url.rstrip('/')}{target}\n", status, headers, "text/plain")


def _source_record(id: str) -> Response:
    """A third party wrote it, so a browser must not run anything in it."""
    headers = {"Content-Security-Policy": "sandbox; default-src 'none'; style-src 'unsafe-inline'"}
    return Response(snapshot().record(id), 200, headers, "application/xml")
