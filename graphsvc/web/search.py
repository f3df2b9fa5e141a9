"""/search: as a page, as JSON, and for reference managers."""

from typing import NamedTuple

from flask import Blueprint, Response, abort, jsonify, render_template

from graphsvc.derive.describing.works import Work
from graphsvc.export.citations.downloads import CITATION_FORMATS
from graphsvc.model import formats
from graphsvc.store.graph.candidates import Candidate, candidate
from graphsvc.store.graph.view import Term
from graphsvc.store.search import counting
from graphsvc.store.search.fallbacks import as_affiliation, nearest
from graphsvc.store.search.query import Search
from graphsvc.store.search.spelling import Vocabulary, suggestion
from graphsvc.store.search.words import Piece, highlighted
from graphsvc.web import downloads, search_form
from graphsvc.web.cache import cached
from graphsvc.web.context import snapshot, view
from graphsvc.web.paging import Page

routes = Blueprint("search", __name__)

_ON_A_PAGE, _DEEPEST = 20, 10_000
_SNIPPET, _MOST_NAMED, _MOST_NEAR, _MOST_EXPERTS = 260, 6, 10, 6
_NAMED = {
    "author": "People",
    "institution": "Institutions",
    "department": "Departments",
    "series": "Series",
    "organisation": "Organisations",
}
_BYTES_PER_WORD = 150


class Hit(NamedTuple):
    work: Work
    deposits: list[Term]  # those that match, the best first
    lacks: list[str]  # the words that it does not have, if it is only among the nearest


class Findings(NamedTuple):
    typed: Search
    search: Search  # as it was read, which may be as an affiliation
    page: Page
    total: int
    hits: list[Hit]
    nearest: list[Hit]
    suggestion: str | None
    named: dict[str, list[Candidate]]  # by heading
    experts: list[tuple[Candidate, int]]  # each with the number of their works that match


class Snippet(NamedTuple):
    file: str
    pieces: list[Piece]


@routes.get("/search")
def page() -> str:
    found = _findings()
    search, marked = found.search, found.search.phrases("title", "author")
    return render_template(
        "search.html",
        found=found,
        form=search_form.SearchForm(found.typed, counting.facets(search)),
        mark=lambda text: highlighted(text, marked),
        snippet=lambda item: _snippet(search, item),
    )


@routes.get("/search.json")
def as_json() -> Response:
    found, base_url = _findings(), view().base_url

    def about(one: Candidate, works: int | None) -> dict[str, object]:
        facts = {"institution": one.institution or None, "years": one.years or None, "works": works}
        return {"iri": base_url + one.path, "name": one.name, **facts}

    return jsonify(
        total=found.total,
        hits=[_as_data(found.search, hit) for hit in found.hits],
        nearest=[_as_data(found.search, hit) | {"lacks": hit.lacks} for hit in found.nearest],
        read_as=None if found.search is found.typed else found.search.text,
        facets=counting.facets(found.search),
        suggestion=found.suggestion,
        experts=[about(*expert) for expert in found.experts],
        **{name.lower(): [about(n, n.works) for n in nodes] for name, nodes in found.named.items()},
    )


@routes.get("/search.<extension>")
def download(extension: str) -> Response:
    format = formats.named(extension, CITATION_FORMATS) or abort(404)
    search, by_date = search_form.asked(), search_form.order() == "date"
    if not search.total():
        search = as_affiliation(search) or search
    works = search.hits(0, downloads.MOST_REFERENCES + 1, by_date).works
    return downloads.of_works([hit.work.id for hit in _hits(works)], format, "search")


def _findings() -> Findings:
    typed, part = search_form.asked(), Page.asked(_ON_A_PAGE)
    asked = min(part.start, _DEEPEST), part.size, search_form.order() == "date"
    total, works = (search := typed).hits(*asked)
    if not total and (other := as_affiliation(typed)):
        total, works = (search := other).hits(*asked)
    part, near = part.of(min(total, _DEEPEST)), [] if total else nearest(search, _MOST_NEAR)
    named = {
        heading: [candidate(snapshot(), view(), path) for path in typed.nodes(kind, _MOST_NAMED)]
        for kind, heading in _NAMED.items()
    }
    offered = zip(_hits([one.deposits for one in near]), near, strict=True)
    return Findings(
        typed,
        search,
        part,
        total,
        _hits(works),
        [hit._replace(lacks=one.lacks) for hit, one in offered],
        None if total else _suggestion(search),
        named,
        _experts(search, named["People"]) if total > 1 else [],
    )


def _experts(search: Search, named: list[Candidate]) -> list[tuple[Candidate, int]]:
    """Nobody is an expert on a person, so a search for someone's name has none."""
    if not (search.wanted or search.choices["jel"]) or search.choices["author"]:
        return []
    if named and search.is_all_plain and search.plain[1:]:
        return []
    wrote = {f"author/{id}": n for id, n in counting.authors(search, _MOST_EXPERTS).items()}
    if next(iter(wrote), "") in (person.path for person in named):
        return []
    return [
        (candidate(snapshot(), view(), path), works) for path, works in wrote.items() if works > 1
    ]


def _hits(hits: list[list[str]]) -> list[Hit]:
    """Each hit is given as a list of items' ids."""
    found = snapshot().catalog.works.of_items(items[0] for items in hits)
    by_item = {deposit.item: work for work in found for deposit in work.deposits}
    return [Hit(by_item[ids[0]], [view().node(f"item/{id}") for id in ids], []) for ids in hits]


def _as_data(search: Search, hit: Hit) -> dict[str, object]:
    graph, work, item = view(), hit.work, hit.deposits[0]
    named_by, snippet = graph.node(f"item/{work.source('name').item}"), _snippet(search, item)
    return {
        "iri": item.value,
        "title": work.title.value,
        "authors": list(map(graph.label, graph.signatures_as(named_by, "dcterms:creator"))),
        "year": work.year,
        "retracted": bool(work.retracted_by),
        "work": graph.text(item, "gs:work"),
        "deposits": [deposit.value for deposit in hit.deposits],
        "snippet": "".join(piece.text for piece in snippet.pieces),
        "file": snippet.file or None,
    }


def _suggestion(search: Search) -> str | None:
    if not search.wanted:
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
