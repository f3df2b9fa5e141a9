"""The work on an item before linking and after it. Neither needs another item, so helpers do it."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import starmap
from typing import NamedTuple

from msgspec import msgpack

from graphsvc.archive.answers import StoredAnswer
from graphsvc.archive.decisions import RecordKey
from graphsvc.archive.records import pack, unpack
from graphsvc.derive.consortium.placement import Consortium
from graphsvc.derive.curation.item_decisions import ItemDecisions, StaleCorrection
from graphsvc.derive.describing.citables import citable_of
from graphsvc.derive.describing.deposits import Deposit, deposit_of
from graphsvc.derive.describing.description import Description
from graphsvc.derive.describing.items import describe_item
from graphsvc.derive.describing.placed_item import PlacedItem
from graphsvc.derive.linking.members import Links, OwnerMembers, members_of_item
from graphsvc.derive.linking.mentions import Citations
from graphsvc.derive.linking.self_citations import marks_in
from graphsvc.derive.linking.work_ids import RelatedWorks
from graphsvc.derive.mapping.coverage import coverage_of_item
from graphsvc.derive.mapping.licences import Licences
from graphsvc.derive.registries.additions import Additions, Candidate, additions_to
from graphsvc.derive.registries.references import clues_to, with_clues
from graphsvc.model.claims import Claim
from graphsvc.model.organisations import Match
from graphsvc.model.packing import unpack_item
from graphsvc.model.registries import DOI, ListedReference
from graphsvc.model.statements import Statement
from graphsvc.read.registries import read_answer, read_references
from graphsvc.store.catalog.citations import pack_lists
from graphsvc.store.catalog.header_changes import HeaderRow
from graphsvc.store.catalog.history import digest_of_item
from graphsvc.store.search.entries import SearchEntry, search_entry


class SpooledItem(NamedTuple):
    key: RecordKey
    received: str  # when its record came
    item: bytes
    matches: dict[str, bytes]  # of its affiliations, and of those in the answers
    answers: list[StoredAnswer]


_read_match = lru_cache(10_000)(msgpack.Decoder(Match).decode)


class PreparedItem(NamedTuple):
    """An item that is ready for linking. With no `stored` form, it is left out of the graph."""

    withdrawals: Sequence[int] = ()  # those that found it, or a file of it, by a fingerprint
    stored: bytes = b""
    members: OwnerMembers = OwnerMembers([], [])
    open_files: Sequence[str] = ()
    corrections: Sequence[int] = ()  # those that apply to it
    stale_corrections: Sequence[StaleCorrection] = ()
    affiliations: Sequence[str] = ()
    references: tuple[bytes, bytes] | None = None  # as `pack_lists` gives them


class DescribedItem(NamedTuple):
    """All that is written of an item once it is linked."""

    key: RecordKey
    own: dict[str, list[Statement]]
    claims: list[Claim]
    digest: bytes  # of `own`
    deposit: Deposit
    clues: list[int]  # by which references find it
    is_only_deposit: bool
    coverage: tuple[str, ...]  # its repository, and then its `ItemCoverage`
    supplements: list[tuple[str, str, bool]]  # as the catalog's `Supplements` takes them
    header: HeaderRow
    search_entry: SearchEntry
    open_files: list[str]
    misfits: list[str]  # why identifiers in its record are not believed


class Preparation(NamedTuple):
    consortium: Consortium
    decisions: ItemDecisions
    licences: Licences

    def prepare(self, batch: list[SpooledItem]) -> list[PreparedItem]:
        return list(starmap(self._prepared, batch))

    def _prepared(
        self,
        key: RecordKey,
        received: str,
        packed: bytes,
        matches: dict[str, bytes],
        answers: list[StoredAnswer],
    ) -> PreparedItem:
        consortium, mapped = self.consortium, unpack_item(packed)
        if not (adapted := consortium.adapt(*key, mapped)):
            return PreparedItem()
        item, withdrawals = self.decisions.apply(key, consortium.item_id(*key), adapted)
        if item is None:
            return PreparedItem(withdrawals)
        placement = consortium.place(key[0], item.sets)
        read = {text: _read_match(match) for text, match in matches.items()}
        found = {text: read[text] for text in item.affiliations if read[text].named} if read else {}
        placed = PlacedItem.of(item, key, received, placement, consortium, found)
        lists: dict[str, list[ListedReference]] = {}
        if answers:
            contents = {stored.packed: unpack(stored.packed) for stored in answers}
            candidates = [
                Candidate(read_answer(a.registry, contents[a.packed]), a.updated, a.key)
                for a in answers
            ]
            additions = additions_to(item, candidates, read, self.licences)
            placed = placed._replace(additions=additions)
            by_id = {
                c.answer.id: contents[a.packed] for c, a in zip(candidates, answers, strict=True)
            }
            lists = _reference_lists(additions, by_id)
        completed = placed.additions.applied_to(item)
        members = members_of_item(
            placed.id,
            item,
            adapted,
            consortium.iri_key(key[0]),
            placement,
            found | placed.additions.organisations,
            completed,
            tuple((added.id, added.rank) for added in placed.additions.to_work),
            _citations(placed, lists),
        )
        return PreparedItem(
            withdrawals,
            pack(placed.pack()),
            members,
            placed.open_files,
            self.decisions.applied(key, mapped),
            self.decisions.stale(key, mapped),
            completed.affiliations if matches else [],
            pack_lists(lists) if any(lists.values()) else None,
        )


def _reference_lists(
    additions: Additions, answers: dict[str, bytes]
) -> dict[str, list[ListedReference]]:
    return {
        added.id: list(map(with_clues, read_references(added.registry, answers[added.id])))
        for added in additions.to_work
    }


def _citations(placed: PlacedItem, lists: dict[str, list[ListedReference]]) -> Citations:
    own = [DOI + doi for doi in placed.item.dois]
    keys = {*own, *(key for added in placed.additions.to_work for key in added.keys)}
    cited = (mark for listed in lists.values() for mark in marks_in(listed))
    return Citations(tuple(sorted(keys)), tuple(dict.fromkeys(cited)))


def describe_all(base_url: str, batches: list[list[tuple[bytes, Links]]]) -> list[bytes]:
    """Describe batches of stored items. The results are packed, as that is quicker to pass on."""
    return [
        msgpack.encode([_described(unpack(stored), links, base_url) for stored, links in batch])
        for batch in batches
    ]


read_described = msgpack.Decoder(list[DescribedItem]).decode


def _described(packed: bytes, links: Links, base_url: str) -> DescribedItem:
    placed = PlacedItem.unpack(packed)
    description = describe_item(Description(base_url), placed, links)
    deposit, item = deposit_of(placed, links), placed.item
    changes = min(filter(None, (placed.changes, placed.additions.changes)), default="")
    return DescribedItem(
        (placed.repository, placed.identifier),
        description.own,
        list(description.claims),
        digest_of_item(description.own),
        deposit,
        list(clues_to(citable_of(deposit))),
        not RelatedWorks.read(links["work", ""].detail).shared_work,
        (placed.repository, *coverage_of_item(item)),
        [(placed.id, str(other), False) for other in item.supplements]
        + [(placed.id, str(other), True) for other in item.supplement_to],
        HeaderRow(placed.id, PlacedItem.digest_of(packed), placed.sets(links), changes),
        search_entry(placed.completed().with_series(), deposit),
        placed.open_files,
        [*placed.additions.misfits.values(), *description.misfits],
    )
