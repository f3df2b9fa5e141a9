"""ResourceSync 1.1, for a mirror of the Turtle resource maps.

The lists stand at the root, as a list has authority only over what lies below it.
"""

from flask import Blueprint, Response

from graphsvc import clock
from graphsvc.sources.parsing import Element
from graphsvc.web.context import snapshot
from graphsvc.web.sitemaps import LIVE_MAPS, document, e, here, part, parts, rs

routes = Blueprint("resourcesync", __name__)

_DESCRIPTION, _CAPABILITIES = ".well-known/resourcesync", "capabilitylist.xml"
# What each list is read from, and in which order.
_LISTS = {
    "resourcelist": (LIVE_MAPS, "item"),
    "changelist": ("maps WHERE change != ''", "modified, item"),
}
_ANY_LIST = f"/<any({', '.join(_LISTS)}):kind>"


@routes.get(f"/{_DESCRIPTION}")
def description() -> Response:
    entry = e.url(e.loc(here(_CAPABILITIES)), rs.md(capability="capabilitylist"))
    return document("urlset", [rs.md(capability="description"), entry])


@routes.get(f"/{_CAPABILITIES}")
def capabilities() -> Response:
    head = rs.ln(rel="up", href=here(_DESCRIPTION)), rs.md(capability="capabilitylist")
    lists = (e.url(e.loc(_address(kind)), rs.md(capability=kind)) for kind in _LISTS)
    return document("urlset", [*head, *lists])


@routes.get(f"{_ANY_LIST}.xml")
def whole(kind: str) -> Response:
    """The list itself while it fits in one file, and otherwise an index of its parts."""
    numbers = parts(_LISTS[kind][0])
    if len(numbers) == 1:
        return document("urlset", _head(kind) + _entries(kind, 1))
    index = (e.sitemap(e.loc(_address(f"{kind}-{number}"))) for number in numbers)
    return document("sitemapindex", [*_head(kind), *index])


@routes.get(f"{_ANY_LIST}-<int:number>.xml")
def one_part(kind: str, number: int) -> Response:
    to_index = rs.ln(rel="index", href=_address(kind))
    return document("urlset", [to_index, *_head(kind), *_entries(kind, number)])


def _address(name: str) -> str:
    return here(f"{name}.xml")


def _head(kind: str) -> list[Element]:
    manifest = snapshot().manifest
    name, time = (
        ("from", manifest.history_from) if kind == "changelist" else ("at", manifest.published)
    )
    about = {"capability": kind, name: time or clock.stamp()}
    return [rs.ln(rel="up", href=here(_CAPABILITIES)), rs.md(about)]


def _entries(kind: str, number: int) -> list[Element]:
    (table, order), root = _LISTS[kind], here("")
    return [
        e.url(
            e.loc(f"{root}item/{id}.ttl"),
            e.lastmod(time),
            rs.md(change=change, datetime=time)
            if kind == "changelist"
            else rs.md(type="text/turtle"),
        )
        for id, time, change in part("item, modified, change", table, number, order)
    ]
