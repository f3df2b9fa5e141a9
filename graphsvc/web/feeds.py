"""An Atom feed of the works most recently added to a node's list."""

from flask import Response
from lxml import etree
from lxml.builder import ElementMaker

from graphsvc.read.parsing import Element
from graphsvc.store.graph.listing import Entry
from graphsvc.web.context import reachable, site, snapshot, view
from graphsvc.web.negotiation import ATOM

_ENTRIES, _AUTHORS = 50, 20
_NAMESPACE = "http://www.w3.org/2005/Atom"
e = ElementMaker(namespace=_NAMESPACE, nsmap={None: _NAMESPACE})


def feed(path: str, works: list[Entry]) -> Response:
    node, name = view().node(path), site().settings.name
    latest = snapshot().catalog.maps.newest((work.shown.item for work in works), _ENTRIES)
    root = e.feed(
        e.id(f"{node.value}.atom"),
        e.title(f"{view().label(node)} · {name}"),
        e.updated(max((row[2] for row in latest), default=snapshot().manifest.history_from)),
        e.author(e.name(name)),
        e.link(rel="self", type=ATOM.media_type, href=reachable(f"{node.value}.atom")),
        e.link(rel="alternate", type="text/html", href=reachable(f"{node.value}.html")),
        *(_entry(*row) for row in latest),
    )
    body = etree.tostring(root, encoding="utf-8", xml_declaration=True, pretty_print=True)
    return Response(body, mimetype=ATOM.media_type)


def _entry(id: str, created: str, modified: str) -> Element:
    graph = view()
    item = graph.node(f"item/{id}")
    authors = graph.signatures_as(item, "dcterms:creator")[:_AUTHORS]
    return e.entry(
        e.id(item.value),
        e.title(graph.label(item)),
        e.published(created),
        e.updated(modified),
        e.link(rel="alternate", type="text/html", href=reachable(f"{item.value}.html")),
        *(e.author(e.name(graph.label(author))) for author in authors),
        *(e.summary(text) for text in [graph.text(item, "dcterms:abstract")] if text),
    )
