"""Reads a table that someone has filled in, from CSV or .xlsx, by the headings of its columns."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from graphsvc.read.tables import Table, tables_in
from graphsvc.system.errors import SettingsError, Unusable

MOST_BYTES = 50_000_000

# For each column, the headings that it may have, in lower-case letters and the plainest first.
Headings = Mapping[str, Sequence[str]]


class FilledRow(NamedTuple):
    cells: list[str]  # in the order of the headings
    place: str  # a file and a line
    fault: str  # in the row itself


def read_form(
    path: Path, headings: Headings, needed: Sequence[str], has_text: bool = True
) -> list[FilledRow]:
    """Unless a column that is read `has_text`, it does not matter if accents are misread."""
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
        if len(content) > MOST_BYTES:
            raise Unusable(f"it has more than {MOST_BYTES:,} bytes")
        tables = tables_in(content, lambda cells: _columns(cells, headings).keys() >= set(needed))
        if not tables:
            names = f"{', '.join(needed[:-1])} and {needed[-1]}"
            raise Unusable(f"it is no CSV or .xlsx file with the headings {names}")
        if has_text and (doubts := [remark for table in tables for remark in table.remarks]):
            raise Unusable(doubts[0])
        if not (found := [row for table in tables for row in _rows(table, headings, path)]):
            raise Unusable("it has no rows below its headings")
    except (OSError, Unusable) as error:
        raise SettingsError(f"{path}: {getattr(error, 'strerror', None) or error}") from None
    return found


def _columns(cells: list[str], headings: Headings) -> dict[str, int]:
    """The position of each column. Of two that may be it, the one with the plainer heading."""
    keys = [re.sub(r"[\W_]", "", cell).lower() for cell in cells]
    found = (
        (name, [keys.index(h) for h in known if h in keys]) for name, known in headings.items()
    )
    return {name: positions[0] for name, positions in found if positions}


def _rows(table: Table, headings: Headings, path: Path) -> Iterator[FilledRow]:
    header = table.header.cells
    columns = _columns(header, headings)
    width = max(n for n, heading in enumerate(header, 1) if heading)
    for line, cells in (row for row in table.rows if row.cells != header):
        wanted = [
            "".join(cells[columns[name] :][:1]) if name in columns else "" for name in headings
        ]
        place = f"{path}, sheet {table.sheet!r}, row {line}" if table.sheet else f"{path}:{line}"
        is_too_wide = any(cells[width:]) and not table.sheet
        fault = "it has more cells than headings; put the value in quotes" if is_too_wide else ""
        yield FilledRow(wanted, place, fault)
