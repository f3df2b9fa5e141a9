"""Clusters names into people: by identifier first, then by name, strongest evidence first."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import combinations, islice, product
from typing import NamedTuple

from graphsvc.archive.decisions import Decision
from graphsvc.linking.clusters import Cluster, Clusters, Member
from graphsvc.linking.mentions import Mention
from graphsvc.linking.name_forms import Fit, Form, block_of, fit, has_first_name
from graphsvc.linking.name_frequency import NameFrequency
from graphsvc.linking.staff_names import staff_matches

Person = Cluster[Mention]
_ANY = 99


class Evidence(NamedTuple):
    """A kind of evidence. Two names that share a mark are one person's if they are rare enough."""

    name: str
    marks: Callable[[Member[Mention]], Iterable[Hashable]]
    commonest: int  # the highest `NameFrequency.of` value for which this evidence is enough
    is_strong: bool  # enough to join a short form of a name, or two people with identifiers
    is_plain: bool = True  # worth naming to the operator, rather than implied by others


def _coauthor_with_second_clue(member: Member[Mention]) -> Iterable[Hashable]:
    facts = member.facts
    return [
        *combinations(facts.coauthors[:12], 2),
        *product(facts.coauthors, facts.venues + facts.homes),
    ]


EVIDENCE = (
    Evidence(
        "the same place on one work",
        lambda m: [(m.work, m.facts.rank)] * bool(m.work),
        _ANY,
        True,
        False,
    ),
    Evidence("one work", lambda m: [m.work] * bool(m.work), _ANY, True),
    Evidence("a co-author, and more", _coauthor_with_second_clue, _ANY, True, False),
    Evidence("a co-author", lambda m: m.facts.coauthors, 0, True),
    Evidence("an affiliation", lambda m: product(m.facts.homes, m.facts.affiliations), -1, False),
    Evidence(
        "an institution and a venue",
        lambda m: product(m.facts.homes, m.facts.venues),
        -1,
        False,
        False,
    ),
    Evidence("an institution", lambda m: m.facts.homes, -2, False),
    Evidence("a venue", lambda m: m.facts.venues, -4, False),
    Evidence("a rare name", lambda m: [0], -5, False),
)


