"""Matches the reference lists with the works in a draft, and writes the citations.

Every publication matches all lists again, as any text may cite any new work.
"""

from collections.abc import Iterator

from pyoxigraph import Quad

from graphsvc.graph.view import View
from graphsvc.linking.references import Citable, Matcher
from graphsvc.snapshot.draft import Draft


def write_citations(draft: Draft, view: View) -> None:
    cites, wanted, matcher = view.term("cito:cites"), set(), None
    for item, own_work, references in draft.catalog.reference_lists:
        matcher = matcher or Matcher(_citable(draft, view.base_url))
        for work in matcher.cited_in(references) - {own_work}:
            wanted.add(Quad(view.node(f"item/{item}"), cites, view.node(f"work/{work}")))
    draft.graph.replace(set(draft.graph.store.quads_for_pattern(None, cites, None)), wanted)


def _citable(draft: Draft, base_url: str) -> Iterator[Citable]:
    for deposit in draft.catalog.works.deposits():
        view = View(draft.graph.store, base_url)
        item = view.node(f"item/{deposit.item}")
        first_author = view.node(f"author/{deposit.authors.partition(' ')[0]}")
        family = view.text(first_author, "foaf:familyName").rpartition(" ")[2]
        title, dois = view.text(item, "dcterms:title"), tuple(view.texts(item, "bibo:doi"))
        yield Citable(deposit.work, title, family, deposit.year or 0, dois)
