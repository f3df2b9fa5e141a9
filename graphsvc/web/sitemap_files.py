"""The XML that sitemaps and ResourceSync share, and how a long list of nodes is cut into files.

A part is a fixed range of ids, and its address includes the number of parts. A publication
between two requests therefore moves no entry from one part to another.
"""

import io
import math
from collections.abc import Iterable

from flask import Response, abort, request
from lxml import etree
from lxml.builder import ElementMaker

from graphsvc.read.parsing import Element
from graphsvc.system.deadline import check_deadline
from graphsvc.system.parallel import batches
from graphsvc.web.context import last_published, public_url, snapshot

ENTRIES_PER_FILE = 50_000
_USUAL_FILL = 0.8  # of a part; ids are hashes, so the parts hardly differ in size
_LEAST_SHARE = 0.85  # of the present number of parts; with fewer, one could overflow
_ID_CHARACTERS = "234567abcdefghijklmnopqrstuvwxyz"
_RANGES = len(_ID_CHARACTERS) ** 3
_NAMESPACES = {
    None: "http://www.sitemaps.org/schemas/sitemap/0.9",
    "rs": "http://www.openarchives.org/rs/terms/",
}
e, rs = (ElementMaker(namespace=iri, nsmap=_NAMESPACES) for iri in _NAMESPACES.values())


def count_parts(kinds: Iterable[str]) -> int:
    """How many files a list of all nodes of these kinds takes."""
    nodes = sum(snapshot().manifest.counts.get(kind, 0) for kind in kinds)
    return 1 if nodes <= ENTRIES_PER_FILE else math.ceil(nodes / ENTRIES_PER_FILE / _USUAL_FILL)


def part_addresses(name: str, parts: int) -> list[str]:
    return [public_url(f"{name}-{number}.xml?of={parts}") for number in range(1, parts + 1)]


def id_range(number: int, parts_now: int) -> tuple[str, str]:
    """The requested part's range: its lowest id, and the lowest id of the next part."""
    parts = request.args.get("of", parts_now, int)
    if not 1 <= number <= parts or not parts_now * _LEAST_SHARE <= parts <= _RANGES:
        abort(404, "The list has no such part. Read its index again.")
    return _boundary(number - 1, parts), _boundary(number, parts)


def document(tag: str, children: Iterable[Element]) -> Response:
    return xml_response(as_xml(tag, children))


def xml_response(body: bytes) -> Response:
    response = Response(body, mimetype="application/xml")
    response.last_modified = last_published()
    return response


def as_xml(tag: str, children: Iterable[Element]) -> bytes:
    """The document, serialised in batches so that a long list is never one tree in memory."""
    root = etree.tostring(e(tag, ""), encoding="utf-8", xml_declaration=True)
    start, end = root.split(b"</")
    body = io.BytesIO()
    for batch in batches(children, 1000):
        check_deadline()
        body.write(
            etree.tostring(e(tag, *batch), encoding="utf-8").partition(b">")[2][: -len(end) - 2]
        )
    return b"".join([start, body.getbuffer(), b"</", end])


def _boundary(number: int, parts: int) -> str:
    if number in (0, parts):
        return "~" if number else ""
    base, place = len(_ID_CHARACTERS), number * _RANGES // parts
    return "".join(_ID_CHARACTERS[place // base**power % base] for power in (2, 1, 0))
