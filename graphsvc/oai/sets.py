"""The provider's sets: by institution, type and series, and one of open items."""

import re
from collections.abc import Iterable, Iterator

from graphsvc.graph.view import View
from graphsvc.linking.venues import slot_of
from graphsvc.mapping.item import Venue
from graphsvc.mapping.values.citations import BOOK
from graphsvc.oai.offer import Offer
from graphsvc.snapshot.snapshot import Snapshot

OPEN_ACCESS = "open_access"
_NAMES = {
    "institution": "By institution",
    "series": "By journal or series",
    "type": "By type",
    OPEN_ACCESS: "Open access",
}


def own_sets(offer: Offer, institutions: Iterable[str]) -> list[str]:
    """An item's sets, but for its series, which linking has yet to find."""
    genre = re.sub(r"[^A-Za-z0-9]", "", offer.item.genre.key) or "other"
    return [
        f"type:{genre}",
        *(f"institution:{id}" for id in institutions),
        *[OPEN_ACCESS] * offer.is_open,
    ]


def series_slots(venues: Iterable[Venue]) -> Iterator[str]:
    """The slots of the venues that have a set. A book has none, but its series has."""
    for venue in venues:
        yield from [slot_of(venue)] * (venue.rdf_class != BOOK)
        yield from series_slots(venue.within)


def with_parents(specs: Iterable[str]) -> list[str]:
    return sorted({name for spec in specs for name in (spec, spec.partition(":")[0])})


def name_of(spec: str, snapshot: Snapshot, view: View) -> str:
    kind, _, id = spec.partition(":")
    if not id:
        return _NAMES[kind]
    if kind == "type":
        return re.sub("(?=[A-Z])", " ", id).capitalize()
    return view.label(view.node(snapshot.catalog.find(f"{kind}/{id}") or f"{kind}/{id}"))
