"""Whether a file is open today, which depends on when its embargo ends."""

from collections.abc import Iterable
from typing import NamedTuple

from graphsvc.model.item import Item, ObjectFile
from graphsvc.model.values import Date, PropertyValue, Term
from graphsvc.system import clock

_ACCESS = "http://purl.org/coar/access_right/"
OPEN, _EMBARGOED = _ACCESS + "c_abf2", _ACCESS + "c_f1cf"
_OPEN_TO_CLOSED = ("openAccess", "embargoedAccess", "restrictedAccess", "closedAccess")


class Access(NamedTuple):
    words: str
    is_open: bool = False


def access_today(rights: str, label: str, available: str) -> Access:
    """A file's access today, from a COAR IRI (`rights`) and any embargo's end (`available`)."""
    if available and rights in (OPEN, _EMBARGOED, ""):
        if available[:10] > clock.stamp()[:10]:
            return Access(f"embargo until {available[:10]}")
        if rights == _EMBARGOED:
            return Access(f"open since {available[:10]}", is_open=True)
    return Access(label, rights == OPEN)


def most_open(files: Iterable[ObjectFile]) -> Term | None:
    """The access of the most open file; None if no file states any."""
    stated = {file.access.key: file.access for file in files if file.access}
    return next((stated[key] for key in (*_OPEN_TO_CLOSED, *stated) if key in stated), None)


def embargo_end(statements: Iterable[PropertyValue]) -> str:
    """The day from which a file or an item is available; empty if it states none."""
    stated = (value for name, value in statements if name == "dcterms:available")
    return next((value.value[:10] for value in stated if isinstance(value, Date)), "")


def is_open_today(thing: ObjectFile | Item) -> bool:
    """Whether a file is open. Of an item, whether it says so itself, whatever its files say."""
    available = embargo_end(thing.statements)
    return bool(thing.access and access_today(thing.access.iri, "", available).is_open)


def may_be_open(thing: ObjectFile | Item) -> bool:
    """Whether a file or an item is open, now or from a day that it states."""
    rights = thing.access.iri if thing.access else ""
    return rights == OPEN or (rights == _EMBARGOED and bool(embargo_end(thing.statements)))
