"""Who may read a file or an item. That changes with the day, as embargoes and leases end."""

from collections.abc import Iterable
from typing import NamedTuple

from graphsvc.derive.mapping.licences import names_creative_commons
from graphsvc.model.item import Item, ObjectFile
from graphsvc.model.values import Date, PropertyValue, Term, Text
from graphsvc.system import clock

_COAR = "http://purl.org/coar/access_right/"
OPEN = Term("openAccess", _COAR + "c_abf2", "open access")
EMBARGOED = Term("embargoedAccess", _COAR + "c_f1cf", "embargoed access")
RESTRICTED = Term("restrictedAccess", _COAR + "c_16ec", "restricted access")
CLOSED = Term("closedAccess", _COAR + "c_14cb", "metadata only access")
IMPLIED = 0  # the rank of "metadata only access" if a record has no file, and states no access
_OPEN_TO_CLOSED = {term.iri: term for term in (OPEN, EMBARGOED, RESTRICTED, CLOSED)}
_OPENNESS = {"": -9} | {iri: -place for place, iri in enumerate(_OPEN_TO_CLOSED)}


class Access(NamedTuple):
    """`rights` is a COAR term's IRI, and empty if nothing is stated."""

    rights: str = ""
    opens: str = ""  # the day on which its embargo ends
    closes: str = ""  # the day on which the public's right to read it ends
    is_by_licence: bool = False  # nothing is stated, but its licence lets anyone read it
    registry: str = ""  # that says so, of a work of which no record does

    @classmethod
    def stated(cls, rights: str, available: str, until: str) -> "Access":
        """A date of availability does not open what is said to be restricted or closed."""
        opens = available if rights in (OPEN.iri, EMBARGOED.iri, "") else ""
        opens, closes = (day and Date(day).to_the_day[:10] for day in (opens, until))
        return cls(rights, opens, closes)

    @property
    def today(self) -> Term | None:
        """None if it is not known."""
        rights = self.rights
        if self.opens:
            rights = OPEN.iri if self.opens <= _today() else EMBARGOED.iri
        if self.closes and self.closes <= _today():
            rights = RESTRICTED.iri
        return _OPEN_TO_CLOSED.get(rights) or (Term("", rights) if rights else None)

    @property
    def is_open(self) -> bool:
        return self.today is OPEN

    @property
    def openness(self) -> tuple[int, int]:
        """The higher, the more open it is today, or the sooner it opens. Unknown is lowest."""
        today = self.today
        rank = _OPENNESS.get(today.iri if today else "", _OPENNESS[CLOSED.iri])
        is_undated = today is EMBARGOED and not self.opens
        return rank, -int("9" * 8 if is_undated else self.opens.replace("-", "") or 0)

    @property
    def words(self) -> str:
        """What a page says of it; nothing if it is not known."""
        today = self.today
        if today is EMBARGOED and self.opens:
            return f"embargo until {self.opens}"
        if today is OPEN and self.rights != OPEN.iri:
            return f"open since {self.opens}"
        if self.registry:
            return "open elsewhere" if today is OPEN else "no open copy known"
        if self.is_by_licence:
            return "open by its licence"
        return (today.label or today.iri) if today else ""


def access_of_file(file: ObjectFile | Item) -> Access:
    """What a file states. Of an item, what it says itself, whatever its files say."""
    days = (_day(file.statements, name) for name in ("dcterms:available", "gs:availableUntil"))
    return Access.stated(file.access.iri if file.access else "", *days)


def access_of(item: Item) -> Access:
    """That of an item's most open file, supplements aside, or else what it says itself.

    Where nothing is stated, an open licence on an item with a file shows that it is open.
    """
    files = own_files(item)
    found = max(map(access_of_file, files), key=lambda access: access.openness, default=Access())
    found = found if any(found) else access_of_file(item)
    if files and not any(found) and has_open_licence(item):
        return Access(OPEN.iri, is_by_licence=True)
    return found


def next_change(item: Item) -> str:
    """The next day on which the access of an item or of one of its files changes, if any."""
    parts: list[ObjectFile | Item] = [item, *item.files]
    days = (day for found in map(access_of_file, parts) for day in (found.opens, found.closes))
    return min((day for day in days if day and day > _today()), default="")


def own_files(item: Item) -> list[ObjectFile]:
    return [file for file in item.files if not file.is_supplement]


def has_open_licence(item: Item) -> bool:
    """Every licence that is known here is a term, and lets anyone read."""
    licences = [value for name, value in item.statements if name == "dcterms:license"]
    rights = (
        v.value for name, v in item.statements if name == "dcterms:rights" and isinstance(v, Text)
    )
    is_corrected = ("gs:correctedField", "licence") in item.statements
    is_named = not (licences or is_corrected) and any(map(names_creative_commons, rights))
    return is_named or any(isinstance(licence, Term) for licence in licences)


def after_leases(item: Item) -> Item:
    """The item with each file restricted that the public may no longer read."""
    files = [
        file._replace(access=RESTRICTED) if "" < access_of_file(file).closes <= _today() else file
        for file in item.files
    ]
    return (
        item
        if files == item.files
        else item._replace(files=files, access=most_open(files) or item.access)
    )


def most_open(files: Iterable[ObjectFile]) -> Term | None:
    """What the most open file states, supplements aside; None if no file states any access."""
    stated = (file.access for file in files if file.access and not file.is_supplement)
    return max(stated, key=lambda access: Access(access.iri).openness, default=None)


def _day(statements: Iterable[PropertyValue], wanted: str) -> str:
    return next((v.value for name, v in statements if name == wanted and isinstance(v, Date)), "")


def _today() -> str:
    return clock.stamp()[:10]
