"""What a list of works shows of each one."""

from typing import NamedTuple

from graphsvc.derive.mapping.access import Access
from graphsvc.store.graph.object_files import access_of
from graphsvc.store.graph.view import Term
from graphsvc.web.context import local, view

_MOST_NAMES = 8


class Line(NamedTuple):
    title: Term
    page: str
    names: list[tuple[str, str]]  # each with its person's page
    more_names: int
    facts: str


def line_of(item: Term) -> Line:
    graph, root = view(), local(view().base_url)

    def page_of(iri: str) -> str:
        return f"{root}{iri.removeprefix(graph.base_url)}.html"

    names = graph.signatures_as(item, "dcterms:creator") or graph.signatures(item)
    shown = [
        (graph.label(name), page_of(graph.text(name, "gs:agent"))) for name in names[:_MOST_NAMES]
    ]
    labels = (graph.label(graph.one(item, name)) for name in ("dcterms:type", "dcterms:isPartOf"))
    facts = " · ".join(filter(None, [graph.text(item, "dcterms:issued")[:4], *labels]))
    return Line(graph.heading(item), page_of(item.value), shown, len(names) - len(shown), facts)


def open_access_of(deposits: list[Term]) -> Access | None:
    """The access of the first of a work's deposits that is open."""
    return next((found for item in deposits if (found := access_of(view(), item)).is_open), None)
