"""Clusters names into people: by decisions, then by identifiers, and then on weighed evidence."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from graphsvc.archive.decisions import Decision
from graphsvc.derive.linking import namesakes, person_evidence
from graphsvc.derive.linking.bearers import Bearers
from graphsvc.derive.linking.careers import Career
from graphsvc.derive.linking.clusters import Cluster, Member
from graphsvc.derive.linking.collaborations import pairs_in_collaborations
from graphsvc.derive.linking.mentions import SCHOLAR, Mention
from graphsvc.derive.linking.name_forms import Form, block_of, fit
from graphsvc.derive.linking.name_frequency import NameFrequency
from graphsvc.derive.linking.staff_names import staff_matches
from graphsvc.derive.linking.stray_ids import without_strays
from graphsvc.derive.linking.weighing import Evidence, Pair, WeighedClusters
from graphsvc.derive.mapping.matching_rules import Weights

Person = Cluster[Mention]
Names = frozenset[Form]

_BEYOND_DOUBT = 3  # the margin in the first round; weaker joins wait until their rivals are known
_ROUNDS = 4
_A_CAREER = 4  # items
_IN_A_COLLABORATION = "one name in a collaboration", "namesakes in one order in a collaboration"


class PeopleModel(NamedTuple):
    """What the evidence on people is weighed with."""

    weights: Weights
    frequency: NameFrequency


class People(WeighedClusters[Mention]):
    """Everyone starts as one name. `link` joins them."""

    def __init__(
        self,
        members: Sequence[Member[Mention]],
        model: PeopleModel,
        decisions: Sequence[Decision] = (),
    ) -> None:
        self._frequency = model.frequency
        members = without_strays(members, decisions)
        super().__init__(members, model.weights, exclusive=True)
        self._bearers = Bearers(members)
        self.names = {leaf: frozenset([leaf.members[0].facts.form]) for leaf in self.leaves}
        self._generations = {
            leaf: m.facts.generation
            for leaf, m in zip(self.leaves, members, strict=True)
            if m.facts.generation
        }
        self._careers: dict[Person, Career] = {}
        self._of_names: dict[tuple[Names, Names], Evidence | None] = {}
        self._items_under = Counter(member.facts.form for member in members)  # each name
        self._careers_under: Counter[Form] = Counter()  # each name in the block at hand

    def link(self, decisions: Sequence[Decision]) -> None:
        added = {
            leaf: leaf.ids.pop("orcid").pop()
            for leaf in self.leaves
            if leaf.members[0].facts.has_added_orcid and "orcid" in leaf.ids
        }
        # The operator may say that two scholars in one list are one, so lists do not count yet.
        scholars = [leaf for leaf in self.leaves if leaf.members[0].facts.position == SCHOLAR]
        lists = [leaf.owners.pop() for leaf in scholars]
        self.apply_decisions(decisions)
        for leaf, owner in zip(scholars, lists, strict=True):
            leaf.root().owners.add(owner)
        self._join_repeats()
        self._join_by_identifiers(added)
        for block in self._blocks():
            if self.members[block[0]].facts.corporate:
                self._join_bodies(block)
                continue
            for scholar, name in list(staff_matches(self.members, self.leaves, block)):
                self._join_for("the one name that fits on a staff list", scholar, name)
            for one, other, is_by_order in pairs_in_collaborations(self.members, block):
                self._join_for(_IN_A_COLLABORATION[is_by_order], one, other)
            self.join_surest_first(self._pairs_in(block, only_close=True), _BEYOND_DOUBT)
            for _ in range(_ROUNDS):
                if not self.join_surest_first(self._pairs_in(block)):
                    break

    def pairs(self) -> Iterator[Pair[Mention]]:
        for block in self._blocks():
            if not self.members[block[0]].facts.corporate:
                yield from self._pairs_in(block)

    def _blocks(self) -> list[list[int]]:
        """The numbers of the members, grouped by family name and first initial."""
        blocks: dict[str, list[int]] = defaultdict(list)
        for number, member in enumerate(self.members):
            blocks[block_of(member.facts.form)].append(number)
        return list(blocks.values())

    def _pairs_in(self, block: list[int], only_close: bool = False) -> Iterator[Pair[Mention]]:
        fullest_last = sorted(block, key=lambda n: len("".join(self.members[n].facts.form)))
        name_of = {self.leaves[n].root(): self.members[n].facts.form for n in fullest_last}
        if len(name_of) == 1 or (only_close and len(name_of) == 2):
            return iter(())
        people = sorted(name_of, key=lambda person: (name_of[person], person.number))
        established = (person for person in people if len(person.members) >= _A_CAREER)
        self._careers_under = Counter(name for person in established for name in self.names[person])

        def fits(one: int, other: int) -> bool:
            return self._name_evidence(people[one], people[other]) is not None

        careers = list(map(self.career, people))
        if only_close:
            pairs = namesakes.close_pairs(careers, fits)
        else:
            pairs = namesakes.likely_pairs(careers, [name_of[person] for person in people], fits)
        return ((people[one], people[other]) for one, other in pairs)

    def career(self, person: Person) -> Career:
        if person not in self._careers:
            self._careers[person] = Career(person.members)
        return self._careers[person]

    def evidence(self, one: Person, other: Person) -> Evidence:
        names, sizes = self.names[one] | self.names[other], (len(one.members), len(other.members))
        careers = max(self._careers_under[name] for name in names)
        items = max(self._items_under[name] for name in names)
        others = person_evidence.Namesakes(
            max(careers - sum(size >= _A_CAREER for size in sizes), 0), max(items - sum(sizes), 0)
        )
        found = person_evidence.of_people(
            self._name_evidence(one, other) or {},
            self.career(one),
            self.career(other),
            others,
            self._frequency,
        )
        if one.ids and other.ids:
            found["each has an identifier of its own"] = 1
        return found

    def objection(self, one: Person, other: Person) -> str:
        if self._are_of_other_generations(one, other):
            return "their suffixes differ, as Jr. and III do"
        return "" if self._name_evidence(one, other) else "the names do not fit"

    def _are_of_other_generations(self, one: Person, other: Person) -> bool:
        ours = self._generations.get(one)
        return bool(ours) and ours != self._generations.get(other, ours)

    def _absorb(self, into: Person, other: Person) -> None:
        super()._absorb(into, other)
        if not (names := self.names.pop(other)) <= self.names[into]:
            self.names[into] |= names
        if generation := self._generations.pop(other, 0):
            self._generations.setdefault(into, generation)
        self._careers.pop(other, None)
        if into in self._careers:
            self._careers[into].add(other.members)

    def _join_for(self, evidence: str, one: int, other: int) -> None:
        """Join two members for a reason that leaves nothing to weigh."""
        people = self.leaves[one].root(), self.leaves[other].root()
        if not self._are_of_other_generations(*people):
            self.join_at(self.weights[evidence], *people)

    def _join_repeats(self) -> None:
        """Join a name that one item has twice, as a thesis has its adviser, but not two authors."""
        first: dict[tuple[str, Form], int] = {}
        for number, (owner, _, _, facts, _) in enumerate(self.members):
            earlier = first.setdefault((owner, facts.form), number)
            if earlier == number or facts.position == SCHOLAR:
                continue
            one, other = self.leaves[earlier].root(), self.leaves[number].root()
            are_authors = facts.rank and self.members[earlier].facts.rank
            if not (are_authors or one.is_split_from(other) or one.has_other_ids(other)):
                self._unite(one, other)

    def _join_by_identifiers(self, added: Mapping[Person, str]) -> None:
        """Join names that share an identifier.

        The iDs that registries have `added` come last, and only for people who have no other.
        """
        holders: dict[str, list[int]] = defaultdict(list)
        for index, member in enumerate(self.members):
            for _, value in member.ids:
                if added.get(self.leaves[index]) != value:
                    holders[value].append(index)
        self._join_holders(holders, holders)
        for leaf, value in added.items():
            if value in leaf.root().ids.setdefault("orcid", {value}):
                holders[value].append(leaf.number)
        self._join_holders(holders, set(added.values()))

    def _join_holders(self, holders: Mapping[str, list[int]], values: Iterable[str]) -> None:
        """Of two names on one item that have the same identifier, its most usual name wins."""
        for value in sorted(values, key=lambda v: (not v.startswith("dai"), -len(holders[v]), v)):
            blocks = {i: block_of(self.members[i].facts.form) for i in holders[value]}
            usual = Counter(blocks.values())
            self.join_all(self.leaves[i] for i in sorted(blocks, key=lambda i: -usual[blocks[i]]))

    def _join_bodies(self, block: list[int]) -> None:
        """Join corporate names only within a work or institution: many have a "Faculty of Law"."""
        within: dict[Hashable, list[Person]] = defaultdict(list)
        for number in block:
            member = self.members[number]
            for place in filter(None, (member.work, *member.facts.homes)):
                within[place].append(self.leaves[number])
        for bodies in within.values():
            self.join_all(bodies)

    def _name_evidence(self, one: Person, other: Person) -> Evidence | None:
        """What the best two of their names say. None if no two fit, or two in a block conflict."""
        ours, theirs = names = self.names[one], self.names[other]
        if names not in self._of_names:
            pairs = list(product(sorted(ours), sorted(theirs)))
            conflict = any(
                block_of(a) == block_of(b) and not (fit(a, b) or a in theirs or b in ours)
                for a, b in pairs
            )
            fitting = () if conflict else (pair for pair in pairs if fit(*pair))
            found = (
                person_evidence.of_names(*pair, self._frequency, self._bearers) for pair in fitting
            )
            self._of_names[names] = max(found, key=self.odds, default=None)
        return self._of_names[names]
