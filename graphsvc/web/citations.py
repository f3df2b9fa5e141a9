"""What pages show of citations, and of the facts that came from a registry."""

from collections.abc import Sequence
from typing import NamedTuple

from graphsvc.derive.describing.works import Work
from graphsvc.derive.registries.references import label_of
from graphsvc.model.iris import id_of
from graphsvc.model.registries import address_of
from graphsvc.model.statements import is_ours
from graphsvc.store.graph.impact import Impact, impact_of
from graphsvc.store.graph.listing import newest_first
from graphsvc.store.graph.view import Term
from graphsvc.web.context import snapshot, view

IN_OPEN_FILES = "the text of its open files"


class References(NamedTuple):
    works: list[Work]  # in the graph, the newest first
    outside: list[tuple[str, str]]  # each address, with what the reference calls it if anything
    sources: list[str]


def references_of(work: Work) -> References:
    catalog = snapshot().catalog
    cited = catalog.citations.cited_by(work.id)
    nodes = {node for own in cited.values() for node in own}
    lists = (catalog.citations.lists_of(deposit.item) for deposit in work.deposits)
    listed = (reference for own in lists for one in own.values() for reference in one)
    outside = {
        address_of(r.key): label_of(r) for r in listed if r.key and address_of(r.key) in nodes
    }
    items = catalog.works.items_of(id_of(node) for node in nodes if is_ours(node))
    sources = [source or IN_OPEN_FILES for source in cited]
    return References(newest_first(snapshot(), items), list(outside.items()), sources)


def citation_counts(works: Sequence[Work], is_one_work: bool = False) -> Impact:
    """A self-citation comes from another of these works; for one work, from its authors."""
    own = {work.id for work in works}
    if is_one_work:
        authors = (view().node(f"author/{id}") for id in works[0].people)
        own = {view().id(w) for author in authors for w in view().sources(author, "schema:author")}
    return impact_of(snapshot(), works, own.__contains__)


def given_by(work: Term, name: str, value: Term | None = None) -> str:
    """The registries that gave a work this property, or this one of its values."""
    graph = view()
    link, wanted = ("gs:givesValue", value) if value else ("gs:gives", graph.term(name))
    answers = (one for one in graph.all(work, "gs:answer") if wanted in graph.all(one, link))
    return " and ".join(graph.text(answer, "gs:registry") for answer in answers)


def named_in(work: Work, name: str) -> str:
    """The registries that the signatures on a work's deposits have as this property."""
    graph = view()
    items = (graph.node(f"item/{d.item}") for d in work.deposits if d.additions)
    found = {
        text
        for item in items
        for s in graph.all(item, "gs:signature")
        for text in graph.texts(s, name)
    }
    return " and ".join(sorted(found))
