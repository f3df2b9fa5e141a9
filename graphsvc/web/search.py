"""/search: as a page, as JSON, and for reference managers."""

from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import urlencode

from flask import Blueprint, Response, abort, jsonify, render_template, request

from graphsvc.derive.describing.works import Work
from graphsvc.export.citations.downloads import CITATION_FORMATS
from graphsvc.model import formats
from graphsvc.model.kinds import KINDS
from graphsvc.store.graph.view import Term
from graphsvc.store.search.index import FACETS
from graphsvc.store.search.query import Search
from graphsvc.store.search.spelling import Vocabulary, suggestion
from graphsvc.store.search.words import Piece, highlighted
from graphsvc.web import downloads
from graphsvc.web.cache import cached
from graphsvc.web.context import is_asked, snapshot, view
from graphsvc.web.paging import Page

routes = Blueprint("search", __name__)

_ON_A_PAGE, _DEEPEST = 20, 10_000
_SNIPPET, _MOST_NAMED, _MOST_CHOICES = 260, 6, 10
_HEADINGS = {"jel": "JEL code"}
_NAMED = {
    "author": "People",
    "institution": "Institutions",
    "series": "Series",
    "organisation": "Organisations",
}
_ORDERS = ("relevance", "date")
_DEFAULTS = ("sort", _ORDERS[0]), ("suggested", "")
_BYTES_PER_WORD = 150


class Choice(NamedTuple):
    label: str
    works: int
    is_chosen: bool
    query: str  # the query string that toggles this choice


class Hit(NamedTuple):
    work: Work
    deposits: list[Term]  # those that match, the best first


class Snippet(NamedTuple):
    file: str
    pieces: list[Piece]


@routes.get("/search")
def page() -> str:
    search = _search()
    part, works, total = _hits(search)
    better, marked = _suggestion(search, total), search.phrases("title", "author")
    return render_template(
        "search.html",
        page=part,
        total=total,
        hits=works,
        named={_NAMED[kind]: nodes for kind, nodes in _named(search).items() if part.number == 1},
        suggestion=better and (better, _query(search, q=better)),
        mark=lambda text: highlighted(text, marked),
        snippet=lambda item: _snippet(search, item),
        facets={
            _HEADINGS.get(name, name.capitalize()): list(_choices(search, name, counts))
            for name, counts in search.facets().items()
        },
        query=_query(search),
        chosen=_chosen(search),
        order=_order(),
        suggested=search.suggested,
        toggled=_query(search, suggested="true" if not search.suggested else ""),
        orders={order: _query(search, sort=order) for order in _ORDERS if search.wanted},
    )


@routes.get("/search.json")
def as_json() -> Response:
    search, graph = _search(), view()
    _, works, total = _hits(search)
    hits = [
        {
            "iri": item.value,
            "title": work.title.value,
            "authors": list(map(graph.label, graph.signatures_as(named_by, "dcterms:creator"))),
            "year": work.year,
            "retracted": bool(work.retracted_by),
            "work": graph.text(item, "gs:work"),
            "deposits": [deposit.value for deposit in (item, *others)],
            "snippet": "".join(piece.text for piece in snippet.pieces),
            "file": snippet.file or None,
        }
        for work, (item, *others) in works
        for named_by in [graph.node(f"item/{work.source('name').item}")]
        for snippet in [_snippet(search, item)]
    ]
    named = {
        _NAMED[kind].lower(): [{"iri": node.value, "name": graph.label(node)} for node in nodes]
        for kind, nodes in _named(search).items()
    }
    return jsonify(
        total=total,
        hits=hits,
        facets=search.facets(),
        suggestion=_suggestion(search, total),
        **named,
    )


@routes.get("/search.<extension>")
def download(extension: str) -> Response:
    format = formats.named(extension, CITATION_FORMATS) or abort(404)
    works = _search().hits(0, downloads.MOST_REFERENCES + 1, _order() == "date").works
    return downloads.of_works([work.id for work in _works(works)], format, "search")


