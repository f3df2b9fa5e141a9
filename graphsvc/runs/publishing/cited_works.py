"""Matches the reference lists with the works in a draft, and writes the citations.

Every publication matches all lists again, as any text may cite any new work.
"""

from collections.abc import Iterator

from pyoxigraph import Literal, Quad

from graphsvc.derive.linking.references import Citable, Matcher
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.draft import Draft


def write_citations(draft: Draft) -> None:
    view, cited, matcher = View(draft.readable()), list[tuple[str, str]](), None
    for item, own_work, references in draft.catalog.reference_lists:
        matcher = matcher or Matcher(_citable(draft))
        cited += ((item, work) for work in matcher.cited_in(references) - {own_work})
    draft.catalog.reference_lists.set_citations(cited)
    cites = view.term("cito:cites")
    wanted = {Quad(view.node(f"item/{id}"), cites, view.node(f"work/{work}")) for id, work in cited}
    draft.graph.replace(set(view.quads(name="cito:cites")), wanted)


def _citable(draft: Draft) -> Iterator[Citable]:
    for deposit in (deposit for work in draft.reader.works.all() for deposit in work.deposits):
        view = View(draft.readable())
        first_author = view.node(f"author/{''.join(deposit.people[:1])}")
        family = view.text(first_author, "foaf:familyName").rpartition(" ")[2]
        dois = view.quads(view.node(f"item/{deposit.item}"), "bibo:doi")
        values = tuple(
            sorted(quad.object.value for quad in dois if isinstance(quad.object, Literal))
        )
        yield Citable(deposit.work, deposit.title.value, family, deposit.year or 0, values)
