"""What matching knows of each name on an item, and of each registered scholar."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import NamedTuple

from graphsvc.derive.consortium.appointments import Appointment
from graphsvc.derive.linking.clusters import Ids, Member
from graphsvc.derive.linking.name_forms import Form, block_of, form_of, has_first_name
from graphsvc.derive.linking.self_citations import mark, title_marks
from graphsvc.derive.linking.words import affiliation_words, topic_words
from graphsvc.derive.mapping.admin import AdminFile
from graphsvc.derive.mapping.values import names
from graphsvc.derive.mapping.values.name_lists import mailboxes_in
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.item import Item, Signature
from graphsvc.model.names import PersonId
from graphsvc.model.organisations import Match
from graphsvc.model.values import PropertyValue, Text

SCHOLAR = 0  # the `position` of a registered scholar, who is on no item
_WHOLE_TEAM, _NEIGHBOURS, _AT_EACH_END = 30, 10, 3  # names
_A_COLLABORATION, _SAMPLED = 20, 32  # names
_MOST_WORDS, _MOST_SUBJECTS = 30, 30
_LONGEST_TEXT = 1500  # characters; the rest of an abstract or an affiliation is not read


class Mention(NamedTuple):
    """A name with what surrounds it. Lists of words are kept as one string, with spaces."""

    form: Form
    corporate: bool
    position: int  # among the item's names, from 1
    rank: int  # among its authors, from 1; 0 for other roles
    year: int  # of the item, or else of its record
    homes: tuple[str, ...]  # the item's institutions, or else its repository
    is_at_a_partner: bool = True  # whether the homes are institutions
    is_matched_by_name: bool = False  # a scholar from a staff list or a CRIS
    emails: tuple[str, ...] = ()
    affiliation: str = ""
    team_affiliation: str = ""  # of everyone on the item
    organisations: tuple[str, ...] = ()  # the paths of those that its affiliation names
    team_size: int = 0
    team: tuple[int, ...] = ()  # a sample of a long list of names: the lowest of their marks
    coauthors: tuple[Form, ...] = ()  # each a family name, with a first name or up to two initials
    issued: int = 0
    venues: tuple[str, ...] = ()
    subjects: tuple[str, ...] = ()
    words: tuple[str, ...] = ()  # of the title, the keywords and the abstract
    cited_as: tuple[int, ...] = ()  # the marks of the item's title and keys
    cites: tuple[int, ...] = ()  # the marks in its references that may be this name's own
    generation: int = 0  # by its suffix: 1 for Sr., 2 for Jr., and 3 for III
    appointments: tuple[str, ...] = ()  # a scholar's, each as `Appointment` writes it
    has_added_orcid: bool = False  # its iD is a registry's, which gives way to any other


class Citations(NamedTuple):
    """What the registries know of an item's place among references."""

    keys: tuple[str, ...] = ()  # by which it is cited
    cited: tuple[int, ...] = ()  # the marks of its references


NO_CITATIONS = Citations()


def keys_of(member: Member[Mention]) -> list[str]:
    return [block_of(member.facts.form), *(value for _, value in member.ids)]


def slots_of(item: Item) -> list[str]:
    """A key for each name on an item: the name in the record, whatever its place or correction."""
    seen: Counter[str] = Counter()
    slots = []
    for signature in item.signatures:
        seen[name := folded(" ".join(signature.uncorrected or signature.name))] += 1
        slots.append(name if seen[name] == 1 else f"{name} #{seen[name]}")
    return slots


def is_author(signature: Signature) -> bool:
    return any(role.property == "dcterms:creator" for role in signature.roles)


def organisations_of(signature: Signature, matches: Mapping[str, Match]) -> list[str]:
    """The paths of those that its affiliations name."""
    found = map(matches.get, signature.affiliations) if matches else ()
    return [path for match in found if match for path in match.named]


