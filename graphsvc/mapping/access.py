"""Whether a file is open today, which depends on when its embargo ends."""

from typing import NamedTuple

from graphsvc import clock
from graphsvc.mapping.item import ObjectFile
from graphsvc.mapping.values.dates import Date

_ACCESS = "http://purl.org/coar/access_right/"
OPEN, _EMBARGOED = _ACCESS + "c_abf2", _ACCESS + "c_f1cf"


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


def is_open_today(file: ObjectFile) -> bool:
    stated = (value for name, value in file.statements if name == "dcterms:available")
    available = next((value.value for value in stated if isinstance(value, Date)), "")
    return bool(file.access and access_today(file.access.iri, "", available).is_open)
