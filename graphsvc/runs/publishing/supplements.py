"""Joins papers to their data and software, whichever of the two states it.

Every publication joins them all again, as any new work may be the one that an address means.
"""

from contextlib import suppress

from pyoxigraph import Quad

from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.derive.mapping.values.identifiers import identifier
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.draft import Draft


def write_supplements(draft: Draft) -> None:
    pairs = set()
    for work, address, is_paper in draft.catalog.supplements.stated():
        own, other = f"work/{work}", _node(draft, address)
        if own != other:
            pairs.add((other, own) if is_paper else (own, other))
    draft.catalog.supplements.set_joined(pairs)
    view = View(draft.readable())
    has = view.term("gs:supplement")
    wanted = {Quad(view.node(paper), has, view.node(data)) for paper, data in pairs}
    draft.graph.replace(set(view.quads(name="gs:supplement")), wanted)


def _node(draft: Draft, address: str) -> str:
    """The one work that has this DOI or handle, or else the address itself."""
    with suppress(BadValue):
        if (id := identifier(address)) and id.scheme:
            works = draft.catalog.members.works_with(f"{id.scheme} {id.value}")
            return f"work/{works[0]}" if len(works) == 1 else address
    return address
