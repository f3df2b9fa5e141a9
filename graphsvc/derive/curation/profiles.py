"""Takes the profiles of withdrawn people out of the partners' Admin files and staff lists."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from graphsvc.archive.decisions import Decision
from graphsvc.derive.curation import fingerprints
from graphsvc.derive.curation.mailboxes import WithdrawnMailboxes
from graphsvc.derive.mapping.admin import AdminFile, Entry
from graphsvc.derive.mapping.reader import Values
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.values import Link, PropertyValue, Text

HIDDEN_WITHOUT_ITEMS = "is hidden without items"  # a value of a withdrawn scholar's entry
_HAS_ORCID = "has an ORCID iD"  # among a take-down's fingerprints
_OF_THE_NAME = ("foaf:name", "foaf:givenName", "foaf:familyName", "foaf:title")
_PERSONAL = ("foaf:mbox", "foaf:img", "foaf:homepage", "dcterms:description")


class Profile(NamedTuple):
    """A scholar's entry, with the marks by which it is known in a later list."""

    partner: str
    entry: Entry
    family: str
    values: set[str]  # of the e-mail address, the photo, the home page and the biography
    proofs: set[str]  # of an identifier, or of such a value together with the name
    place: str  # of the entry's id in its partner's list
    name: str  # of the family name and the first given name, at this partner

    @property
    def has_orcid(self) -> bool:
        return any(id.scheme == "orcid" for id in self.entry.values.all("DAI"))

    @classmethod
    def of(cls, partner: str, entry: Entry) -> "Profile":
        family = folded(entry.values.first("family name") or entry.values.first("name", ""))
        given = folded(entry.values.first("given name", "")).partition(" ")[0]
        values = {_mark(s) for s in entry.values.statements if s[0] in _PERSONAL and s[1]}
        proofs = {fingerprints.of_profile(f"{given[:1]} {family} {value}") for value in values}
        proofs.update(map(fingerprints.of_person_id, entry.values.all("DAI")))
        name = fingerprints.of_profile(f"{partner} {given} {family}")
        return cls(
            partner, entry, family, values, proofs, fingerprints.of_place(partner, entry), name
        )


class Profiles:
    """The profiles of all the partners' scholars."""

    def __init__(self, partners: Mapping[str, AdminFile]) -> None:
        self._partners = partners

    @cached_property
    def all(self) -> list[Profile]:
        files = self._partners.items()
        return [Profile.of(key, entry) for key, file in files for entry in file.of_kind("scholar")]

    def with_marks(self, wanted: Collection[str]) -> list[Profile]:
        """A person's profiles. A name or a place counts only in a list where nothing is proven,
        and not for someone with another ORCID iD.
        """
        proven = [profile for profile in self.all if not self._proofs(profile).isdisjoint(wanted)]
        settled = {profile.partner for profile in proven}
        others = (
            p
            for p in self.all
            if p.partner not in settled and not (p.has_orcid and _HAS_ORCID in wanted)
        )
        return proven + [p for p in others if p.place in wanted or p.name in wanted]

    def marks_of(self, profiles: Iterable[Profile]) -> set[str]:
        """The marks of these profiles, except a name or a page that a colleague has too."""
        found = set()
        for profile in profiles:
            found |= {profile.place, *self._proofs(profile)}
            for value in profile.values:
                if fingerprints.is_of_a_mailbox(value) or len(self._families_with[value]) == 1:
                    found.add(value)
            if self._namesakes[profile.name] == 1:
                found.add(profile.name)
            if profile.has_orcid:
                found.add(_HAS_ORCID)
        return found

    def new_marks(self, known: Collection[str]) -> set[str]:
        """What a person's profiles have now. Nothing is learnt from one of several namesakes."""
        return self.marks_of(
            profile
            for profile in self.with_marks(known)
            if self._namesakes[profile.name] == 1 or not self._proofs(profile).isdisjoint(known)
        )

    def _proofs(self, profile: Profile) -> set[str]:
        """An e-mail address that no colleague has is a proof too, as a family name may change."""
        mailboxes = filter(fingerprints.is_of_a_mailbox, profile.values)
        own = (mailbox for mailbox in mailboxes if len(self._families_with[mailbox]) == 1)
        return profile.proofs.union(map(fingerprints.of_profile, own))

    def without(self, decisions: Iterable[Decision]) -> dict[str, AdminFile]:
        """The partners' files, in which a withdrawn scholar has only a name, IDs and units."""
        withdrawals = [decision.withdrawal for decision in decisions if decision.withdraws_person]
        if not withdrawals:
            return dict(self._partners)
        withdrawn = {mark for withdrawal in withdrawals for mark in withdrawal.marks}
        hides: dict[tuple[str, str], bool] = defaultdict(bool)
        for withdrawal in withdrawals:
            for profile in self.with_marks(set(withdrawal.marks)):
                hides[profile.partner, profile.entry.id] |= withdrawal.hides_page
        mailboxes = WithdrawnMailboxes(withdrawn)

        def shown(partner: str, entry: Entry) -> Entry:
            found, kept = dict(entry.values.found), entry.values.statements
            if entry.kind == "scholar" and (partner, entry.id) in hides:
                kept = [statement for statement in kept if statement[0] in _OF_THE_NAME]
                found[HIDDEN_WITHOUT_ITEMS] = [hides[partner, entry.id]]
            elif entry.kind == "scholar":
                kept = [s for s in kept if s[0] not in _PERSONAL or _mark(s) not in withdrawn]
            elif "template" in found:
                found["template"] = list(map(mailboxes.cut, found["template"]))
            values = Values.of(entry.values.element, found, [*_without(mailboxes, kept)])
            return entry._replace(values=values)

        return {
            key: file._replace(entries=[shown(key, entry) for entry in file.entries])
            for key, file in self._partners.items()
        }

    @cached_property
    def _namesakes(self) -> Counter[str]:
        people = {(profile.name, profile.place) for profile in self.all}
        return Counter(name for name, _ in people)

    @cached_property
    def _families_with(self) -> dict[str, set[str]]:
        found = defaultdict(set)
        for profile in self.all:
            for value in profile.values:
                found[value].add(profile.family)
        return found


def _mark(statement: PropertyValue) -> str:
    name, value = statement
    if name == "foaf:mbox":
        return fingerprints.of_mailbox(str(value))
    text = str(value[0] if isinstance(value, tuple) else value)  # without its language
    return fingerprints.of_profile(folded(text.removeprefix("https:").removeprefix("http:")))


def _without(
    mailboxes: WithdrawnMailboxes, statements: list[PropertyValue]
) -> Iterator[PropertyValue]:
    for name, value in statements:
        if isinstance(value, Text):
            yield name, value._replace(value=mailboxes.cut(value.value))
        elif isinstance(value, str) and not isinstance(value, Link):
            yield name, mailboxes.cut(value)
        elif mailboxes.cut(str(value)) == str(value):
            yield name, value
