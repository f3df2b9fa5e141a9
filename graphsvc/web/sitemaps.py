"""robots.txt and sitemaps, and the XML that ResourceSync shares with them."""

from collections.abc import Iterable

from flask import Blueprint, Response, abort, request
from lxml import etree
from lxml.builder import ElementMaker

from graphsvc.sources.parsing import Element
from graphsvc.web.context import base_url, last_published, reachable, snapshot

routes = Blueprint("sitemaps", __name__)

ENTRIES_PER_FILE = 50_000
LIVE_MAPS = "maps WHERE change != 'deleted'"
_NAMESPACES = {
    None: "http://www.sitemaps.org/schemas/sitemap/0.9",
    "rs": "http://www.openarchives.org/rs/terms/",
}
e, rs = (ElementMaker(namespace=iri, nsmap=_NAMESPACES) for iri in _NAMESPACES.values())

_PAGE_KINDS = ("author", "department", "institution", "series")
_PAGES = "nodes WHERE live AND (" + " OR ".join(f"path GLOB '{k}/*'" for k in _PAGE_KINDS) + ")"
# Each of these is endless, or costly to work out.
_NOT_FOR_ROBOTS = (
    "search",
    "sparql?",
    "queries/",
    "network/",
    "validate",
    "*.bib$",
    "*.ris$",
    "*.csl.json$",
)


@routes.get("/robots.txt")
def robots() -> Response:
    rules = "".join(f"Disallow: {request.script_root}/{path}\n" for path in _NOT_FOR_ROBOTS)
    return Response(
        f"User-agent: *\n{rules}\nSitemap: {here('sitemap.xml')}\n", mimetype="text/plain"
    )


@routes.get("/sitemap.xml")
def index() -> Response:
    names = (
        f"sitemap-{kind}-{number}.xml"
        for kind, table in (("items", LIVE_MAPS), ("pages", _PAGES))
        for number in parts(table)
    )
    return document("sitemapindex", (e.sitemap(e.loc(here(name))) for name in names))


@routes.get("/sitemap-items-<int:number>.xml")
def items(number: int) -> Response:
    rows, root = part("item, modified", LIVE_MAPS, number), here("")
    return document("urlset", (e.url(e.loc(f"{root}item/{id}"), e.lastmod(at)) for id, at in rows))


@routes.get("/sitemap-pages-<int:number>.xml")
def pages(number: int) -> Response:
    rows, root = part("path, live", _PAGES, number), here("")
    return document("urlset", (e.url(e.loc(f"{root}{path}.html")) for path, _ in rows))


def here(path: str) -> str:
    return reachable(base_url() + path)


def parts(table: str) -> range:
    """There is always a first."""
    ((count,),) = snapshot().rows(f"SELECT count(*) FROM {table}") or [(0,)]
    return range(1, max(count - 1, 0) // ENTRIES_PER_FILE + 2)


def part(columns: str, table: str, number: int, order: str = "1") -> list[tuple[str, ...]]:
    if number not in parts(table):
        abort(404, "The list has no such part.")
    query = f"SELECT {columns} FROM {table} ORDER BY {order} LIMIT ? OFFSET ?"
    return snapshot().rows(query, ENTRIES_PER_FILE, (number - 1) * ENTRIES_PER_FILE)


def document(tag: str, children: Iterable[Element]) -> Response:
    root = e(tag)
    root.extend(children)
    body = etree.tostring(root, encoding="utf-8", xml_declaration=True)
    response = Response(body, mimetype="application/xml")
    response.last_modified = last_published()
    return response
