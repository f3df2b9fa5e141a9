"""Resolves the service's IRIs, with a 303 to the description in the requested format."""

from flask import Blueprint, Response, abort, request
from pyoxigraph import Literal, NamedNode, Triple

from graphsvc.export.citations.downloads import CITATION_FORMATS
from graphsvc.model.formats import GRAPH_FORMATS, Format
from graphsvc.model.kinds import KINDS
from graphsvc.store.graph.neighbourhood import MOST_INCOMING, around, incoming, relationships
from graphsvc.store.graph.view import View
from graphsvc.web import downloads, feeds, items, profiles, publication_lists, vocabulary
from graphsvc.web.context import base_url, last_published, local, snapshot
from graphsvc.web.negotiation import ATOM, HTML, choose
from graphsvc.web.rdf import rdf_response, triples_of

routes = Blueprint("resources", __name__)

_FORMATS = (*GRAPH_FORMATS, HTML)
_OF_LISTS = (ATOM, *CITATION_FORMATS, publication_lists.BARE)
# These do not tell a take-down from a deletion, as that would itself say something of a person.
_GONE = {
    "item": "This publication is no longer in the graph. Its repository has deleted it or has left"
    " the service, or it was withdrawn on request.",
    "work": "This work is no longer in the graph. Every repository that held it has deleted it or"
    " has left the service, or it was withdrawn on request.",
    "author": "This person is no longer in the graph. The publications that named them were deleted"
    " or corrected, or their page was withdrawn on request.",
}
_GONE_OTHERWISE = (
    "This {} is no longer in the graph. The records that named it were changed, deleted or"
    " withdrawn."
)


@routes.get(f"/<any({', '.join(KINDS)}):kind>/<name>")
def node(kind: str, name: str) -> Response:
    id, dot, extension = name.partition(".")
    path = f"{kind}/{id}"
    found = snapshot().catalog.find(path)
    if found is None:
        abort(404)
    if not found:
        abort(410, _GONE.get(kind) or _GONE_OTHERWISE.format(kind))
    if found != path:  # not permanently: a merge can be undone
        return _redirect(base_url() + found + dot + extension, 302)
    if not dot:
        chosen = choose(items.NEGOTIATED if kind == "item" else _FORMATS)
        return _redirect(f"{base_url()}{path}.{chosen.extension}")
    if kind == "item":
        return items.represent(id, _by_extension(extension, items.FORMATS))
    response = _represent(path, _by_extension(extension, _FORMATS + _OF_LISTS))
    response.last_modified = last_published()
    return response


def _represent(path: str, format: Format) -> Response:
    if format is HTML:
        return profiles.page(path)
    if format is publication_lists.BARE:
        return publication_lists.bare_page(path)
    if format is ATOM:
        return feeds.feed(path, publication_lists.asked_for(path))
    if format in CITATION_FORMATS:
        listed = [work.id for work in publication_lists.asked_for(path).works]
        return downloads.of_works(listed, format, path.replace("/", "-"))
    graph, subject = View(snapshot()), NamedNode(base_url() + path)
    document = NamedNode(f"{subject.value}.{format.extension}")
    triples = triples_of(around(graph, path)) + relationships(graph, subject)
    return rdf_response(triples + _links_to(graph, subject, document), format)


@routes.get("/scholar/<path:node_id>")
def scholar(node_id: str) -> Response:
    scholars = View(snapshot()).sources(Literal(node_id), "gs:scholarId")
    authors = sorted(scholar.value for scholar in scholars)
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
    """Serve the ontology without a redirect, as its terms have hash IRIs."""
    format = choose(_FORMATS) if extension is None else _by_extension(extension, _FORMATS)
    response = vocabulary.describe(format)
    response.vary.add("Accept")
    return response


def _links_to(graph: View, subject: NamedNode, document: NamedNode) -> list[Triple]:
    triples, complete = incoming(graph, subject)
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
