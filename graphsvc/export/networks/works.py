"""Which works count in a network, and which of their authors."""

import sys
from collections.abc import Collection, Iterable, Iterator
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from graphsvc.derive.describing.works import Deposit, main_deposit
from graphsvc.model.iris import id_of
from graphsvc.store.graph import lookup
from graphsvc.store.graph.listing import holders_of, items_of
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


class Work(NamedTuple):
    id: str
    year: int | None
    deposits: list[Deposit]
    team: int = 0  # the number of its authors, if some were left out as doubtful

    @classmethod
    def of(cls, deposits: list[Deposit]) -> "Work":
        return cls(deposits[0].work, main_deposit(deposits).year, deposits)

    def authors(self) -> list[str]:
        """Their ids. Interned, these are compared by identity in a network's large tables."""
        return sorted({sys.intern(id) for d in self.deposits for id in d.authors.split()})


def chosen_works(
    snapshot: Snapshot, filters: Filters, authors: Collection[str] | None = None
) -> Iterator[Work]:
    """The works that pass the filters. With `authors`, only those that one of them wrote."""
    institution = filters.institution and lookup.find(snapshot, filters.institution, "institution")
    subject = filters.subject and lookup.find(snapshot, filters.subject, "subject")
    groups = [[path] for path in (institution, subject) if path]
    groups += [] if authors is None else [[f"author/{id}" for id in authors]]
    items = [
        set().union(*(items_of(snapshot, path, filters.suggested) for path in paths))
        for paths in groups
    ]
    found = snapshot.catalog.deposits_beside(min(items, key=len) if items else None)
    works: Iterable[Work] = (
        Work.of([*deposits]) for _, deposits in groupby(found, attrgetter("work"))
    )
    works = (work for work in works if filters.has_year(work.year))
    if len(items) > 1:
        works = (w for w in works if all(any(d.item in own for d in w.deposits) for own in items))
    if filters.min_confidence:
        works = _without_doubtful(snapshot, list(works), filters.min_confidence)
        if institution:
            holders = holders_of(snapshot, "institution")
            works = (work for work in works if id_of(institution) in holders(work.deposits))
    return iter(works)


def _without_doubtful(snapshot: Snapshot, works: list[Work], least: float) -> Iterator[Work]:
    """Leave out the authors whose name is linked to them with less than this confidence."""
    items = (deposit.item for work in works for deposit in work.deposits)
    doubtful = {
        (item, author) for item, author, sure in snapshot.catalog.confidences(items) if sure < least
    }
    for work in works:
        deposits = [
            d._replace(
                authors=" ".join(a for a in d.authors.split() if (d.item, a) not in doubtful)
            )
            for d in work.deposits
        ]
        yield work._replace(deposits=deposits, team=len(work.authors()))
