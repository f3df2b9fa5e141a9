"""An Atom feed of the works most recently added to a node's list."""

from flask import Response
from lxml import etree
from lxml.builder import ElementMaker

from graphsvc.derive.describing.works import Work
from graphsvc.read.parsing import Element
from graphsvc.store.graph.captions import caption
from graphsvc.web.context import reachable, site, snapshot, view
from graphsvc.web.negotiation import ATOM
from graphsvc.web.publication_lists import PublicationList

_ENTRIES, _AUTHORS = 50, 20
_NAMESPACE = "http://www.w3.org/2005/Atom"
e = ElementMaker(namespace=_NAMESPACE, nsmap={None: _NAMESPACE})


def feed(path: str, listed: PublicationList) -> Response:
    node, name = view().node(path), site().settings.name
    query = f"?{listed.query}" if listed.narrowing else ""
    by_main_item = {work.main.item: work for work in listed.works}
    latest = snapshot().catalog.maps.newest(by_main_item, _ENTRIES)
    root = e.feed(
        e.id(f"{node.value}.atom{query}"),
        e.title(" · ".join(filter(None, (caption(view(), node), listed.narrowing, name)))),
        e.updated(max((row[2] for row in latest), default=snapshot().manifest.history_from)),
        e.author(e.name(name)),
        e.link(rel="self", type=ATOM.media_type, href=reachable(f"{node.value}.atom{query}")),
        e.link(rel="alternate", type="text/html", href=reachable(f"{node.value}.html{query}")),
        *(_entry(by_main_item[id], *times) for id, *times in latest),
    )
    body = etree.tostring(root, encoding="utf-8", xml_declaration=True, pretty_print=True)
    return Response(body, mimetype=ATOM.media_type)


def _entry(work: Work, created: str, modified: str) -> Element:
    graph = view()
    main, to_read, named, summarised = (
        graph.node(f"item/{deposit.item}")
        for deposit in (work.main, work.to_read, work.source("name"), work.source("abstract"))
    )
    authors = graph.signatures_as(named, "dcterms:creator")[:_AUTHORS]
    return e.entry(
        e.id(main.value),
        e.title(work.listed_title),
        e.published(created),
        e.updated(modified),
        e.link(rel="alternate", type="text/html", href=reachable(f"{to_read.value}.html")),
        *(e.author(e.name(graph.label(author))) for author in authors),
        *(e.summary(text) for text in [graph.text(summarised, "dcterms:abstract")] if text),
    )
