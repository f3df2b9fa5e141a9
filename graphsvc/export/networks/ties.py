"""A network before it is measured: its nodes, its weighted ties, and the years of both."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, combinations
from typing import NamedTuple, Self

Pair = tuple[str, str]


class Occasion(NamedTuple):
    """A work, and the ties that it makes. `share` is what each gets in fractional counting."""

    work: str
    year: int | None
    nodes: Sequence[str]  # those for which it counts as a work
    pairs: Sequence[Pair]
    share: float

    @classmethod
    def among(cls, work: str, year: int | None, nodes: Sequence[str], size: int = 0) -> Self:
        """A work that ties all its nodes, which are sorted. It may have had more, `size` in all."""
        return cls(
            work, year, nodes, [*combinations(nodes, 2)], 1 / max((size or len(nodes)) - 1, 1)
        )


class Year(NamedTuple):
    """The nodes and the ties of one year's works."""

    nodes: set[str]
    pairs: set[Pair]


class Ties(NamedTuple):
    works: Counter[str]  # the number of works, by node
    shared: dict[Pair, float]
    years: dict[int, Year]  # these may also have nodes and ties that were since left out
    is_directed: bool = False
    ego: str = ""
    omitted: int = 0  # nodes left out by `strongest`

    @classmethod
    def of(
        cls, occasions: Iterable[Occasion], is_fractional: bool = False, is_directed: bool = False
    ) -> Self:
        nodes: dict[int | None, list[str]] = defaultdict(list)
        pairs: dict[int | None, list[Pair]] = defaultdict(list)
        shares: dict[Pair, float] = defaultdict(float)
        for _, year, own, tied, share in occasions:
            nodes[year] += own
            pairs[year] += tied
            for pair in tied if is_fractional else ():
                shares[pair] += share
        works, years = Counter[str](), {}
        for year, own in nodes.items():
            present = set(own).union(*pairs[year])
            works.update(own)
            works.update({node: 0 for node in present if node not in works})
            if year and present:
                years[year] = Year(present, set(pairs[year]))
        shared: dict[Pair, float] = (
            {pair: round(share, 9) for pair, share in shares.items()}
            if is_fractional
            else dict(Counter(chain.from_iterable(pairs.values())))
        )
        return cls(works, shared, dict(sorted(years.items())), is_directed)

    def among(self, kept: Iterable[str]) -> Self:
        works = Counter({node: self.works[node] for node in kept})
        shared = {p: n for p, n in self.shared.items() if p[0] in works and p[1] in works}
        return self._replace(works=works, shared=shared)

    def at_least(self, weight: float | None) -> Self:
        """Leave out the lighter ties. Their nodes stay."""
        return (
            self._replace(shared={p: n for p, n in self.shared.items() if n >= weight})
            if weight
            else self
        )

    def beside(self, nodes: set[str]) -> set[str]:
        """These nodes and their neighbours."""
        return nodes.union(*(pair for pair in self.shared if not nodes.isdisjoint(pair)))

    def strongest(self, count: int) -> Self:
        """Keep `count` nodes: the ego, and those whose ties weigh most."""
        if len(self.works) <= count:
            return self
        strength: dict[str, float] = defaultdict(float)
        for (one, other), weight in self.shared.items():
            strength[one] += weight
            strength[other] += weight
        ranked = sorted(
            self.works, key=lambda node: (node != self.ego, -round(strength[node], 6), node)
        )
        return self.among(ranked[:count])._replace(omitted=self.omitted + len(ranked) - count)

    def spans(self) -> tuple[dict[str | Pair, int], dict[str | Pair, int]]:
        """The first and the last year of each node and tie that has a dated work."""
        first: dict[str | Pair, int] = {}
        last: dict[str | Pair, int] = {}
        for found, order in ((first, reversed(self.years)), (last, iter(self.years))):
            for year in order:
                for members in self.years[year]:
                    found.update(dict.fromkeys(members, year))
        return first, last
