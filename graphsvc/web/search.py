"""/search: as a page, as JSON, and for reference managers."""

from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import urlencode

from flask import Blueprint, Response, abort, jsonify, render_template, request

from graphsvc.citations.downloads import CITATION_FORMATS
from graphsvc.graph.view import Term
from graphsvc.rdf import formats
from graphsvc.search.index import FACETS
from graphsvc.search.query import Search
from graphsvc.search.words import Piece, highlighted, terms
from graphsvc.web import downloads
from graphsvc.web.context import snapshot, view
from graphsvc.web.paging import Page

routes = Blueprint("search", __name__)

_ON_A_PAGE, _DEEPEST = 20, 10_000
_SNIPPET, _MOST_PEOPLE, _MOST_CHOICES = 260, 6, 10
_HEADINGS = {"jel": "JEL code"}


class Choice(NamedTuple):
    label: str
    works: int
    is_chosen: bool
    query: str  # the query string that toggles this choice


class Snippet(NamedTuple):
    file: str
    pieces: list[Piece]


@routes.get("/search")
def page() -> str:
    search = _search()
    part, items, total = _hits(search)
    return render_template(
        "search.html",
        page=part,
        total=total,
        hits=_by_work(items),
        people=list(dict.fromkeys(_people(search, items)))[:_MOST_PEOPLE],
        mark=lambda text: highlighted(text, search.wanted.required),
        snippet=lambda item: _snippet(search, item),
        facets={
            _HEADINGS.get(name, name.capitalize()): list(_choices(search, name, counts))
            for name, counts in search.facets().items()
        },
        query=_query(search),
        chosen=_chosen(search),
    )


@routes.get("/search.json")
def as_json() -> Response:
    search, graph = _search(), view()
    _, items, total = _hits(search)
    hits = [
        {
            "iri": item.value,
            "title": graph.label(item),
            "authors": list(map(graph.label, graph.signatures_as(item, "dcterms:creator"))),
            "year": int(graph.text(item, "gs:year") or 0) or None,
            "work": graph.text(item, "gs:work"),
            "snippet": "".join(piece.text for piece in snippet.pieces),
            "file": snippet.file or None,
        }
        for item in items
        for snippet in [_snippet(search, item)]
    ]
    return jsonify(total=total, hits=hits, facets=search.facets())


@routes.get("/search.<extension>")
def download(extension: str) -> Response:
    format = formats.named(extension, CITATION_FORMATS) or abort(404)
    ids = _search().hits(0, downloads.MOST_REFERENCES + 1).items
    if len(ids) <= downloads.MOST_REFERENCES:
        works = {deposit.item: deposit.work for deposit in snapshot().catalog.deposits(ids)}
        best: dict[str, str] = {}
        for id in ids:
            best.setdefault(works[id], id)
        ids = list(best.values())
    return downloads.references(ids, format, "search")


def _search() -> Search:
    given = ((name, filter(None, request.args.getlist(name))) for name in FACETS)
    choices = {name: list(dict.fromkeys(values))[:_MOST_CHOICES] for name, values in given}
    return Search(snapshot().search_index, request.args.get("q", ""), choices)


def _hits(search: Search) -> tuple[Page, list[Term], int]:
    part = Page.asked(_ON_A_PAGE)
    total, ids = search.hits(min(part.start, _DEEPEST), part.size)
    return part.of(min(total, _DEEPEST)), [view().node(f"item/{id}") for id in ids], total


def _by_work(items: list[Term]) -> list[list[Term]]:
    works: dict[str, list[Term]] = {}
    for item in items:
        works.setdefault(view().text(item, "gs:work"), []).append(item)
    return list(works.values())


def _people(search: Search, items: list[Term]) -> Iterator[Term]:
    """The authors of the hits whose name contains every required search word."""
    words = {term for phrase in search.wanted.required for term in phrase}
    authors = (author for item in items for author in view().all(item, "dcterms:creator")[:100])
    return (a for a in authors if words and words <= set(terms(view().label(a))))


def _snippet(search: Search, item: Term) -> Snippet:
    """An excerpt from the first text that matches: an abstract, the keywords, or a file."""
    keywords = "; ".join(map(view().label, view().all(item, "dcterms:subject")))
    texts = [
        view().text(item, "dcterms:abstract"),
        *view().texts(item, "dcterms:abstract"),
        keywords,
    ]
    found = [highlighted(text, search.wanted.required, _SNIPPET) for text in dict.fromkeys(texts)]
    for pieces in found:
        if any(piece.is_match for piece in pieces):
            return Snippet("", pieces)
    file, pieces = search.passage(view().id(item), _SNIPPET)
    return Snippet(file, pieces or found[0])


def _choices(search: Search, facet: str, counts: dict[str, int]) -> Iterator[Choice]:
    chosen = search.choices[facet]
    values = [*chosen, *(value for value in counts if value not in chosen)]
    if facet == "year":
        values.sort(key=lambda year: (year in chosen, year.zfill(4)), reverse=True)
    if facet == "jel":  # one level at a time
        values = [v for v in values if v in chosen or v[:-1] in (chosen or [""])]
    for value in values:
        path = {"institution": f"institution/{value}", "jel": f"subject/jel-{value}"}.get(facet)
        label = view().label(view().node(path)) if path and value in counts else value
        label = f"{value} {label}" if facet == "jel" and label != value else label
        yield Choice(label, counts.get(value, 0), value in chosen, _query(search, (facet, value)))


def _chosen(search: Search) -> list[tuple[str, str]]:
    return [(facet, value) for facet, values in search.choices.items() for value in values]


def _query(search: Search, *toggled: tuple[str, str]) -> str:
    chosen = sorted(set(_chosen(search)) ^ set(toggled))
    return urlencode([("q", request.args.get("q", "")), *chosen])
