"""The page of an author, an institution or any other node that has a list of works."""

from functools import cache
from typing import NamedTuple

from flask import Response, render_template, request
from pyoxigraph import NamedNode

from graphsvc.model.formats import GRAPH_FORMATS
from graphsvc.store.graph import listing
from graphsvc.store.graph.charts import by_month, by_year
from graphsvc.store.graph.listing import Entry
from graphsvc.system import clock
from graphsvc.web.cache import cached
from graphsvc.web.context import is_asked, snapshot, view
from graphsvc.web.paging import Page
from graphsvc.web.pictures import LARGEST_TEAM, picture_of_works

_ON_A_PAGE, _ON_AN_AUTHORS_PAGE = 50, 500
_BYTES_PER_ENTRY = 800


class Listed(NamedTuple):
    year: int | None
    deposits: list[NamedNode]  # the first is the one that is shown


def works_of(path: str) -> list[Entry]:
    suggested = is_asked("suggested")
    return cached(
        ("works", path, suggested),
        lambda: listing.works_of(snapshot(), path, suggested),
        lambda works: _BYTES_PER_ENTRY * len(works),
    )


def page(path: str) -> Response:
    """A node's HTML page. It is cached for the current day only, as an embargo may end."""
    key = request.url, request.headers.get("Accept-Language", ""), clock.stamp()[:10]
    html = cached(key, lambda: _page(path), len)
    return Response(html, mimetype="text/html")


def _page(path: str) -> bytes:
    kind, node, works = path.partition("/")[0], view().node(path), works_of(path)
    part = Page.asked(_ON_AN_AUTHORS_PAGE if kind == "author" else _ON_A_PAGE).of(len(works))
    suggested = is_asked("suggested")
    html = render_template(
        [f"nodes/{kind}.html", "nodes/base.html"],
        node=node,
        kind=kind,
        formats=GRAPH_FORMATS,
        largest_team=LARGEST_TEAM,
        page=part,
        suggested=suggested,
        stated=cache(lambda: listing.items_of(snapshot(), path)),
        works=_listed(works[part.start : part.end]),
        chart=by_year(work.shown.year for work in works),
        downloads=by_month(cached(("downloads", path, suggested), lambda: _downloads(works))),
        picture=lambda of: cached(
            ("picture", path, of, suggested), lambda: picture_of_works(path, works, of), len
        ),
        contributions=lambda: _listed(listing.contributions_of(snapshot(), path, works)),
        members=lambda of: _members(path, of),
    )
    return html.encode()


def _members(institution: str, kind: str) -> list[NamedNode]:
    """An institution's authors, repositories or series."""
    paths = listing.members_of(snapshot(), institution, "gs:institution")
    return [view().node(path) for path in paths if path.startswith(f"{kind}/")]


def _downloads(works: list[Entry]) -> dict[str, int]:
    return snapshot().catalog.downloads_by_month(d.item for w in works for d in w.deposits)


def _listed(works: list[Entry]) -> list[Listed]:
    return [
        Listed(
            work.shown.year,
            [view().node(f"item/{d.item}") for d in dict.fromkeys([work.shown, *work.deposits])],
        )
        for work in works
    ]
