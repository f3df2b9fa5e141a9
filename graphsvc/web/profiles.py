"""The page of an author, an institution or any other node that has a list of works."""

from collections import Counter
from collections.abc import Iterable
from functools import cache, partial

from flask import Response, render_template, request
from pyoxigraph import NamedNode

from graphsvc.derive.describing.works import Work
from graphsvc.model.formats import GRAPH_FORMATS
from graphsvc.store.graph import listing
from graphsvc.store.graph.charts import by_month, by_year
from graphsvc.system import clock
from graphsvc.web.cache import cached
from graphsvc.web.citations import citation_counts
from graphsvc.web.context import is_asked, public_url, snapshot, view
from graphsvc.web.organisations import joint_work
from graphsvc.web.own_pages import own_pages
from graphsvc.web.page_metadata import schema_org_of_agent
from graphsvc.web.paging import Page
from graphsvc.web.pictures import LARGEST_TEAM, picture_of_works
from graphsvc.web.publication_lists import PublicationList, asked_for, works_of

_ON_A_PAGE, _ON_AN_AUTHORS_PAGE = 50, 500


def page(path: str) -> Response:
    """A node's HTML page. It is cached for the current day only, as an embargo may end."""
    key = request.url, request.headers.get("Accept-Language", ""), clock.stamp()[:10]
    html = cached((key, own_pages().listing), lambda: _page(path), len)
    return Response(html, mimetype="text/html")


def _page(path: str) -> bytes:
    kind, node, works = path.partition("/")[0], view().node(path), works_of(path)
    listed = asked_for(path) if kind != "work" else PublicationList(works, "", "")
    part = Page.asked(_ON_AN_AUTHORS_PAGE if kind == "author" else _ON_A_PAGE).of(len(listed.works))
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
        listed=listed,
        all_works=len(works),
        types=lambda: sorted({work.source("type").genre_label for work in works}),
        works=listed.works[part.start : part.end],
        schema=schema_org_of_agent(view(), node, kind),
        list_url=public_url(f"{path}.list.html"),
        chart=cached(("years", path, listed.query), lambda: by_year(w.year for w in listed.works)),
        downloads=by_month(cached(("downloads", path, suggested), lambda: _downloads(path, works))),
        picture=lambda of: cached(
            ("picture", path, of, suggested), lambda: picture_of_works(path, works, of), len
        ),
        impact=lambda: citation_counts(works),
        contributions=lambda: listing.contributions_of(snapshot(), path, works),
        members=partial(_members, path),
        joint_work=lambda: joint_work(path, works, view().nodes.links("gs:institution")),
        parties=partial(_written_with, path, works),
    )
    return html.encode()


def _members(whole: str, kind: str, name: str = "gs:institution") -> list[NamedNode]:
    """The nodes of a kind that lead to `whole`, such as an institution's authors."""
    paths = listing.members_of(snapshot(), whole, name)
    return [view().node(path) for path in paths if path.startswith(f"{kind}/")]


def _written_with(path: str, works: list[Work]) -> Counter[str]:
    """The organisations and the other partners that share these works of a partner or its unit."""
    own = [path]
    for part in own:
        for name in ("org:unitOf", "org:subOrganizationOf"):
            own += [whole for whole in view().nodes.links(name).get(part, ()) if whole not in own]
    return Counter(party for work in works for party in sorted(work.parties.difference(own)))


def _downloads(path: str, works: list[Work]) -> dict[str, int]:
    """Those of all the works' deposits, as in a report. A repository's page has only its own."""
    items: Iterable[str] = (deposit.item for work in works for deposit in work.deposits)
    if path.startswith("repository/"):
        items = listing.items_of(snapshot(), path)
    return snapshot().catalog.downloads_by_month(items)
