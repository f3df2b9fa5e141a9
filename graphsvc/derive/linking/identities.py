"""Gives each cluster of names an id, and each name what its link rests on."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from graphsvc.archive.decisions import Decision
from graphsvc.derive.linking.clusters import Assignment, Cluster, Member
from graphsvc.derive.linking.mentions import SCHOLAR, Mention
from graphsvc.derive.linking.people import People, PeopleModel, Person
from graphsvc.model.iris import short_id

_SCHEMES = ("dai", "orcid", "isni", "repec", "cris")  # the strongest first
_CONFIDENCE_STEPS = 20  # finer ones would rewrite an author's items with each new one


class Basis(NamedTuple):
    """The evidence for linking a name to a person, stored as an assignment's `detail`."""

    of_link: str  # dai, orcid, isni, repec, cris, operator or name
    of_person: str
    confidence: str  # a decimal number if the link is by name, and else empty
    institutions: str = ""  # the ids of those that have registered the person, with spaces
    appointments: str = ""  # the person's, with spaces
    disowned: tuple[str, ...] = ()  # identifiers on this name that belong to someone else

    def __str__(self) -> str:
        return "\n".join([*self[:5], *self.disowned])

    @classmethod
    def read(cls, detail: str) -> "Basis":
        lines = detail.split("\n")
        return cls._make([*lines[:5], tuple(lines[5:])])


def assign(
    members: Sequence[Member[Mention]], decisions: Sequence[Decision], model: PeopleModel
) -> list[Assignment]:
    if len(members) == 1 and not members[0].ids and not decisions:  # as most are
        return [Assignment(_node(Cluster(members[0]), []), str(Basis("name", "name", "1")))]
    people = People(members, model, decisions)
    people.link(decisions)
    owned = _owned_ids(people)
    nodes = {person: _node(person, owned[person]) for person in people}
    schemes = {person: _scheme(ids) or "name" for person, ids in owned.items()}
    employment = {person: _employment(person) for person in people}
    decided = {place for d in decisions if d.same for side in d.sides for place in side}
    found = []
    for member, trusted, leaf in zip(members, people.members, people.leaves, strict=True):
        ids = owned[person := leaf.root()]
        own = [value for _, value in member.ids]
        otherwise = "operator" if member[:2] in decided else "name"
        of_link = _scheme([value for _, value in trusted.ids if value in ids]) or otherwise
        basis = Basis(
            of_link,
            schemes[person],
            _rounded(people.confidence(leaf)) if of_link == "name" else "",
            *employment[person],
            tuple(value for value in own if value not in ids),
        )
        found.append(Assignment(nodes[person], str(basis)))
    return found


def _employment(person: Person) -> tuple[str, str]:
    """Their institutions and their appointments, as `Basis` has them."""
    registered = [member.facts for member in person.members if member.facts.position == SCHOLAR]
    return (
        " ".join(sorted({short_id(scholar.homes[0]) for scholar in registered})),
        " ".join(sorted({one for scholar in registered for one in scholar.appointments})),
    )


def _rounded(confidence: float) -> str:
    return f"{round(confidence * _CONFIDENCE_STEPS) / _CONFIDENCE_STEPS:g}"


def _owned_ids(people: People) -> dict[Person, list[str]]:
    """Each person's identifiers, the one for their IRI first.

    An identifier that is on the names of two people goes to the one who has it most often.
    """
    votes: dict[str, Counter[Person]] = {}
    registered = set()
    for member, leaf in zip(people.members, people.leaves, strict=True):
        for authority, value in member.ids:
            if value not in leaf.root().ids[authority]:  # a registry's iD has given way
                continue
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
    _, owner, slot = min((m.facts.year, m.owner, m.slot) for m in person.members)
    return short_id(f"name {owner} {slot}")
