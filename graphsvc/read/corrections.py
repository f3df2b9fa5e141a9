"""Reads a list of corrections from CSV or .xlsx. It has the columns item, field and value."""

from pathlib import Path
from typing import NamedTuple

from graphsvc.read.forms import read_form

_HEADINGS = {
    "item": ("item", "itemid", "itemiri", "iri", "id", "identifier", "oaiidentifier", "record"),
    "field": ("field", "fieldname"),
    "value": ("value", "newvalue", "correctvalue", "correctedvalue", "correction"),
    "reason": ("reason", "note", "comment"),
}
_NEEDED = ("item", "field", "value")


class Request(NamedTuple):
    """A correction as the operator wrote it."""

    item: str
    field: str
    value: str
    reason: str = ""
    place: str = ""  # a file and a line
    fault: str = ""  # in the row itself


def read_corrections(path: Path) -> list[Request]:
    rows = read_form(path, _HEADINGS, _NEEDED)
    return [Request._make([*row.cells, row.place, row.fault]) for row in rows]
