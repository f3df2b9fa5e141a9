"""Reads a list of corrections from CSV or .xlsx. It has the columns item, field and value."""

import re
from pathlib import Path
from typing import NamedTuple

from graphsvc.read.tables import Table, tables_in
from graphsvc.system.errors import SettingsError, Unusable

MOST_BYTES = 50_000_000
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
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
        if len(content) > MOST_BYTES:
            raise Unusable(f"it has more than {MOST_BYTES:,} bytes")
        tables = tables_in(content, lambda cells: _columns(cells).keys() >= set(_NEEDED))
        if not tables:
            raise Unusable("it is no CSV or .xlsx file with the headings item, field and value")
        if doubts := [remark for table in tables for remark in table.remarks]:
            raise Unusable(doubts[0])
        if not (found := [request for table in tables for request in _requests(table, path)]):
            raise Unusable("it has no rows below its headings")
    except (OSError, Unusable) as error:
        raise SettingsError(f"{path}: {getattr(error, 'strerror', None) or error}") from None
    return found


def _columns(cells: list[str]) -> dict[str, int]:
    """The position of each column. Of two that may be it, the one with the plainer heading."""
    keys = [re.sub(r"[\W_]", "", cell).lower() for cell in cells]
    found = (
        (name, [keys.index(h) for h in known if h in keys]) for name, known in _HEADINGS.items()
    )
    return {name: positions[0] for name, positions in found if positions}


def _requests(table: Table, path: Path) -> list[Request]:
    columns, headings = _columns(table.header.cells), table.header.cells
    width = max(n for n, heading in enumerate(headings, 1) if heading)
    found = []
    for line, cells in (row for row in table.rows if row.cells != headings):
        item, field, value, reason = (
            "".join(cells[columns[name] :][:1]) if name in columns else "" for name in _HEADINGS
        )
        place = f"{path}, sheet {table.sheet!r}, row {line}" if table.sheet else f"{path}:{line}"
        is_too_wide = any(cells[width:]) and not table.sheet
        fault = "it has more cells than headings; put the value in quotes" if is_too_wide else ""
        found.append(Request(item, field, value, reason, place, fault))
    return found
