"""Recognises a staff list by its header, and gives its rows by the names of their columns."""

import re
import unicodedata
from collections.abc import Iterator

from graphsvc.read.documents import Origin, StaffDocument, StaffRow
from graphsvc.read.tables import Table, has_header, tables_in
from graphsvc.system.errors import Unusable

# Each column with its other names, in lower case and without spaces or signs.
_COLUMNS = {
    "Institution": "university organisation organization",
    "Department": "dept unit",
    "Family name": "lastname surname",
    "Given name": "givennames firstname firstnames forename",
    "ORCID": "orcidid",
    "DAI": "",
    "E-mail": "emailaddress mail",
    "Homepage": "website webpage url",
    "Country": "",
}
_REQUIRED = ("Institution", "Department", "Family name", "Given name")


def _key(cell: str) -> str:
    return re.sub(r"\(.*\)|[\W_]", "", unicodedata.normalize("NFKC", cell).lower())


_BY_KEY = {key: name for name, others in _COLUMNS.items() for key in (_key(name), *others.split())}


def _is_header(cells: list[str]) -> bool:
    """Two of the required columns are enough, so that the error can name those that are missing."""
    return len({_BY_KEY.get(_key(cell)) for cell in cells}.intersection(_REQUIRED)) >= 2


def is_staff_list(start: bytes) -> bool:
    return has_header(start, _is_header)


def read(source: str, content: bytes) -> StaffDocument | None:
    """Read a staff list, or return None if no table in the file has a staff list's header."""
    tables = tables_in(content, _is_header)
    tables = [t for t in tables if set(_REQUIRED) <= set(_columns(t))] or tables[:1]
    rows = [row for table in tables for row in _rows(source, table, len(tables) > 1)]
    remarks = [remark for table in tables for remark in table.remarks]
    return StaffDocument(Origin(source), rows, remarks, content) if tables else None


def _columns(table: Table) -> list[str]:
    """Each column's standard name, or "". A name is used once: on an exact match, else an alias."""
    keys = list(map(_key, table.header.cells))
    names = [""] * len(keys)
    for place in sorted(range(len(keys)), key=lambda n: keys[n] not in map(_key, _COLUMNS)):
        name = _BY_KEY.get(keys[place], "")
        names[place] = "" if name in names else name
    return names


def _rows(source: str, table: Table, is_one_of_several: bool) -> Iterator[StaffRow]:
    names = _columns(table)
    if missing := [name for name in _REQUIRED if name not in names]:
        raise Unusable(f"line {table.header.line}: a staff list needs the column {missing[0]}")
    place = f"{source}[{table.sheet}]" if is_one_of_several else source
    for line, cells in table.rows:
        if not _is_header(cells):  # lists that were pasted together repeat the header
            found = {name: cell for name, cell in zip(names, cells, strict=False) if name and cell}
            yield StaffRow(Origin(place, line), found, has_stray_cells=any(cells[len(names) :]))
