"""Co-citation and bibliographic coupling, over all references.

Both tie every two members of a group: the references of one work, or the works that have one
reference. That makes very many ties, so those that a filter would drop are never made.
"""

import sys
from collections import Counter, defaultdict
from collections.abc import Collection, Container, Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

from graphsvc.derive.describing.works import Work
from graphsvc.export.networks.ties import Occasion, Ties
from graphsvc.export.networks.works import Filters
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system.errors import WrongArgument

MOST_PAIRS = 20_000_000
_UNDATED = 10_000  # after every year


class Group(NamedTuple):
    work: str  # whose references they are, or that they all cite: an id or an outside IRI
    members: dict[str, int | None]  # each with the year from which it is one


def references(snapshot: Snapshot, works: Iterable[Work]) -> Iterator[tuple[Work, list[str]]]:
    """Each of these works that cites any, with their ids or else their outside IRIs."""
    for work in works:
        cited = snapshot.catalog.citations.cited_by(work.id).values()
        if nodes := {node.removeprefix("work/") for own in cited for node in own}:
            yield work, sorted(map(sys.intern, nodes))


def cited_together(snapshot: Snapshot, works: Iterable[Work]) -> Iterator[Group]:
    """The members are IRIs."""
    ours = f"{snapshot.base_url}work/"
    for work, cited in references(snapshot, works):
        iris = (node if ":" in node else sys.intern(ours + node) for node in cited)
        yield Group(work.id, dict.fromkeys(iris, work.year))


def citing_the_same(snapshot: Snapshot, works: Iterable[Work]) -> Iterator[Group]:
    citing: dict[str, dict[str, int | None]] = defaultdict(dict)
    for work, cited in references(snapshot, works):
        id, year = work.id, work.year
        for node in cited:
            citing[node][id] = year
    return map(Group, citing, citing.values())


def occasions_in(groups: Iterable[Group], tied: Container[str] | None = None) -> Iterator[Occasion]:
    """Two members are tied from the later one's year. With `tied`, only those get ties."""
    for work, members in groups:
        share, by_year, earlier = 1 / max(len(members) - 1, 1), defaultdict(list), list[str]()
        for member, year in members.items():
            by_year[year].append(member)
        for year in sorted(by_year, key=lambda year: year or _UNDATED):
            new = sorted(m for m in by_year[year] if tied is None or m in tied)
            pairs = [(a, b) if a < b else (b, a) for a in earlier for b in new]
            yield Occasion(work, year, by_year[year], [*pairs, *combinations(new, 2)], share)
            earlier += new


def ties_in(groups: Collection[Group], filters: Filters) -> Ties:
    is_fractional = filters.counting == "fractional"
    times = Counter(member for group in groups for member in group.members)
    tied = {member for member, count in times.items() if count >= (filters.min_weight or 0)}
    is_cut = bool(
        filters.top and not (filters.min_weight or filters.ego) and len(tied) > filters.top
    )
    if is_cut:
        tied = set(_strongest(groups, is_fractional)[: filters.top])
    sizes = (len(tied.intersection(group.members)) for group in groups)
    if (pairs := sum(size * (size - 1) // 2 for size in sizes)) > MOST_PAIRS:
        raise WrongArgument(
            f"this network has {pairs:,} pairs to count, and the limit is {MOST_PAIRS:,};"
            " choose fewer years, an institution or a subject, or give top without min_weight"
        )
    ties = Ties.of(occasions_in(groups, tied), is_fractional)
    return ties.among(tied)._replace(omitted=len(times) - len(tied)) if is_cut else ties


def _strongest(groups: Iterable[Group], is_fractional: bool) -> list[str]:
    """The members by their weighted degree, which follows from the sizes of their groups."""
    strength = Counter[str]()
    for _, members in groups:
        others = len(members) - 1
        strength.update(dict.fromkeys(members, min(others, 1) if is_fractional else others))
    return sorted(strength, key=lambda member: (-strength[member], member))
