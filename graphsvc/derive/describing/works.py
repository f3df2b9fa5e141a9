"""A work, as it follows from its deposits and from the registries' answers.

Every page, list, count and export reads this.
The rules are in the table under "Works" in docs/graph-model.md.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from operator import attrgetter
from typing import Any, Generic, NamedTuple, TypeVar

from graphsvc.derive.consortium.appointments import Appointment, read_appointment
from graphsvc.derive.describing.deposits import Deposit
from graphsvc.derive.linking.work_features import plain_number
from graphsvc.derive.mapping.access import EMBARGOED, OPEN, Access
from graphsvc.derive.registries.additions import CLOSED_ROUTE, Addition, access_by
from graphsvc.model.registries import REGISTRIES
from graphsvc.model.values import Text

# How good a deposit's value is for each field; None if it has none. The earliest of the best wins.
_MERITS: dict[str, Callable[[Deposit], Any]] = {
    "title": lambda _: 0,
    "date": lambda d: d.year and (-d.year, len(d.issued)),
    "type": lambda d: not d.is_genre_vague,
    "venue": lambda d: d.is_in_a_journal_or_book if d.venues else None,
    "doi": lambda d: 0 if d.doi else None,
    "abstract": lambda d: 0 if d.has_abstract else None,
    "licence": lambda d: 0 if d.licences else None,
}
FIELDS_OF_A_WORK = *_MERITS, "name", "access"


T = TypeVar("T")


class Sourced(NamedTuple, Generic[T]):
    value: T
    registry: str = ""  # that gave it; empty if a deposit did


class Work:
    """The deposits of one work, the earliest first, and what follows from them."""

    __slots__ = ("deposits",)

    def __init__(self, deposits: list[Deposit]) -> None:
        self.deposits = sorted(deposits, key=_earliest) if deposits[1:] else deposits

    def source(self, field: str) -> Deposit:
        """The deposit that gives a field. One that the operator has corrected comes first."""
        if len(self.deposits) == 1:
            return self.deposits[0]
        if field == "access":  # to close one deposit does not close another
            return max(self.deposits, key=_readability)
        if field == "name":  # to remove an author from one deposit leaves them on the others
            return max(
                self.deposits,
                key=lambda d: (len(d.people + d.bodies), field in d.corrected, len(d.byline)),
            )
        merit = _MERITS[field]
        stating = (deposit for deposit in self.deposits if merit(deposit) is not None)
        return max(stating, key=lambda d: (field in d.corrected, merit(d)), default=self.main)

    @property
    def id(self) -> str:
        return self.deposits[0].work

    @property
    def main(self) -> Deposit:
        return self.deposits[0]

    @property
    def to_read(self) -> Deposit:
        """The deposit that a reader is sent to: the most open, and one with a file if there is."""
        return self.source("access")

    @property
    def title(self) -> Text:
        return self.source("title").title

    @property
    def year(self) -> int | None:
        return self.source("date").year

    @property
    def additions(self) -> list[Addition]:
        """The best answer of each registry, OpenAlex's first."""
        found = [added for deposit in self.deposits for added in deposit.additions]
        if not found[1:]:
            return found
        found.sort(key=lambda added: (not added.is_counted, added.rank, added.id))
        best = {added.registry: added for added in reversed(found)}
        return [best[name] for name in REGISTRIES.values() if name in best]

    def filled_in(
        self, field: str, of_deposit: Callable[[Deposit], T], added: Callable[[Addition], T]
    ) -> Sourced[T]:
        """A field from its deposit, or else from a registry. Crossref has the publisher's word."""
        stated = of_deposit(self.source(field))
        if stated or any(field in deposit.corrected for deposit in self.deposits):
            return Sourced(stated)
        found = (Sourced(added(one), one.registry) for one in reversed(self.additions))
        return next((one for one in found if one.value), Sourced(stated))

    @property
    def doi(self) -> Sourced[str]:
        return self.filled_in("doi", attrgetter("doi"), attrgetter("doi"))

    @property
    def venues(self) -> Sourced[tuple[str, ...]]:
        return self.filled_in("venue", attrgetter("venues"), attrgetter("venues"))

    @property
    def licences(self) -> Sourced[tuple[str, ...]]:
        return self.filled_in(
            "licence", attrgetter("licences"), lambda a: (a.licence.iri,) if a.licence else ()
        )

    @property
    def numbering(self) -> list[Sourced[str]]:
        """The volume, the issue, and the first and the last page, as its venue's deposit has them.

        What that lacks is taken from other deposits and the registries, if they agree on the rest.
        """
        main = self.source("venue")
        found = list(map(Sourced, main.numbering))
        others = [
            Sourced(d.numbering) for d in self.deposits if d.venues == main.venues and d is not main
        ]
        if main.is_in_a_journal_or_book or not main.venues:
            others += (Sourced(a.numbering, a.registry) for a in reversed(self.additions))
        for numbering, registry in others:
            pairs = list(zip(found, numbering, strict=True))
            if all(
                plain_number(own.value) == plain_number(n) for own, n in pairs if own.value and n
            ):
                found = [own if own.value or not n else Sourced(n, registry) for own, n in pairs]
        return found

    @property
    def funders(self) -> set[str]:
        """Their paths."""
        sources: list[Deposit | Addition] = [*self.deposits, *self.additions]
        return {path for source in sources for path in source.funders}

    @property
    def access(self) -> Access:
        """Open from the day on which the first of its deposits was.

        A registry counts if no record tells, but cannot close a work that has a file here.
        """
        found = (deposit.access for deposit in self.deposits)
        best = self.to_read.access
        if (rights := best.today) in (OPEN, EMBARGOED):
            return max(found, key=attrgetter("openness"))
        if rights and any(d.access.today and not d.is_access_implied for d in self.deposits):
            return best
        added = max(map(access_by, self.additions), key=attrgetter("openness"), default=best)
        return added if added.is_open or not (rights or self.to_read.has_file) else best

    @property
    def route(self) -> str:
        """How it is open, as OpenAlex says. "Closed" is left out if it has a file here."""
        route = next((added.route for added in self.additions if added.route), "")
        is_contradicted = route == CLOSED_ROUTE and (self.access.is_open or not self.access.today)
        return "" if is_contradicted else route

    @property
    def retracted_by(self) -> list[str]:
        """The registries that say that it was retracted."""
        return sorted({a.registry for d in self.deposits for a in d.additions if a.is_retracted})

    @property
    def listed_title(self) -> str:
        """Its title for a list that has no other way to mark a retraction."""
        return f"[Retracted] {self.title.value}" if self.retracted_by else self.title.value

    @property
    def people(self) -> list[str]:
        """The ids of the people whom any deposit names as an author."""
        return sorted({id for deposit in self.deposits for id in deposit.people})

    @property
    def institutions(self) -> list[str]:
        """The ids of those that have deposited it, or whose registered scholars wrote it."""
        return sorted({id for d in self.deposits for id in d.depositors + d.employers})

    @property
    def organisations(self) -> list[str]:
        """The paths of those with which any deposit affiliates an author, partners included."""
        return sorted({path for deposit in self.deposits for path in deposit.organisations})

    @property
    def parties(self) -> set[str]:
        """The paths of its organisations and of its institutions, which records seldom name."""
        return {*self.organisations, *(f"institution/{id}" for id in self.institutions)}

    @property
    def appointments(self) -> set[tuple[str, Appointment]]:
        """Its registered authors, each with every appointment that they had in its year."""
        held = (pair for deposit in self.deposits for pair in deposit.appointments)
        found = ((id, read_appointment(one)) for id, own in held for one in own.split())
        year = self.year
        return {(id, appointment) for id, appointment in found if appointment.covers(year)}

    @property
    def units(self) -> list[str]:
        """The ids of the departments and faculties that it counts for."""
        return sorted({unit for _, appointment in self.appointments for unit in appointment.units})


def works_from(deposits: Iterable[Deposit]) -> Iterator[Work]:
    """The works of deposits that come grouped by work."""
    return (Work([*own]) for _, own in groupby(deposits, attrgetter("work")))


def _earliest(deposit: Deposit) -> tuple[int, str]:
    return deposit.year or 9999, deposit.item


def _readability(deposit: Deposit) -> tuple[Any, ...]:
    """A file whose access is not stated may be open, and so comes before one that is not."""
    rights, has_file = deposit.access.today, deposit.has_file
    may_be_open = has_file and not rights
    return (
        rights is OPEN,
        rights is EMBARGOED,
        may_be_open,
        has_file and bool(rights),
        deposit.access.openness,
    )
