"""FAIR Signposting: an item's typed links, for headers, for HTML and as a linkset."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple
from urllib.parse import quote

from flask import Response

from graphsvc.export.citations.downloads import CITATION_FORMATS
from graphsvc.model.formats import Format
from graphsvc.store.graph.object_files import files_of
from graphsvc.store.graph.view import Term, View
from graphsvc.web.context import reachable
from graphsvc.web.negotiation import HTML
from graphsvc.web.ore import MAP_FORMATS
from graphsvc.web.page_metadata import SCHEMA_ORG, schema_type

LINKSET_FORMATS = (
    Format("linkset.json", "JSON linkset", ("application/linkset+json",)),
    Format("linkset", "linkset", ("application/linkset",)),
)
# Proxies refuse large headers; nginx's default is 4 kB for them all.
_HEADER_BYTES, _EACH_IN_A_HEADER = 3000, 5


class Link(NamedTuple):
    rel: str
    href: str
    type: str = ""
    anchor: str = ""

    def __str__(self) -> str:
        values = self._replace(anchor=_uri(self.anchor))._asdict()
        stated = (f'{name}="{value}"' for name, value in values.items() if value and name != "href")
        return "; ".join([f"<{_uri(self.href)}>", *stated])


def links_of(view: View, item: Term) -> list[Link]:
    """An item's links. `cite-as` is its IRI, as its DOI would lead to the publisher, not here."""

    def to(rel: str, formats: Iterable[Format]) -> Iterator[Link]:
        for format in formats:
            address = reachable(f"{item.value}.{format.extension}")
            yield Link(rel, address, format.media_type)

    authors = (view.one(s, "gs:agent") for s in view.signatures_as(item, "dcterms:creator"))
    licences = [text for text in view.texts(item, "dcterms:license") if text.startswith("http")]
    return [
        Link("cite-as", item.value),
        *to("linkset", LINKSET_FORMATS),
        Link("type", SCHEMA_ORG + schema_type(view, item)),
        Link("type", SCHEMA_ORG + "AboutPage"),
        *(Link("license", licence) for licence in licences[:1]),
        *to("describedby", MAP_FORMATS[:2] + CITATION_FORMATS),
        *(Link("item", _uri(file.url), file.media_type) for file in files_of(view, item)),
        *(Link("author", view.text(a, "owl:sameAs") or a.value) for a in authors if a),
        *to("resourcemap", MAP_FORMATS),
    ]


def as_header(links: list[Link]) -> str:
    """A Link header with as many of the links as fit. The linkset has them all."""
    texts, room = [], _HEADER_BYTES
    seen: Counter[str] = Counter()
    for link in links:
        seen[link.rel] += 1
        is_surplus = link.rel in ("author", "item") and seen[link.rel] > _EACH_IN_A_HEADER
        if not is_surplus and len(text := str(link)) <= room:
            texts.append(text)
            room -= len(text) + 2
    return ", ".join(texts)


def back_to_page(item: Term, rel: str = "describes", anchor: str = "") -> Link:
    return Link(rel, reachable(f"{item.value}.html"), HTML.media_type, anchor=anchor)


def linkset(view: View, item: Term, format: Format) -> Response:
    page, back = back_to_page(item).href, {"item": "collection", "describedby": "describes"}
    links = [link._replace(anchor=page) for link in links_of(view, item) if link.rel != "linkset"]
    links += [back_to_page(item, back[link.rel], link.href) for link in links if link.rel in back]
    if format is not LINKSET_FORMATS[0]:
        return Response(",\n".join(map(str, links)) + "\n", mimetype=format.media_type)
    contexts: dict[str, dict[str, Any]] = {}
    for link in links:
        context = contexts.setdefault(link.anchor, {"anchor": _uri(link.anchor)})
        target = {"href": _uri(link.href)} | ({"type": link.type} if link.type else {})
        context.setdefault(link.rel, []).append(target)
    return Response(json.dumps({"linkset": list(contexts.values())}), mimetype=format.media_type)


def _uri(iri: str) -> str:
    return quote(iri, "%/:;?#&=+,@!$'()*[]")
