"""A node's list of works, narrowed by `since`, `until` and `type`, and its page for an iframe."""

import re
from typing import NamedTuple
from urllib.parse import urlencode

from flask import Response, abort, render_template, request

from graphsvc.derive.describing.works import Work
from graphsvc.derive.mapping.mapper import load_mapper
from graphsvc.export.networks.works import Filters
from graphsvc.model.formats import Format
from graphsvc.model.values import Term
from graphsvc.store.graph import listing
from graphsvc.web.cache import cached
from graphsvc.web.context import asked_year, is_asked, site, snapshot, view
from graphsvc.web.paging import Page

BARE = Format("list.html", "a bare list", ("text/html",))
_ARGUMENTS = "since", "until", "type", "suggested"
_ON_A_PAGE = 500
_BYTES_PER_WORK = 2000


class PublicationList(NamedTuple):
    works: list[Work]  # the newest first
    narrowing: str  # in words, such as "book, from 2020"; empty if it has all the works
    query: str  # the query string that gives this list, in any format


def works_of(path: str) -> list[Work]:
    suggested = is_asked("suggested")
    return cached(
        ("works", path, suggested),
        lambda: listing.works_of(snapshot(), path, suggested),
        lambda works: _BYTES_PER_WORK * len(works),
    )


def asked_for(path: str) -> PublicationList:
    period, types = Filters(asked_year("since"), asked_year("until")), _types()
    if period.since and period.until and period.since > period.until:
        abort(400, "since must not be later than until.")
    works, iris = works_of(path), {term.iri for term in types}
    if period != Filters():
        works = [work for work in works if period.has_year(work.year)]
    if types:
        works = [work for work in works if work.source("type").genre in iris]
    words = (
        " or ".join(term.label or term.key for term in types),
        period.since and f"from {period.since}",
        period.until and f"until {period.until}",
    )
    given = [(name, text) for name in _ARGUMENTS for text in request.args.getlist(name) if text]
    return PublicationList(works, ", ".join(word for word in words if word), urlencode(given))


def bare_page(path: str) -> Response:
    works = asked_for(path).works
    part = Page.asked(_ON_A_PAGE).of(len(works))
    page = render_template(
        "bare_list.html", node=view().node(path), page=part, works=works[part.start : part.end]
    )
    return Response(page)


def _types() -> list[Term]:
    """A type may be given by any word that a record could have for it."""
    given = re.findall(r"[^,\s][^,]*", ",".join(request.args.getlist("type")))
    if not given:
        return []
    genres = load_mapper(site().settings.data).genres
    for word in given:
        if not genres.get(word):
            known = ", ".join(
                sorted({term.label or term.key for term in genres.by_spelling.values()})
            )
            abort(400, f"No type is called {word!r}. The types are: {known}.")
    return [*dict.fromkeys(genres[word] for word in given)]
