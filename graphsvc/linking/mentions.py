"""What matching knows of each name on an item, and of each registered scholar."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple
from zlib import crc32

from graphsvc.linking.clusters import Ids, Member
from graphsvc.linking.name_forms import Form, block_of, form_of
from graphsvc.mapping.admin import AdminFile
from graphsvc.mapping.item import Item, Signature
from graphsvc.mapping.values import names
from graphsvc.mapping.values.person_ids import PersonId
from graphsvc.mapping.values.text import folded

# In a longer author list a shared name is no evidence, and co-author links grow quadratically.
MOST_COAUTHORS = 50
SCHOLAR = 0  # the `position` of a registered scholar, who is on no item


class Mention(NamedTuple):
    form: Form
    corporate: bool
    position: int  # among the item's names, from 1
    rank: int  # among its authors, from 1; 0 for other roles
    year: int
    homes: tuple[str, ...]  # the item's institutions, or else its repository
    coauthors: tuple[int, ...] = ()  # these three are checksums
    venues: tuple[int, ...] = ()
    affiliations: tuple[int, ...] = ()
    is_matched_by_name: bool = False  # a scholar from a staff list or a CRIS


def keys_of(member: Member[Mention]) -> list[str]:
    return [block_of(member.facts.form), *(value for _, value in member.ids)]


def slots_of(item: Item) -> list[str]:
    """A key for each name on an item. It is the name itself, so reordering does not change it."""
    seen: Counter[str] = Counter()
    slots = []
    for signature in item.signatures:
        seen[name := folded(str(signature.name))] += 1
        slots.append(name if seen[name] == 1 else f"{name} #{seen[name]}")
    return slots


def is_author(signature: Signature) -> bool:
    return any(role.property == "dcterms:creator" for role in signature.roles)


def of_item(source: str, item: Item, homes: tuple[str, ...]) -> Iterator[Member[Mention]]:
    forms = [
        ("@" + folded(str(s.name)),) if s.corporate else form_of(s.name) for s in item.signatures
    ]
    people = [_checksum(block_of(form)) for form in forms if not form[0].startswith("@")]
    venues = tuple(_checksum(folded(v.title.value)) for v in item.venues if v.title)
    rank = 0
    for position, (slot, signature, form) in enumerate(
        zip(slots_of(item), item.signatures, forms, strict=True), 1
    ):
        own = _checksum(block_of(form))
        rank += (writes := is_author(signature))
        affiliations = (
            str(value) for name, value in signature.statements if name == "gs:affiliation"
        )
        facts = Mention(
            form,
            signature.corporate,
            position,
            rank * writes,
            item.year or 9999,
            homes,
            tuple(sorted(set(people) - {own})) if len(people) <= MOST_COAUTHORS else (),
            venues,
            tuple(_checksum(folded(affiliation)) for affiliation in affiliations),
        )
        yield Member(source, slot, _ids(signature.ids), facts)


def of_admin_file(source: str, file: AdminFile, partner: str) -> Iterator[Member[Mention]]:
    ids: dict[str, list[PersonId]] = defaultdict(list)
    for entry in file.of_kind("scholar"):  # a staff list may have more to say of one of them
        ids[entry.id] += [id for id in entry.values.all("DAI") if id not in ids[entry.id]]
    for slot, entry in {entry.id: entry for entry in file.of_kind("scholar")}.items():
        given, family = (entry.values.first(f"{part} name", "") for part in ("given", "family"))
        name = (
            names.from_parts(given, family)
            if family
            else names.from_whole(entry.values.first("name", slot))
        )
        by_name = entry.values.first("is matched by name", False)
        facts = Mention(form_of(name), False, SCHOLAR, 0, 0, (partner,), is_matched_by_name=by_name)
        yield Member(source, slot, _ids(ids[slot]), facts)


def _ids(ids: list[PersonId]) -> Ids:
    return tuple((id.authority, id.key) for id in ids)


def _checksum(text: str) -> int:
    return crc32(text.encode())
