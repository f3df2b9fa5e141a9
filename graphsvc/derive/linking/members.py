"""The kinds of thing that are linked, and each item's members in the form that is stored.

A *member* is one occurrence of such a thing: a name on an item, an item as a deposit of a work, or
a venue, a funder or a grant as one item gives it. Its *keys* say which other members it has to be
compared with.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any, NamedTuple
from zlib import crc32

from msgspec import msgpack

from graphsvc.derive.consortium.appointments import Appointment
from graphsvc.derive.consortium.placement import Placement
from graphsvc.derive.linking import funding, mentions, numbered, venues, work_features, work_ids
from graphsvc.derive.linking.clusters import Assignment, Ids, Member
from graphsvc.derive.linking.name_forms import Form
from graphsvc.derive.linking.self_citations import ReferenceList
from graphsvc.derive.mapping.admin import AdminFile
from graphsvc.model.item import Item
from graphsvc.model.organisations import Match

# Plain tuples, as millions of them pass between processes.
PackedMember = tuple[str, str, str, bytes, bytes]  # owner, kind, slot, facts and keys
Links = Mapping[tuple[str, str], Assignment]  # of one owner's members, by kind and slot


class MemberKind(NamedTuple):
    name: str  # as in IRIs; each kind has an initial of its own
    facts: type  # of what linking knows of such a member
    keys_of: Callable[[Member[Any]], list[str]]

    def hashed(self, key: str) -> int:
        """Hash a key to a number. A collision adds comparisons but does not change the result."""
        return crc32(key.encode()) << 8 | ord(self.name[0])

    def has(self, hashed_key: int) -> bool:
        return hashed_key & 0xFF == ord(self.name[0])

    def pack(self, member: Member[Any]) -> PackedMember:
        facts, keys = (member.ids, member.facts), {*map(self.hashed, self.keys_of(member))}
        return member.owner, self.name, member.slot, _encode(facts), _encode(keys)

    def unpack(self, owner: str, slot: str, packed: bytes, work: str = "") -> Member[Any]:
        return Member(owner, slot, *_reader(self.facts)(packed), work)


_encode = msgpack.Encoder(enc_hook=str).encode
read_keys = msgpack.Decoder(list[int]).decode


@cache
def _reader(facts: Any) -> Callable[[bytes], tuple[Ids, Any]]:
    return msgpack.Decoder(tuple[Ids, facts]).decode


WORK = MemberKind("work", work_features.WorkFeatures, work_ids.keys_of)
AUTHOR = MemberKind("author", mentions.Mention, mentions.keys_of)
NUMBERED = SERIES, FUNDER, GRANT = tuple(
    MemberKind(name, numbered.Titled, numbered.keys_of)
    for name in ("series", "organisation", "grant")
)
LINKED_KINDS = tuple(kind.name for kind in (AUTHOR, WORK, *NUMBERED))


class OwnerMembers(NamedTuple):
    """All the members of one item or Admin file, and the names among them."""

    packed: list[PackedMember]
    names: list[Form]


def members_of_item(
    owner: str,
    item: Item,
    uncorrected: Item,
    repository: str,
    placement: Placement,
    matches: Mapping[str, Match],
    completed: Item | None = None,
    answers: tuple[tuple[str, int], ...] = (),
    citations: mentions.Citations = mentions.NO_CITATIONS,
) -> OwnerMembers:
    """`completed` has what the registries' `answers` add. That is no evidence for joining works."""
    partners, completed = tuple(placement.partners), completed or item
    names = mentions.of_item(owner, completed, partners, repository, matches, citations)
    home = partners[0] if partners else repository
    members = _packed(names, venues.of_item(owner, completed, placement.series, home))
    work = work_features.of_item(owner, item, uncorrected)
    members.packed.append(WORK.pack(work._replace(facts=work.facts._replace(answers=answers))))
    members.packed.extend(_distinct(FUNDER, funding.funders_of(owner, completed, matches)))
    members.packed.extend(_distinct(GRANT, funding.grants_of(owner, completed, matches)))
    return members


def members_of_admin_file(
    owner: str, file: AdminFile, partner: str, appointments: Mapping[str, list[Appointment]]
) -> OwnerMembers:
    names = mentions.of_admin_file(owner, file, partner, appointments)
    return _packed(names, venues.of_admin_file(owner, file, partner))


def with_references(members: OwnerMembers, references: str) -> OwnerMembers:
    """Tell each name on an item which titles the item's reference list gives to that name."""
    if not references:
        return members
    packed, cited = [], ReferenceList(references)
    for member in members.packed:
        owner, kind, slot, facts, _ = member
        if kind == AUTHOR.name:
            name = AUTHOR.unpack(owner, slot, facts)
            cites = name.facts.cites + cited.titles_by(name.facts.form[0])
            member = AUTHOR.pack(name._replace(facts=name.facts._replace(cites=cites)))
        packed.append(member)
    return members._replace(packed=packed)


def _packed(
    names: Iterable[Member[mentions.Mention]], series: Iterable[Member[numbered.Titled]]
) -> OwnerMembers:
    named = list(names)
    packed = [*map(AUTHOR.pack, named), *_distinct(SERIES, series)]
    return OwnerMembers(packed, [name.facts.form for name in named])


def _distinct(kind: MemberKind, members: Iterable[Member[Any]]) -> Iterable[PackedMember]:
    return map(kind.pack, {member.slot: member for member in members}.values())
