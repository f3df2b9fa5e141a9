"""ResourceSync 1.1, for a mirror of the Turtle resource maps.

The lists are served at the root, as a list may only name URLs below its own path.
"""

import re
from collections.abc import Iterator
from itertools import chain, pairwise
from urllib.parse import urlencode

from flask import Blueprint, Response, abort, request

from graphsvc.read.parsing import Element
from graphsvc.store.catalog.maps import MapChange
from graphsvc.system import clock
from graphsvc.web import sitemap_files
from graphsvc.web.cache import cached
from graphsvc.web.context import all_maps_changed, last_published, public_url, snapshot
from graphsvc.web.sitemap_files import (
    as_xml,
    count_parts,
    document,
    e,
    id_range,
    part_addresses,
    rs,
    xml_response,
)

routes = Blueprint("resourcesync", __name__)

_DESCRIPTION, _CAPABILITIES = ".well-known/resourcesync", "capabilitylist.xml"
# The `resync` client takes an index for an empty change list, so /changelist.xml stays one file
# beyond the protocol's limit. Other clients find an index through the capability list.
_MOST_IN_ONE_CHANGE_LIST = 250_000
_POSITION = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ[a-z2-7]+")


@routes.get(f"/{_DESCRIPTION}")
def description() -> Response:
    entry = e.url(e.loc(public_url(_CAPABILITIES)), rs.md(capability="capabilitylist"))
    return document("urlset", [rs.md(capability="description"), entry])


@routes.get(f"/{_CAPABILITIES}")
def capabilities() -> Response:
    head = rs.ln(rel="up", href=public_url(_DESCRIPTION)), rs.md(capability="capabilitylist")
    changes = "changelist-index.xml" if _ends_of_parts() else "changelist.xml"
    lists = {"resourcelist": "resourcelist.xml", "changelist": changes}
    entries = (
        e.url(e.loc(public_url(path)), rs.md(capability=kind)) for kind, path in lists.items()
    )
    return document("urlset", [*head, *entries])


@routes.get("/resourcelist.xml")
def resource_list() -> Response:
    """The list itself while it fits in one file, and otherwise an index of its parts."""
    if (parts := count_parts(["item"])) == 1:
        return document("urlset", chain(_resource_head(), _resources("", "~")))
    index = (e.sitemap(e.loc(address)) for address in part_addresses("resourcelist", parts))
    return document("sitemapindex", chain(_resource_head(), index))


@routes.get("/resourcelist-<int:number>.xml")
def resource_list_part(number: int) -> Response:
    entries = _resources(*id_range(number, count_parts(["item"])))
    return document("urlset", chain(_resource_head(index="resourcelist.xml"), entries))


@routes.get("/changelist.xml")
def change_list() -> Response:
    return xml_response(cached(public_url("changelist.xml"), _whole_change_list, len))


def _whole_change_list() -> bytes:
    changes = _changes("", "~", _MOST_IN_ONE_CHANGE_LIST + 1)
    if len(changes) > _MOST_IN_ONE_CHANGE_LIST:
        abort(
            422,
            f"There are more than {_MOST_IN_ONE_CHANGE_LIST:,} changes. Read them in parts from"
            f" {public_url('changelist-index.xml')}, or compare your copy with the resource list.",
        )
    return as_xml("urlset", chain(_change_head("", ""), _change_entries(changes)))


@routes.get("/changelist-index.xml")
def change_list_index() -> Response:
    """List the parts, each addressed by its bounds so that a publication shifts no entries."""
    parts = []
    for number, (after, through) in enumerate(pairwise(["", *_ends_of_parts(), ""]), 1):
        query = urlencode({"after": after, "through": through})
        address = public_url(f"changelist-{number}.xml?{query}")
        parts.append(e.sitemap(e.loc(address), rs.md(_period(after, through))))
    return document("sitemapindex", [*_change_head("", ""), *parts])


@routes.get("/changelist-<int:number>.xml")
def change_list_part(number: int) -> Response:
    after, through = request.args.get("after"), request.args.get("through", "")
    if after is None:
        ends = ["", *_ends_of_parts(), ""]
        if not 1 <= number < len(ends):
            abort(404, "The list has no such part. Read its index again.")
        after, through = ends[number - 1 : number + 1]
    if not all(_POSITION.fullmatch(position) for position in (after, through) if position):
        abort(400, "Take a part's address from the index of the change list.")
    changes = _changes(after, through or "~", sitemap_files.ENTRIES_PER_FILE + 1)
    if len(changes) > sitemap_files.ENTRIES_PER_FILE:  # it has grown since the index was read
        changes.pop()
        through = changes[-1].position
    head = _change_head(after, through, index="changelist-index.xml")
    return document("urlset", chain(head, _change_entries(changes)))


def _head(about: dict[str, str], index: str) -> list[Element]:
    links = {"up": _CAPABILITIES, "index": index}
    return [*(rs.ln(rel=rel, href=public_url(to)) for rel, to in links.items() if to), rs.md(about)]


def _resource_head(index: str = "") -> list[Element]:
    return _head({"capability": "resourcelist", "at": clock.stamp(last_published())}, index)


def _resources(start: str, end: str) -> Iterator[Element]:
    maps, root = snapshot().catalog.maps.live(start, end, all_maps_changed()), public_url("")
    return (
        e.url(e.loc(f"{root}item/{id}.ttl"), e.lastmod(time), rs.md(type="text/turtle"))
        for id, time in maps
    )


def _change_head(after: str, through: str, index: str = "") -> list[Element]:
    return _head({"capability": "changelist", **_period(after, through)}, index)


def _period(after: str, through: str) -> dict[str, str]:
    """The `from` and `until` of a part. The last part has no `until`, as it is still growing."""
    start = _time_of(after) or snapshot().manifest.history_from or clock.stamp()
    return {"from": start} | ({"until": _time_of(through)} if through else {})


def _time_of(position: str) -> str:
    return "".join(position.partition("Z")[:2])


def _ends_of_parts() -> list[str]:
    size, maps = sitemap_files.ENTRIES_PER_FILE, snapshot().catalog.maps
    return cached(("change list", size), lambda: maps.ends_of_parts(size, all_maps_changed()))


def _changes(after: str, through: str, most: int) -> list[MapChange]:
    return snapshot().catalog.maps.changes(after, through, most, all_maps_changed())


def _change_entries(changes: list[MapChange]) -> Iterator[Element]:
    root = public_url("")
    return (
        e.url(e.loc(f"{root}item/{id}.ttl"), e.lastmod(time), rs.md(change=kind, datetime=time))
        for _, id, time, kind in changes
    )
