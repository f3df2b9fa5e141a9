"""Which works count, and the ties that they make between people, institutions or departments."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations, groupby
from typing import NamedTuple

from pyoxigraph import NamedNode

from graphsvc.describing.works import Deposit, coauthors_of, main_deposit
from graphsvc.errors import WrongArgument
from graphsvc.graph import lookup
from graphsvc.graph.catalog_view import CatalogView
from graphsvc.graph.listing import holders_of, items_of
from graphsvc.rdf.iris import id_of
from graphsvc.snapshot.snapshot import Snapshot

NETWORKS = {
    "coauthors": "author",
    "institutions": "institution",
    "departments": "department",
    "citations": "work",
}


class Filters(NamedTuple):
    since: int | None = None
    until: int | None = None
    institution: str | None = None
    subject: str | None = None
    ego: str | None = None
    depth: int = 1
    top: int | None = None


class Ties(NamedTuple):
    kind: str
    works: Counter[str]  # the number of works, by node id
    shared: Counter[tuple[str, str]]
    ego: str = ""
    omitted: int = 0  # nodes left out by `top`

    @property
    def is_directed(self) -> bool:
        return self.kind == "work"

    def among(self, kept: Iterable[str]) -> "Ties":
        works = Counter({node: self.works[node] for node in kept})
        shared = Counter({p: n for p, n in self.shared.items() if p[0] in works and p[1] in works})
        return self._replace(works=works, shared=shared)

    def neighbours(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for one, other in self.shared:
            found[one].append(other)
            found[other].append(one)
        return found

    def strongest(self, count: int) -> "Ties":
        """Keep `count` nodes: the ego, and the nodes with the most joint works."""
        if len(self.works) <= count:
            return self
        strength: Counter[str] = Counter()
        for pair, works in self.shared.items():
            for node in pair:
                strength[node] += works
        ranked = sorted(self.works, key=lambda node: (node != self.ego, -strength[node], node))
        return self.among(ranked[:count])._replace(omitted=self.omitted + len(ranked) - count)


def select(snapshot: Snapshot, name: str, filters: Filters) -> Ties:
    if name not in NETWORKS:
        raise WrongArgument(f"there is no network {name!r}; there are {', '.join(NETWORKS)}")
    if filters.depth < 1 or (filters.top is not None and filters.top < 1):
        raise WrongArgument("depth and top must be at least 1")
    kind = NETWORKS[name]
    if kind == "work":
        ties = _citations(snapshot, {work for work, _ in participants(snapshot, "author", filters)})
    else:
        ties = _ties(kind, (nodes for _, nodes in participants(snapshot, kind, filters)))
    if filters.ego:
        ego = id_of(lookup.find(snapshot, filters.ego, ties.kind))
        neighbours, reached = ties.neighbours(), {ego}
        frontier = reached
        for _ in range(min(filters.depth, len(neighbours))):
            frontier = {other for node in frontier for other in neighbours[node]} - reached
            reached = reached | frontier
        ties = ties.among(reached)._replace(ego=ego)
    return ties.strongest(filters.top) if filters.top else ties


def ties_among(snapshot: Snapshot, kind: str, works: Iterable[list[Deposit]]) -> Ties:
    """The ties that these works make. Each work is given as its deposits."""
    return _ties(kind, (_participants(snapshot, kind, deposits) for deposits in works))


def _citations(snapshot: Snapshot, chosen: set[str]) -> Ties:
    """Ties from citing to cited works. A node's `works` is the number of works that cite it."""
    view, ties = CatalogView(snapshot), Ties("work", Counter(), Counter())
    for quad in snapshot.store.quads_for_pattern(None, view.term("cito:cites"), None):
        assert isinstance(quad.subject, NamedNode)
        citing, cited = id_of(view.text(quad.subject, "gs:work")), id_of(str(quad.object))
        if {citing, cited} <= chosen and (citing, cited) not in ties.shared:
            ties.shared[citing, cited] = 1
            ties.works.update({citing: 0, cited: 1})
    return ties


def _ties(kind: str, works: Iterable[list[str]]) -> Ties:
    ties = Ties(kind, Counter(), Counter())
    for nodes in works:
        ties.works.update(nodes)
        ties.shared.update(combinations(nodes, 2))
    return ties


def participants(
    snapshot: Snapshot, kind: str, filters: Filters
) -> Iterator[tuple[str, list[str]]]:
    """Each work that passes the filters, with the ids of the nodes of this kind that it has."""
    wanted = filters.institution and id_of(
        lookup.find(snapshot, filters.institution, "institution")
    )
    subject = filters.subject and lookup.find(snapshot, filters.subject, "subject")
    about = items_of(snapshot, subject) if subject else None
    for work, group in groupby(snapshot.catalog.all_deposits(), lambda deposit: deposit.work):
        deposits = list(group)
        if filters.since is not None or filters.until is not None:
            year = main_deposit(deposits).year
            if year is None or not (filters.since or 0) <= year <= (filters.until or 9999):
                continue
        if about is not None and not any(deposit.item in about for deposit in deposits):
            continue
        if not wanted or wanted in holders_of(snapshot, "institution", deposits):
            yield work, _participants(snapshot, kind, deposits)


def _participants(snapshot: Snapshot, kind: str, deposits: list[Deposit]) -> list[str]:
    return coauthors_of(deposits) if kind == "author" else holders_of(snapshot, kind, deposits)
