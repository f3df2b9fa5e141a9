"""Joins clusters on weighed evidence, the surest join first.

Each piece of evidence has an amount, and a weight in `mappings/matching.toml`. The sum of their
products is the *odds* that two clusters are one, as a natural logarithm: 0 is even, and 3 is twenty
to one. Clusters are weighed again as they grow, so one weak link does not chain two together.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from math import exp, log1p, tanh
from typing import NamedTuple

from graphsvc.derive.linking.clusters import Cluster, Clusters, F, Member
from graphsvc.derive.mapping.matching_rules import Weights

Evidence = dict[str, float]  # the amount of each kind, by its name
Pair = tuple[Cluster[F], Cluster[F]]

START, NEEDED = "to start with", "needed to join"
_GROWTH = 1.1  # by which a cluster outgrows its last weighing
_MOST_RIVALS = 8


def probability(odds: float) -> float:
    return (1 + tanh(odds / 2)) / 2


class _Weighing(NamedTuple):
    odds: float
    size: int  # of the two clusters, when they were weighed
    other_size: int


class WeighedClusters(Clusters[F], ABC):
    """Clusters that are joined on evidence. A subclass says what that is, and what rules it out."""

    def __init__(
        self, members: Sequence[Member[F]], weights: Weights, exclusive: bool = False
    ) -> None:
        super().__init__(members, exclusive)
        self.weights = weights
        self._weighings: dict[tuple[int, int], _Weighing] = {}
        self._rivals: dict[Cluster[F], list[tuple[float, int]]] = defaultdict(list)
        # Summed from a leaf to its root: how many of its fellows are expected to be wrong.
        self._doubts: dict[Cluster[F], float] = defaultdict(float)

    @abstractmethod
    def pairs(self) -> Iterable[Pair[F]]:
        """The pairs of clusters that are worth weighing, as they are now."""

    @abstractmethod
    def evidence(self, one: Cluster[F], other: Cluster[F]) -> Evidence: ...

    @abstractmethod
    def objection(self, one: Cluster[F], other: Cluster[F]) -> str:
        """What the records say that rules a join out, whatever the evidence; else nothing."""

    def odds(self, evidence: Evidence) -> float:
        weights = self.weights
        return sum([weights[name] * amount for name, amount in evidence.items()])

    def can_join(self, one: Cluster[F], other: Cluster[F]) -> bool:
        return not (self.are_apart(one, other) or self.objection(one, other))

    def join_surest_first(self, pairs: Iterable[Pair[F]], margin: float = 0) -> bool:
        """Join the pairs that have enough evidence, by `margin`. Returns whether any had."""
        queue: list[tuple[float, int, int]] = []
        needed, joined = self.weights[NEEDED] + margin, False
        self._weighings.clear()

        def offer(one: Cluster[F], other: Cluster[F]) -> None:
            if self.can_join(one, other) and (odds := self.weigh(one, other)) >= needed:
                heappush(queue, (-odds, one.number, other.number))

        for pair in pairs:
            offer(*pair)
        while queue:
            negated, first, second = heappop(queue)
            one, other = self.leaves[first].root(), self.leaves[second].root()
            if one is other:
                continue
            if (odds := self._last_odds(one, other)) is None:
                offer(one, other)
            elif odds == -negated and self.can_join(one, other):
                odds -= self.rivalry(one, other)
                if odds >= needed:
                    joined |= self.join_at(odds, one, other)
        return joined

    def weigh(self, one: Cluster[F], other: Cluster[F]) -> float:
        """The odds that two clusters are one. If those are fair, each is noted as a rival."""
        if (odds := self._last_odds(one, other)) is None:
            if one.number > other.number:
                one, other = other, one
            odds = self.odds(self.evidence(one, other))
            weighing = _Weighing(odds, len(one.members), len(other.members))
            self._weighings[one.number, other.number] = weighing
            if odds > 0:
                self._note_rivals(one, [(odds, other.number)])
                self._note_rivals(other, [(odds, one.number)])
        return odds

    def rivalry(self, one: Cluster[F], other: Cluster[F]) -> float:
        """What the odds lose because one of the two might join a third that excludes the other.

        "J. Smit" joins neither Jan nor Joke Smit if the evidence for both is equal.
        """
        rivals = [
            self.weigh(claimed, rival)
            for claimed, claimant in ((one, other), (other, one))
            for rival in dict.fromkeys(self.leaves[n].root() for _, n in self._rivals[claimed])
            if rival is not one
            and rival is not other
            and not self.can_join(rival, claimant)
            and self.can_join(rival, claimed)
        ]
        return log1p(exp(min(max(rivals), 500))) if rivals else 0.0

    def join_at(self, odds: float, one: Cluster[F], other: Cluster[F]) -> bool:
        """Join two clusters that are not certain to be one."""
        one, other = one.root(), other.root()
        if one is other or self.are_apart(one, other):
            return False
        doubt = probability(-odds)
        self._doubts[one] += doubt * len(other.members)
        self._doubts[other] += doubt * len(one.members)
        return self.join(one, other)

    def confidence(self, leaf: Cluster[F]) -> float:
        """The expected share of the other members of its cluster that are rightly with this one."""
        doubts = self._doubts.get(leaf, 0.0)
        while leaf.parent is not None:
            leaf = leaf.parent
            doubts += self._doubts.get(leaf, 0.0)
        return 1 - doubts / max(len(leaf.members) - 1, 1)

    def _absorb(self, into: Cluster[F], other: Cluster[F]) -> None:
        super()._absorb(into, other)
        if doubts := self._doubts.get(into):
            self._doubts[other] -= doubts
        if rivals := self._rivals.pop(other, None):
            self._note_rivals(into, rivals)

    def _last_odds(self, one: Cluster[F], other: Cluster[F]) -> float | None:
        """The odds as they were last weighed, unless one of the two has outgrown that."""
        if one.number > other.number:
            one, other = other, one
        last = self._weighings.get((one.number, other.number))
        if not last or len(one.members) > _GROWTH * last.size:
            return None
        return None if len(other.members) > _GROWTH * last.other_size else last.odds

    def _note_rivals(self, cluster: Cluster[F], more: list[tuple[float, int]]) -> None:
        rivals = self._rivals[cluster]
        rivals += more
        if len(rivals) > _MOST_RIVALS:
            outside = (rival for rival in rivals if self.leaves[rival[1]].root() is not cluster)
            rivals[:] = sorted(outside, reverse=True)[:_MOST_RIVALS]
