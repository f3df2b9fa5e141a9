"""robots.txt and the sitemaps."""

from flask import Blueprint, Response, request

from graphsvc.model.kinds import KINDS
from graphsvc.web.context import all_maps_changed, public_url, snapshot
from graphsvc.web.sitemap_files import count_parts, document, e, id_range, part_addresses

routes = Blueprint("sitemaps", __name__)

_PAGE_KINDS = [kind.name for kind in KINDS.values() if kind.in_sitemap]
# Each of these has unlimited URLs, or is costly to compute.
_NOT_FOR_ROBOTS = (
    "search",
    "sparql?",
    "queries/",
    "network/",
    "report/",
    "validate",
    "*.bib$",
    "*.ris$",
    "*.csl.json$",
)


@routes.get("/robots.txt")
def robots() -> Response:
    rules = "".join(f"Disallow: {request.script_root}/{path}\n" for path in _NOT_FOR_ROBOTS)
    return Response(
        f"User-agent: *\n{rules}\nSitemap: {public_url('sitemap.xml')}\n", mimetype="text/plain"
    )


@routes.get("/sitemap.xml")
def index() -> Response:
    addresses = part_addresses("sitemap-items", count_parts(["item"]))
    addresses += part_addresses("sitemap-pages", count_parts(_PAGE_KINDS))
    return document("sitemapindex", (e.sitemap(e.loc(address)) for address in addresses))


@routes.get("/sitemap-items-<int:number>.xml")
def items(number: int) -> Response:
    ids, root = id_range(number, count_parts(["item"])), public_url("")
    maps = snapshot().catalog.maps.live(*ids, all_maps_changed())
    return document("urlset", (e.url(e.loc(f"{root}item/{id}"), e.lastmod(at)) for id, at in maps))


@routes.get("/sitemap-pages-<int:number>.xml")
def pages(number: int) -> Response:
    ids, root = id_range(number, count_parts(_PAGE_KINDS)), public_url("")
    paths = (path for kind in _PAGE_KINDS for path in snapshot().catalog.paths(kind, *ids))
    return document("urlset", (e.url(e.loc(f"{root}{path}.html")) for path in paths))
