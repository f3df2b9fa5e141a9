"""Members that have been found to be one thing, and what keeps two clusters from joining."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from graphsvc.archive.decisions import Decision, Place

F = TypeVar("F")
Ids = tuple[tuple[str, str], ...]  # each an authority, and an identifier that it issued


class Member(NamedTuple, Generic[F]):
    """A name on an item, an item as a deposit of a work, or a venue as one item gives it."""

    owner: str  # the id of the item or the Admin file
    slot: str  # which one in that owner
    ids: Ids
    facts: F
    work: str = ""  # the id of the owner's work, once works are clustered


class Assignment(NamedTuple):
    """Where a member belongs. `detail` is whatever else its triples depend on."""

    node: str
    detail: str = ""


class MergeSuggestion(NamedTuple):
    """Two nodes that may be one, and how many items a merge would move."""

    one: str
    other: str
    evidence: str
    probability: float | None  # None if the evidence is not weighed
    items: int

    @property
    def impact(self) -> float:
        """How many items a look at this case is expected to move."""
        return self.items * (0.5 if self.probability is None else self.probability)


class Cluster(Generic[F]):
    __slots__ = ("ids", "members", "number", "owners", "parent", "sides")

    def __init__(self, member: Member[F], number: int = 0) -> None:
        self.number = number  # the place of its first member among all the members
        self.members = [member]
        self.owners = {member.owner}
        self.ids: dict[str, set[str]] = {}
        self.sides: dict[int, int] = {}  # its side (0 or 1) in each split, by decision id
        self.parent: Cluster[F] | None = None
        for authority, value in member.ids:
            self.ids.setdefault(authority, set()).add(value)

    def root(self) -> "Cluster[F]":
        cluster = self
        while cluster.parent is not None:
            cluster = cluster.parent
        return cluster

    def has_other_ids(self, other: "Cluster[F]") -> bool:
        theirs = other.ids
        return any(a in theirs and ours.isdisjoint(theirs[a]) for a, ours in self.ids.items())

    def is_split_from(self, other: "Cluster[F]") -> bool:
        return any(other.sides.get(split, side) != side for split, side in self.sides.items())


class Clusters(Generic[F]):
    """Union-find over members. If `exclusive`, two members of one owner never join.

    Members come sorted, and every step goes through them in that order, so the outcome depends on
    the members alone.
    """

    def __init__(self, members: Sequence[Member[F]], exclusive: bool = False) -> None:
        self._exclusive = exclusive
        self.leaves = [Cluster(member, number) for number, member in enumerate(members)]
        self.members = members

    def __iter__(self) -> Iterator[Cluster[F]]:
        return (cluster for cluster in self.leaves if cluster.parent is None)

    def are_apart(self, one: Cluster[F], other: Cluster[F], despite_ids: bool = False) -> bool:
        return (
            (self._exclusive and not one.owners.isdisjoint(other.owners))
            or (bool(one.sides) and one.is_split_from(other))
            or (bool(one.ids) and not despite_ids and one.has_other_ids(other))
        )

    def join(self, one: Cluster[F], other: Cluster[F], despite_ids: bool = False) -> bool:
        one, other = one.root(), other.root()
        if one is other or self.are_apart(one, other, despite_ids):
            return one is other
        self._unite(one, other)
        return True

    def _unite(self, one: Cluster[F], other: Cluster[F]) -> None:
        """Join two different clusters, whatever keeps them apart."""
        if len(one.members) < len(other.members):
            one, other = other, one
        other.parent = one
        self._absorb(one, other)

    def _absorb(self, into: Cluster[F], other: Cluster[F]) -> None:
        into.members += other.members
        into.owners |= other.owners
        into.sides |= other.sides
        for authority, values in other.ids.items():
            into.ids.setdefault(authority, set()).update(values)

    def join_all(self, leaves: Iterable[Cluster[F]], despite_ids: bool = False) -> None:
        """Join each leaf to the first of 20 clusters that allows it. Only bad data gives more."""
        heads: list[Cluster[F]] = []
        for leaf in leaves:
            if not any(self.join(head, leaf, despite_ids) for head in heads[:20]):
                heads.append(leaf)

    def regroup(self, groups: Iterable[Hashable]) -> None:
        """Join the members as an earlier linking did, given the group of each."""
        heads: dict[Hashable, Cluster[F]] = {}
        for group, leaf in zip(groups, self.leaves, strict=True):
            if (head := heads.setdefault(group, leaf)) is not leaf:
                self._unite(head.root(), leaf)

    def apply_decisions(self, decisions: Sequence[Decision]) -> None:
        """Apply the operator's decisions. They overrule identifiers, and later ones win."""
        if not decisions:
            return
        leaves: Mapping[Place, Cluster[F]] = {
            (member.owner, member.slot): leaf
            for member, leaf in zip(self.members, self.leaves, strict=True)
        }
        for decision in sorted(decisions, key=lambda decision: -decision.id):
            sides = [[leaves[p] for p in side if p in leaves] for side in decision.sides]
            if decision.same:
                self.join_all([leaf for side in sides for leaf in side], despite_ids=True)
            elif {id(leaf.root()) for leaf in sides[0]}.isdisjoint(
                id(leaf.root()) for leaf in sides[1]
            ):
                for number, side in enumerate(sides):
                    for leaf in side:
                        leaf.root().sides[decision.id] = number
