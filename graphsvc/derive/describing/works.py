"""A work, as it follows from its deposits. Every page, list, count and export reads this.

The rules are in the table under "Works" in docs/graph-model.md.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from operator import attrgetter
from typing import Any

from graphsvc.derive.consortium.appointments import Appointment, read_appointment
from graphsvc.derive.describing.deposits import Deposit
from graphsvc.derive.mapping.access import EMBARGOED, OPEN, Access
from graphsvc.model.iris import doi_link
from graphsvc.model.statements import TYPE, Statement, boolean, date, integer, is_a, link, literal
from graphsvc.model.values import Text

_IN_A_MAP = frozenset({TYPE, "gs:mainItem", "rdfs:label", "gs:otherVersion"})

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
    def access(self) -> Access:
        """Open from the day on which the first of its deposits was."""
        found = (deposit.access for deposit in self.deposits)
        best = self.to_read.access
        return max(found, key=attrgetter("openness")) if best.today in (OPEN, EMBARGOED) else best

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


def describe_work(work: Work, other_versions: Iterable[str]) -> list[Statement]:
    deposits, dated, named, access = (
        work.deposits,
        work.source("date"),
        work.source("name"),
        work.access,
    )
    found = [
        is_a("gs:Work"),
        link("gs:mainItem", f"item/{work.main.item}"),
        literal("rdfs:label", *work.title),
        literal("schema:name", *work.title),
        link("schema:additionalType", work.source("type").genre),
        *(link("gs:otherVersion", f"work/{other}") for other in other_versions),
        *(link("schema:author", f"author/{id}") for d in deposits for id in d.people + d.bodies),
        *(link("gs:writtenAt", path) for path in work.organisations),
        *(link("gs:unit", f"department/{id}") for id in work.units),
        *(link("schema:isPartOf", f"series/{id}") for id in work.source("venue").venues),
        *(link("schema:license", licence) for licence in work.source("licence").licences),
        *(link("schema:funder", path) for d in deposits for path in d.funders),
        *(link("schema:funding", f"grant/{id}") for d in deposits for id in d.grants),
    ]
    if dated.year:
        found += (
            date("schema:datePublished", dated.issued),
            integer("gs:publicationYear", dated.year),
        )
    if named is not work.main:
        found.append(link("gs:namesFrom", f"item/{named.item}"))
    if doi := work.source("doi").doi:
        found += link("owl:sameAs", doi_link(doi)), literal("gs:doi", doi)
    if rights := access.today:
        found.append(link("gs:access", rights.iri))
    if access.opens and rights in (OPEN, EMBARGOED):
        found.append(date("gs:openFrom", access.opens))
    if reviews := [d.is_refereed for d in deposits if d.is_refereed is not None]:
        found.append(boolean("gs:refereed", any(reviews)))
    return list(dict.fromkeys(found))


def in_a_map(statements: Iterable[Statement]) -> list[Statement]:
    """What an item's resource map says of its work. The rest may change with each other deposit."""
    return [statement for statement in statements if statement.predicate in _IN_A_MAP]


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