class People(Clusters[Mention]):
    def __init__(
        self,
        members: Sequence[Member[Mention]],
        decisions: Sequence[Decision],
        frequency: NameFrequency,
    ) -> None:
        super().__init__(members, exclusive=True)
        self._frequency = frequency
        self.forms: dict[Person, frozenset[Form]] = {
            leaf: frozenset([member.facts.form])
            for member, leaf in zip(members, self.leaves, strict=True)
        }
        self.apply_decisions(decisions)
        self._join_by_identifiers()
        blocks: dict[str, list[int]] = defaultdict(list)
        for index, member in enumerate(members):
            blocks[block_of(member.facts.form)].append(index)
        for block in blocks.values():
            if members[block[0]].facts.corporate:
                self._join_bodies(block)
            else:
                for scholar, name in list(staff_matches(members, self.leaves, block)):
                    self.join(self.leaves[scholar], self.leaves[name])
                self._join_by_evidence(block)

    def _absorb(self, into: Person, other: Person) -> None:
        super()._absorb(into, other)
        self.forms[into] |= self.forms.pop(other)

    def _join_by_identifiers(self) -> None:
        """Join names that share an identifier. Of two on one item, its most usual name wins."""
        holders: dict[str, list[int]] = defaultdict(list)
        for index, member in enumerate(self.members):
            for _, value in member.ids:
                holders[value].append(index)
        for value in sorted(holders, key=lambda v: (not v.startswith("dai"), -len(holders[v]), v)):
            blocks = {i: block_of(self.members[i].facts.form) for i in holders[value]}
            usual = Counter(blocks.values())
            self.join_all(self.leaves[i] for i in sorted(blocks, key=lambda i: -usual[blocks[i]]))

    def _join_bodies(self, block: list[int]) -> None:
        """Join corporate names only within a work or institution: many have a "Faculty of Law"."""
        for evidence in (EVIDENCE[1], EVIDENCE[6]):
            for bucket in self._buckets(block, evidence):
                self.join_all(bucket)

    def _join_by_evidence(self, block: list[int]) -> None:
        for evidence in EVIDENCE:
            if len({self.leaves[index].root() for index in block}) == 1:
                return
            for bucket in self._buckets(block, evidence):
                self._join_bucket(list(dict.fromkeys(leaf.root() for leaf in bucket)), evidence)

    def _buckets(self, block: list[int], evidence: Evidence) -> Iterator[list[Person]]:
        buckets: dict[Hashable, list[Person]] = {}
        for index in block:
            for mark in evidence.marks(self.members[index]):
                buckets.setdefault(mark, []).append(self.leaves[index])
        return (bucket for bucket in buckets.values() if len(bucket) > 1)

    def _join_bucket(self, people: list[Person], evidence: Evidence) -> None:
        """Join people with identical names, and join compatible names only if unambiguous.

        "J. Smit" beside both "Jan Smit" and "Joke Smit" joins neither, and nor does a "Wei Wang"
        beside two Wei Wangs who have different DAIs.
        """
        if len(people) < 2:
            return
        alike: dict[Hashable, list[Person]] = {}
        for person in people:
            distinct = person if person.ids or person.sides else None
            alike.setdefault((self.forms[person], distinct), []).append(person)
        fitting = self._fitting([found[0] for found in alike.values()])
        clear = {
            found[0]: found
            for found in alike.values()
            if not self._is_ambiguous(found, fitting[found[0]])
        }
        for head in sorted(clear, key=lambda head: not _start(self.forms[head])):
            if self._suffices(evidence, head.root(), head.root()):
                self.join_all(clear[head])
            for other in (other for other in fitting[head] if other in clear):
                for person in dict.fromkeys(person.root() for person in clear[head]):
                    if self.fit(person, other.root()) and self._suffices(
                        evidence, person, other.root()
                    ):
                        self.join(person, other)

    def _fitting(self, people: list[Person]) -> dict[Person, list[Person]]:
        """For each person, the others with a compatible name whom nothing keeps apart."""
        near: dict[str, list[Person]] = defaultdict(list)
        for person in people:
            near[_start(self.forms[person])].append(person)
        return {
            person: [
                other
                for other in (found + near.get("", []) if start else people)
                if other is not person
                and self.fit(person, other)
                and not self.are_apart(person, other)
            ]
            for start, found in near.items()
            for person in found
        }

    def _is_ambiguous(self, alike: list[Person], others: list[Person]) -> bool:
        roots = dict.fromkeys(person.root() for person in alike)
        if len(roots) > 1 and sum(len(p.sources) for p in roots) > len(
            set().union(*(p.sources for p in roots))
        ):
            return True  # two of them are on one item
        pairs = islice(combinations(others, 2), 200)
        return any(not self.fit(one, other) or self.are_apart(one, other) for one, other in pairs)

    def fit(self, one: Person, other: Person) -> Fit:
        """The best fit between two people's names; NONE if two names in one block conflict."""
        best = Fit.NONE
        for ours, theirs in product(self.forms[one], self.forms[other]):
            found = fit(ours, theirs)
            if (
                not found
                and block_of(ours) == block_of(theirs)
                and not self._are_known_variants(ours, theirs, one, other)
            ):
                return Fit.NONE
            best = max(best, found)
        return best

    def _are_known_variants(self, ours: Form, theirs: Form, one: Person, other: Person) -> bool:
        return theirs in self.forms[one] or ours in self.forms[other]

    def _suffices(self, evidence: Evidence, one: Person, other: Person) -> bool:
        if one is not other and one.ids and other.ids and not evidence.is_strong:
            return False
        return evidence.commonest == _ANY or any(
            self._frequency_of_match(ours, theirs, evidence) <= evidence.commonest
            for ours, theirs in product(self.forms[one], self.forms[other])
        )

    def _frequency_of_match(self, one: Form, other: Form, evidence: Evidence) -> int:
        found = fit(one, other)
        is_short_form = found is Fit.LOOSE and has_first_name(one) and has_first_name(other)
        if not found or (is_short_form and not evidence.is_strong):
            return _ANY
        return max(self._frequency.of(form, is_short_form) for form in (one, other))


def _start(forms: frozenset[Form]) -> str:
    """The first two letters of the first name; empty if only an initial is known."""
    return min((form[1][:2] for form in forms if has_first_name(form)), default="")
