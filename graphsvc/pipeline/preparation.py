"""All the work on a mapped item that needs no other item, so that helper processes can do it."""

import marshal
from collections.abc import Sequence
from itertools import starmap
from typing import NamedTuple, Self

from graphsvc.archive.decisions import RecordKey
from graphsvc.consortium.placement import Consortium
from graphsvc.curation.rulings import Overtaken, Rulings
from graphsvc.describing.items import UnlinkedItem, describe_item
from graphsvc.linking.members import SourceMembers, members_of_item
from graphsvc.mapping.access import is_open_today
from graphsvc.mapping.coverage import coverage_of_item
from graphsvc.mapping.item import Item
from graphsvc.oai.offer import offer_of
from graphsvc.oai.sets import own_sets, series_slots
from graphsvc.pipeline.spool import unpickled
from graphsvc.rdf.iris import short_id
from graphsvc.search.entries import search_entry

# A repository, an identifier, the time at which the record came, and the item as it is spooled.
SpooledItem = tuple[str, str, str, bytes]


class PendingItem(NamedTuple):
    """What is kept of an item while linking runs."""

    description: UnlinkedItem
    coverage: tuple[str, ...]  # an `ItemCoverage`
    open_files: list[str]
    offer: tuple[bytes, bytes]  # what /oai gives out, and its digest
    sets: list[str]  # without those of its series
    series_slots: list[str]
    opens: str
    decisions: list[int]  # the corrections and the take-downs of files that apply to it
    overtaken: list[Overtaken]
    has_withdrawn_file: bool
    search_entry: tuple[int, int, dict[str, list[str]]]  # a `SearchEntry`

    def packed(self) -> bytes:
        return marshal.dumps((tuple(self.description), *self[1:]))

    @classmethod
    def unpack(cls, packed: bytes) -> Self:
        description, *rest = marshal.loads(packed)
        return cls(UnlinkedItem._make(description), *rest)


class Prepared(NamedTuple):
    members: SourceMembers
    open_files: list[str]
    waiting: bytes


class Outcome(NamedTuple):
    prepared: Prepared | None  # None if the record has no item, or its item is left out
    withdrawals: Sequence[int] = ()  # those that found the item by a mark


class Preparation(NamedTuple):
    consortium: Consortium
    rulings: Rulings
    base_url: str

    def prepare(self, batch: list[SpooledItem]) -> list[Outcome]:
        return list(starmap(self._rule_on, batch))

    def _rule_on(self, repository: str, identifier: str, received: str, pickled: bytes) -> Outcome:
        key, mapped = (repository, identifier), unpickled(pickled)
        if not mapped or not (adapted := self.consortium.adapt(*key, mapped)):
            return Outcome(None)
        item, withdrawals = self.rulings.apply(key, self.consortium.item_id(*key), adapted)
        if item is None:
            return Outcome(None, withdrawals)
        return Outcome(self._prepare(key, received, item, mapped, withdrawals), withdrawals)

    def _prepare(
        self, key: RecordKey, received: str, item: Item, as_mapped: Item, of_files: list[int]
    ) -> Prepared:
        consortium, (repository, identifier) = self.consortium, key
        placement = consortium.place(repository, item.sets)
        description = describe_item(item, *key, placement, consortium, self.base_url)
        members = members_of_item(description.id, item, consortium.iri_key(repository), placement)
        # A fetched full text is used only while its file is open access.
        open_files = [str(file.url) for file in item.files if is_open_today(file)]
        source = consortium.facts(repository).base_url
        offer = offer_of(item, identifier, source, received, placement.series_names)
        former = consortium.former_institutions(placement.partners)  # their sets go on
        waiting = PendingItem(
            description,
            tuple(coverage_of_item(item)),
            open_files,
            offer.packed(),
            own_sets(offer, [*description.institutions, *map(short_id, former)]),
            [*placement.series, *series_slots(item.venues)],
            offer.opens,
            self.rulings.applied(key, as_mapped) + of_files,
            self.rulings.overtaken(key, as_mapped),
            bool(of_files),
            search_entry(offer.item, description.institutions)[:],
        )
        return Prepared(members, open_files, waiting.packed())
