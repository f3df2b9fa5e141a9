"""Which works count in a network, and which of their authors."""

import sys
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from msgspec.structs import replace

from graphsvc.derive.describing.deposits import Deposit
from graphsvc.derive.describing.works import Work
from graphsvc.model.iris import id_of
from graphsvc.store.graph.choosing import choose
from graphsvc.store.graph.listing import items_of
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system.errors import WrongArgument

COUNTINGS = ("full", "fractional")


class Filters(NamedTuple):
    since: int | None = None
    until: int | None = None
    institution: str | None = None
    subject: str | None = None
    ego: str | None = None
    depth: int = 1
    top: int | None = None
    counting: str = "full"
    min_weight: float | None = None
    min_confidence: float | None = None
    suggested: bool = False  # whether suggested JEL codes count as subjects
    department: str | None = None
    roll_up: bool = False  # whether organisations count as their highest parents

    def check(self) -> None:
        if self.depth < 1 or (self.top is not None and self.top < 1):
            raise WrongArgument("depth and top must be at least 1")
        if self.counting not in COUNTINGS:
            raise WrongArgument(f"counting must be {' or '.join(COUNTINGS)}")
        if not (0 <= (self.min_confidence or 0) <= 1 and 0 <= (self.min_weight or 0) < 1e18):
            raise WrongArgument("min_confidence must be from 0 to 1, and min_weight at least 0")

    def has_year(self, year: int | None) -> bool:
        """Whether a year is in the period. An undated work is in none."""
        if self.since is None and self.until is None:
            return True
        return year is not None and (self.since or 0) <= year <= (self.until or 9999)


class WithoutDoubtful(Work):
    """A work without the authors whose link is in doubt. `team` counts them too."""

    __slots__ = ("team",)
    team: int


def team_of(work: Work) -> int:
    """The number of a work's authors if some were left out as doubtful, and else 0."""
    return work.team if isinstance(work, WithoutDoubtful) else 0


def authors_of(work: Work) -> list[str]:
    """Their ids. Interned, these are compared by identity in a network's large tables."""
    return list(map(sys.intern, work.people))


def chosen_works(
    snapshot: Snapshot, filters: Filters, authors: Collection[str] | None = None
) -> Iterator[Work]:
    """The works that pass the filters. With `authors`, only those that one of them wrote."""
    institution = filters.institution and choose(snapshot, filters.institution, "institution")
    subject = filters.subject and choose(snapshot, filters.subject, "subject")
    department = filters.department and choose(snapshot, filters.department, "department")
    groups = [[path] for path in (institution, department, subject) if path]
    groups += [] if authors is None else [[f"author/{id}" for id in authors]]
    items = [
        set().union(*(items_of(snapshot, path, filters.suggested) for path in paths))
        for paths in groups
    ]
    catalog, fewest = snapshot.catalog.works, min(items, key=len) if items else None
    works: Iterable[Work] = catalog.all() if fewest is None else catalog.of_items(fewest)
    works = (work for work in works if filters.has_year(work.year))
    if len(items) > 1:
        works = (w for w in works if all(any(d.item in own for d in w.deposits) for own in items))
    if filters.min_confidence:
        works = _without_doubtful(snapshot, list(works), filters.min_confidence)
        if institution:
            works = (work for work in works if id_of(institution) in work.institutions)
        if department:
            works = (work for work in works if id_of(department) in work.units)
    return iter(works)


def members_of(snapshot: Snapshot, filters: Filters) -> frozenset[str]:
    """The ids of the people for whom a chosen work counts for the department, and of its units."""
    unit = id_of(choose(snapshot, filters.department or "", "department"))
    held = (pair for work in chosen_works(snapshot, filters) for pair in work.appointments)
    return frozenset(id for who, one in held if unit in one.units for id in (who, one.units[0]))


def _without_doubtful(snapshot: Snapshot, works: list[Work], least: float) -> Iterator[Work]:
    """Leave out the authors whose name is linked to them with less than this confidence."""
    items = (deposit.item for work in works for deposit in work.deposits)
    doubtful = {
        (item, author) for item, author, sure in snapshot.catalog.confidences(items) if sure < least
    }
    homes = snapshot.catalog.nodes.links("gs:institution")

    def without(deposit: Deposit) -> Deposit:
        people = tuple(id for id in deposit.people if (deposit.item, id) not in doubtful)
        employers = (id_of(home) for id in people for home in homes.get(f"author/{id}", ()))
        held = tuple(pair for pair in deposit.appointments if pair[0] in people)
        return replace(deposit, people=people, employers=tuple(employers), appointments=held)

    for work in works:
        kept = WithoutDoubtful(list(map(without, work.deposits)))
        kept.team = len(work.people)
        yield kept
