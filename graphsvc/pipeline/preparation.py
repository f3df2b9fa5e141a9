"""All the work on a mapped item that needs no other item, so that helper processes can do it."""

import marshal
from typing import NamedTuple, Self

from graphsvc.consortium.placement import Consortium
from graphsvc.describing.enrichment import persistent_identifier
from graphsvc.describing.items import UnlinkedItem, describe_item
from graphsvc.linking.members import SourceMembers, members_of_item
from graphsvc.mapping.access import is_open_today
from graphsvc.mapping.coverage import coverage_of_item
from graphsvc.pipeline.spool import unpickled
from graphsvc.search.entries import SearchEntry, search_entry

SpooledItem = tuple[str, str, bytes]  # a repository, an identifier, and the item as it is spooled


class PendingItem(NamedTuple):
    """What is kept of an item while linking runs."""

    description: UnlinkedItem
    coverage: tuple[str, ...]  # an `ItemCoverage`
    open_files: list[str]
    persistent_identifier: str

    def packed(self) -> bytes:
        return marshal.dumps((tuple(self.description), *self[1:]))

    @classmethod
    def unpack(cls, packed: bytes) -> Self:
        description, *rest = marshal.loads(packed)
        return cls(UnlinkedItem._make(description), *rest)


class Prepared(NamedTuple):
    members: SourceMembers
    search_entry: SearchEntry
    open_files: list[str]
    waiting: bytes


def prepare(
    consortium: Consortium, base_url: str, batch: list[SpooledItem]
) -> list[Prepared | None]:
    """Prepare each item. None for a record that has no item, or whose item is left out."""
    return [_prepare(consortium, base_url, *spooled) for spooled in batch]


def _prepare(
    consortium: Consortium, base_url: str, repository: str, identifier: str, pickled: bytes
) -> Prepared | None:
    mapped = unpickled(pickled)
    if not (item := mapped and consortium.adapt(repository, identifier, mapped)):
        return None
    placement = consortium.place(repository, item.sets)
    description = describe_item(item, repository, identifier, placement, consortium, base_url)
    members = members_of_item(description.id, item, consortium.iri_key(repository), placement)
    # A fetched full text is used only while its file is open access.
    open_files = [str(file.url) for file in item.files if is_open_today(file)]
    lasting = persistent_identifier(item, identifier) if open_files else ""
    waiting = PendingItem(description, tuple(coverage_of_item(item)), open_files, lasting)
    entry = search_entry(item, description.institutions)
    return Prepared(members, entry, open_files, waiting.packed())
