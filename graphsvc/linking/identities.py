"""Gives each cluster of names an id, with the evidence for it, and suggests further merges."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from graphsvc.archive.decisions import Decision
from graphsvc.linking.clusters import Assignment, Cluster, Member, MergeSuggestion
from graphsvc.linking.mentions import SCHOLAR, Mention
from graphsvc.linking.name_forms import Fit
from graphsvc.linking.name_frequency import NameFrequency
from graphsvc.linking.people import EVIDENCE, People, Person
from graphsvc.rdf.iris import short_id

_SCHEMES = ("dai", "orcid", "isni", "repec", "cris")  # the strongest first
_MOST_COMPARED = 40


class Basis(NamedTuple):
    """The evidence for linking a name to a person, stored as an assignment's `detail`."""

    of_link: str  # dai, orcid, isni, repec, cris, operator or name
    of_person: str
    disowned: tuple[str, ...]  # identifiers on this name that belong to someone else

    def __str__(self) -> str:
        return "\n".join([self.of_link, self.of_person, *self.disowned])

    @classmethod
    def read(cls, detail: str) -> "Basis":
        of_link, of_person, *disowned = detail.split("\n")
        return cls(of_link, of_person, tuple(disowned))


def assign(
    members: Sequence[Member[Mention]], decisions: Sequence[Decision], frequency: NameFrequency
) -> list[Assignment]:
    if len(members) == 1 and not members[0].ids and not decisions:  # as most are
        return [Assignment(_node(Cluster(members[0]), []), str(Basis("name", "name", ())))]
    people = People(members, decisions, frequency)
    owned = _owned_ids(people)
    nodes = {person: _node(person, owned[person]) for person in people}
    schemes = {person: _scheme(ids) or "name" for person, ids in owned.items()}
    decided = {place for d in decisions if d.same for side in d.sides for place in side}
    found = []
    for member, leaf in zip(members, people.leaves, strict=True):
        ids = owned[person := leaf.root()]
        own = [value for _, value in member.ids]
        otherwise = "operator" if member[:2] in decided else "name"
        basis = Basis(
            _scheme([value for value in own if value in ids]) or otherwise,
            schemes[person],
            tuple(value for value in own if value not in ids),
        )
        found.append(Assignment(nodes[person], str(basis)))
    return found


def suggest_merges(
    members: Sequence[Member[Mention]], decisions: Sequence[Decision], frequency: NameFrequency
) -> Iterator[MergeSuggestion]:
    people = People(members, decisions, frequency)
    owned = _owned_ids(people)
    largest = sorted(people, key=lambda person: -len(person.members))[:_MOST_COMPARED]
    marks = {
        person: [{mark for m in person.members for mark in kind.marks(m)} for kind in EVIDENCE[:-1]]
        for person in largest
        if len(largest) > 1
    }
    for one, other in combinations(largest, 2):
        if not (fit := people.fit(one, other)) or people.are_apart(one, other, despite_ids=True):
            continue
        shared = [bool(a & b) for a, b in zip(marks[one], marks[other], strict=True)]
        names = [
            kind.name
            for kind, found in zip(EVIDENCE, shared, strict=False)
            if found and kind.is_plain
        ]
        against = "; but two identifiers from one authority" * one.has_other_ids(other)
        if (fit is Fit.EXACT or names) and (any(shared[:4]) or not against):
            evidence = ", ".join(
                ["the same name" if fit is Fit.EXACT else "a compatible name", *names]
            )
            weight = 2 * fit + sum(shared) - 2 * bool(against)
            yield MergeSuggestion(
                _node(one, owned[one]), _node(other, owned[other]), weight, evidence + against
            )


def _owned_ids(people: People) -> dict[Person, list[str]]:
    """Each person's identifiers, the one for their IRI first.

    An identifier that is on the names of two people goes to the one who has it most often.
    """
    votes: dict[str, Counter[Person]] = {}
    registered = set()
    for member, leaf in zip(people.members, people.leaves, strict=True):
        for _, value in member.ids:
            is_registered = member.facts.position == SCHOLAR
            votes.setdefault(value, Counter())[leaf.root()] += 10**9 if is_registered else 1
            if is_registered:
                registered.add(value)
    owned: dict[Person, list[str]] = {person: [] for person in people}
    for value in sorted(
        votes, key=lambda v: (v not in registered, _SCHEMES.index(_scheme([v])), v)
    ):
        owned[votes[value].most_common(1)[0][0]].append(value)
    return owned


def _scheme(keys: list[str]) -> str:
    return next((s for s in _SCHEMES if any(key.startswith(s) for key in keys)), "") if keys else ""


def _node(person: Person, ids: list[str]) -> str:
    """A person's id: from an identifier, else the earliest signature, so later ones keep it."""
    if ids:
        return short_id(ids[0])
    _, source, slot = min((m.facts.year, m.source, m.slot) for m in person.members)
    return short_id(f"name {source} {slot}")