def of_item(
    owner: str,
    item: Item,
    partners: tuple[str, ...],
    repository: str,
    matches: Mapping[str, Match] = MappingProxyType({}),
    citations: Citations = NO_CITATIONS,
) -> Iterator[Member[Mention]]:
    """`matches` has the organisations of its affiliations."""
    signatures = item.signatures
    forms = [("@" + folded(str(s.name)),) if s.corporate else form_of(s.name) for s in signatures]
    affiliations = [_texts(signature.statements, "gs:affiliation") for signature in signatures]
    keywords = [s.label.value for s in item.subjects[:_MOST_SUBJECTS] if not s.code]
    texts = item.title.text.value, " ".join(keywords), _texts(item.statements, "dcterms:abstract")
    families = {form[0] for form in forms}  # in a title, they would count as evidence twice
    shared = Mention(
        (),
        False,
        0,
        0,
        item.year or 9999,
        partners or (repository,),
        is_at_a_partner=bool(partners),
        team_affiliation=_affiliation(" ".join(dict.fromkeys(affiliations))),
        team_size=len(signatures),
        issued=int(item.issued.value[:4]) if item.issued else 0,
        venues=tuple(folded(venue.title.value) for venue in item.venues if venue.title),
        subjects=tuple(s.code for s in item.subjects[:_MOST_SUBJECTS] if s.code),
        words=tuple(" ".join(topic_words(text, _MOST_WORDS, families)) for text in texts),
        team=_sample(forms) if len(forms) >= _A_COLLABORATION else (),
        cited_as=(*title_marks(texts[0]), *map(mark, citations.keys)),
        cites=citations.cited if len(forms) < _A_COLLABORATION else (),
    )
    rank = 0
    for index, (slot, signature) in enumerate(zip(slots_of(item), signatures, strict=True)):
        rank += (writes := is_author(signature))
        facts = shared._replace(
            form=forms[index],
            corporate=signature.corporate,
            position=index + 1,
            rank=rank if writes else 0,
            emails=signature.mailboxes,
            affiliation=_affiliation(affiliations[index]),
            organisations=tuple(organisations_of(signature, matches)),
            coauthors=_coauthors(forms, index),
            generation=names.generation(signature.name),
            has_added_orcid=any(name == "gs:orcidFrom" for name, _ in signature.statements),
        )
        yield Member(owner, slot, _ids(signature.ids), facts)


def _sample(forms: list[Form]) -> tuple[int, ...]:
    return tuple(sorted({mark(" ".join(form)) for form in forms})[:_SAMPLED])


def _coauthors(forms: list[Form], index: int) -> tuple[Form, ...]:
    """The other people on an item. In a large team, only those at its ends and near this one."""
    own = block_of(forms[index])
    if len(forms) > _WHOLE_TEAM:
        near = forms[max(index - _NEIGHBOURS, 0) : index + _NEIGHBOURS + 1]
        forms = forms[:_AT_EACH_END] + near + forms[-_AT_EACH_END:]
    people = (form for form in forms if form[0][0] != "@" and block_of(form) != own)
    return tuple(dict.fromkeys(form[: 2 if has_first_name(form) else 3] for form in people))


def _texts(statements: Iterable[PropertyValue], wanted: str) -> str:
    values = (value for name, value in statements if name == wanted and value)
    return " ".join(v.value if isinstance(v, Text) else str(v) for v in values)[:_LONGEST_TEXT]


def _affiliation(text: str) -> str:
    if not text.strip():
        return ""
    words = affiliation_words(text[:_LONGEST_TEXT])
    return " ".join([*dict.fromkeys(words)][:_MOST_WORDS])


def of_admin_file(
    owner: str, file: AdminFile, partner: str, appointments: Mapping[str, list[Appointment]]
) -> Iterator[Member[Mention]]:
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
        facts = Mention(
            form_of(name),
            False,
            SCHOLAR,
            0,
            0,
            (partner,),
            is_matched_by_name=entry.values.first("is matched by name", False),
            emails=tuple(mailboxes_in(_texts(entry.values.statements, "foaf:mbox"))),
            generation=names.generation(name),
            appointments=tuple(map(str, appointments.get(slot, ()))),
        )
        yield Member(owner, slot, _ids(ids[slot]), facts)


def _ids(ids: list[PersonId]) -> Ids:
    return tuple((id.authority, id.key) for id in ids)