def _search() -> Search:
    given = ((name, filter(None, request.args.getlist(name))) for name in FACETS)
    choices = {name: list(dict.fromkeys(values))[:_MOST_CHOICES] for name, values in given}
    return Search(
        snapshot().search_index, request.args.get("q", ""), choices, is_asked("suggested")
    )


def _order() -> str:
    if (order := request.args.get("sort") or _ORDERS[0]) not in _ORDERS:
        abort(400, f"sort must be {' or '.join(_ORDERS)}.")
    return order


def _hits(search: Search) -> tuple[Page, list[Hit], int]:
    part = Page.asked(_ON_A_PAGE)
    total, works = search.hits(min(part.start, _DEEPEST), part.size, _order() == "date")
    nodes: list[list[Term]] = [[view().node(f"item/{id}") for id in ids] for ids in works]
    return part.of(min(total, _DEEPEST)), list(map(Hit, _works(works), nodes)), total


def _works(hits: list[list[str]]) -> list[Work]:
    """The work of each hit, which is a list of items' ids."""
    found = snapshot().catalog.works.of_items(items[0] for items in hits)
    by_item = {deposit.item: work for work in found for deposit in work.deposits}
    return [by_item[items[0]] for items in hits]


def _named(search: Search) -> dict[str, list[Term]]:
    return {kind: [*map(view().node, search.nodes(kind, _MOST_NAMED))] for kind in _NAMED}


def _suggestion(search: Search, total: int) -> str | None:
    if total or not search.wanted:
        return None
    words = cached(
        "vocabulary", lambda: Vocabulary(search.index), lambda v: _BYTES_PER_WORD * len(v)
    )
    return suggestion(search, words)


def _snippet(search: Search, item: Term) -> Snippet:
    """An excerpt from the first text that matches: an abstract, the keywords, or a file."""
    graph = view()
    keywords = "; ".join(map(graph.label, graph.all(item, "dcterms:subject")))
    texts = [graph.text(item, "dcterms:abstract"), *graph.texts(item, "dcterms:abstract"), keywords]
    phrases = search.phrases("subject")
    for text in dict.fromkeys(texts) if phrases else ():
        pieces = highlighted(text, phrases, _SNIPPET)
        if any(piece.is_match for piece in pieces):
            return Snippet("", pieces)
    file, pieces = search.passage(view().id(item), _SNIPPET)
    return Snippet(file, pieces or highlighted(texts[0], [], _SNIPPET))


def _choices(search: Search, facet: str, counts: dict[str, int]) -> Iterator[Choice]:
    chosen = search.choices[facet]
    values = [*chosen, *(value for value in counts if value not in chosen)]
    if facet == "year":
        values.sort(key=lambda year: (year in chosen, year.zfill(4)), reverse=True)
    if facet == "jel":  # one level at a time
        values = [v for v in values if v in chosen or v[:-1] in (chosen or [""])]
    for value in values:
        path = f"{facet}/{value}" if facet in KINDS else facet == "jel" and f"subject/jel-{value}"
        label = view().label(view().node(path)) if path and value in counts else value
        label = f"{value} {label}" if facet == "jel" and label != value else label
        yield Choice(label, counts.get(value, 0), value in chosen, _query(search, (facet, value)))


def _chosen(search: Search) -> list[tuple[str, str]]:
    return [(facet, value) for facet, values in search.choices.items() for value in values]


def _query(search: Search, *toggled: tuple[str, str], **changed: str) -> str:
    """The query string of this search, with some choices toggled or other arguments changed."""
    kept = {"q": search.text, "sort": _order(), "suggested": "true" * search.suggested} | changed
    chosen = sorted(set(_chosen(search)) ^ set(toggled))
    return urlencode([*(pair for pair in kept.items() if pair not in _DEFAULTS), *chosen])
