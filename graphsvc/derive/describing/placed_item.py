"""An item as the catalog stores it. Its statements, its /oai record and its entry in the search
index are all made from this, and from the nodes that linking has assigned to it.
"""

import re
from collections.abc import Iterable, Iterator
from hashlib import blake2b
from typing import NamedTuple

from msgspec import convert, msgpack

from graphsvc.archive.decisions import RecordKey
from graphsvc.archive.publication_lists import ENTRY
from graphsvc.derive.consortium.placement import Consortium, Placement
from graphsvc.derive.linking.funding import slot_of_funder, sole_organisation
from graphsvc.derive.linking.members import Links
from graphsvc.derive.linking.mentions import organisations_of
from graphsvc.derive.linking.venues import slot_of
from graphsvc.derive.mapping.access import (
    OPEN,
    access_of,
    access_of_file,
    after_leases,
    next_change,
)
from graphsvc.derive.mapping.values.citations import BOOK, SERIES
from graphsvc.derive.registries.additions import Additions
from graphsvc.model.iris import short_id
from graphsvc.model.item import Funding, Item, Provenance, Signature, Venue
from graphsvc.model.organisations import Match
from graphsvc.model.packing import pack_item, unpack_item
from graphsvc.model.values import Term, Text

OPEN_ACCESS = "open_access"  # the name of a set
_NO_ADDITIONS = Additions()
_parts = msgpack.Decoder(tuple[bytes, Additions]).decode


class PlacedItem(NamedTuple):
    """An item after the operator's decisions, with its place in the consortium."""

    item: Item
    id: str
    repository: str
    identifier: str
    repository_id: str
    base_url: str  # that it was harvested from; empty if a file names none, and for a list's entry
    received: str  # when this version of its record first came
    institutions: list[str]  # their ids
    former_institutions: list[str]  # those that have become part of them
    series: list[str]  # the handles of the series that its sets feed
    series_names: list[str]
    access: Term | None  # on the day that it was placed
    changes: str  # the next day on which an embargo or a lease ends, when it is placed again
    organisations: dict[str, Match]  # of those of its affiliations and funders that have any
    additions: Additions = _NO_ADDITIONS  # by Crossref and OpenAlex

    @classmethod
    def of(
        cls,
        item: Item,
        key: RecordKey,
        received: str,
        place: Placement,
        consortium: Consortium,
        organisations: dict[str, Match],
    ) -> "PlacedItem":
        signatures = [s._replace(mailboxes=()) if s.mailboxes else s for s in item.signatures]
        return cls(
            after_leases(item)._replace(signatures=signatures),
            consortium.item_id(*key),
            *key,
            short_id(consortium.iri_key(key[0])),
            "" if key[1].startswith(ENTRY) else consortium.facts(key[0]).base_url,
            received,
            list(map(short_id, place.partners)),
            list(map(short_id, consortium.former_institutions(place.partners))),
            place.series,
            list(place.series_names),
            access_of(item).today,
            next_change(item),
            organisations,
        )

    def pack(self) -> bytes:
        own = msgpack.encode((pack_item(self.item), *self[1:-1]))
        return msgpack.encode((own, self.additions))

    @classmethod
    def unpack(cls, packed: bytes) -> "PlacedItem":
        own, additions = _parts(packed)
        item, *place, access, changes, found = msgpack.decode(own)
        found = found and convert(found, dict[str, Match])
        rest = access and Term(*access), changes, found, additions
        return cls._make((unpack_item(item), *place, *rest))

    @staticmethod
    def digest_of(packed: bytes) -> bytes:
        """A digest of all that /oai gives of a packed item, which is nothing of the registries'."""
        return blake2b(_parts(packed)[0], digest_size=10).digest()

    def completed(self) -> "PlacedItem":
        """The same with what the registries add to its names, its funding and its venue."""
        if not self.additions.to_work:
            return self
        return self._replace(
            item=self.additions.applied_to(self.item),
            organisations=self.organisations | self.additions.organisations,
        )

    @property
    def open_files(self) -> list[str]:
        """The files whose fetched text may be used, which is only while they are open access."""
        return [str(file.url) for file in self.item.files if access_of_file(file).is_open]

    def organisations_of(self, signature: Signature) -> list[str]:
        """The paths of those that its affiliations name."""
        return organisations_of(signature, self.organisations)

    def funder_of(self, funding: Funding, links: Links) -> str:
        """Its path; empty if there is no funder."""
        if funder := sole_organisation(funding, self.organisations):
            return funder.path
        return (
            f"organisation/{links['organisation', slot].node}"
            if (slot := slot_of_funder(funding))
            else ""
        )

    def with_series(self) -> Item:
        """The item in the series that an Admin file puts it in, unless its record names one."""
        if not self.series_names or any(venue.rdf_class == SERIES for venue in self.item.venues):
            return self.item
        fed = (Venue(SERIES, Text(name), [], [], []) for name in self.series_names)
        return self.item._replace(venues=[*self.item.venues, *fed])

    def provenance(self) -> tuple[Provenance, ...]:
        """The harvests that its record went through, the latest first."""
        item = self.item
        stamp = item.datestamp.to_the_day if item.datestamp else self.received
        ours = Provenance(
            self.received, True, self.base_url, self.identifier, stamp, item.namespace
        )
        return (ours, *item.provenance) if self.base_url else item.provenance

    def sets(self, links: Links) -> list[str]:
        """The sets that it is in at /oai."""
        slots = [*self.series, *_slots_with_a_set(self.item.venues)]
        return [
            f"type:{re.sub('[^A-Za-z0-9]', '', self.item.genre.key) or 'other'}",
            *(f"institution:{id}" for id in self.institutions + self.former_institutions),
            *(f"series:{links['series', slot].node}" for slot in slots),
            *([OPEN_ACCESS] if self.access == OPEN else []),
        ]


def _slots_with_a_set(venues: Iterable[Venue]) -> Iterator[str]:
    """A book has no set, but the series that it is in has one."""
    for venue in venues:
        if venue.rdf_class != BOOK:
            yield slot_of(venue)
        yield from _slots_with_a_set(venue.within)
