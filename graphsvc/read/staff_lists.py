"""Recognises a staff list by its header, and gives its rows by the names of their columns."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from graphsvc.read.code_pages import code_pages
from graphsvc.read.documents import Origin
from graphsvc.read.encoding import decode
from graphsvc.read.tables import Table, has_header, tables_in
from graphsvc.system.errors import Unusable

# Each column with its other names, in lower case and without spaces or signs.
COLUMNS = {
    "Institution": "university organisation organization",
    "Department": "dept unit",
    "Family name": "lastname surname",
    "Given name": "givennames firstname firstnames forename",
    "Parent unit": "parent partof parentdepartment parentorganisation parentorganization",
    "Faculty": "",
    "Employee ID": "employeenumber employeeno staffid staffnumber personnelnumber",
    "Start date": "start from validfrom startyear",
    "End date": "end until to validto validuntil endyear",
    "ORCID": "orcidid",
    "DAI": "",
    "E-mail": "emailaddress mail",
    "Homepage": "website webpage url",
    "Country": "",
}
_REQUIRED = ("Institution", "Department", "Family name", "Given name")
Headings = Mapping[str, str]  # a list's own, each with the column that it stands for
HOW_TO_MAP = "name its own headings under [staff_headings] in graphsvc.toml"


class StaffRow(NamedTuple):
    origin: Origin
    cells: dict[str, str]  # by the name of their column, without the empty ones
    has_stray_cells: bool  # beyond the last column


class StaffTable(NamedTuple):
    rows: list[StaffRow]
    remarks: list[str]
    ignored: list[str]  # the headings of the other columns that have values


def heading_key(cell: str) -> str:
    return re.sub(r"\(.*\)|[\W_]", "", unicodedata.normalize("NFKC", cell).lower())


class StaffLists:
    """Knows the usual headings, and the operator's."""

    def __init__(self, headings: Headings) -> None:
        self._exact = {heading_key(name): name for name in COLUMNS}
        for heading, name in headings.items():
            self._exact |= dict.fromkeys(map(heading_key, _as_it_may_be_read(heading)), name)
        self._exact.pop("", None)
        self._known = {key: name for name, others in COLUMNS.items() for key in others.split()}
        self._known |= self._exact

    def is_one(self, start: bytes) -> bool:
        return has_header(start, self._is_header)

    def read(self, source: str, content: bytes) -> StaffTable | None:
        """None if no table in the file has a staff list's header."""
        tables = tables_in(content, self._is_header)
        tables = [t for t in tables if set(_REQUIRED) <= set(self._columns(t))] or tables[:1]
        rows = [row for table in tables for row in self._rows(source, table, len(tables) > 1)]
        remarks = [remark for table in tables for remark in table.remarks]
        ignored = (
            heading
            for table in tables
            for n, (heading, name) in enumerate(
                zip(table.header.cells, self._columns(table), strict=True)
            )
            if heading and not name and any(any(row.cells[n : n + 1]) for row in table.rows)
        )
        return StaffTable(rows, remarks, [*dict.fromkeys(ignored)]) if tables else None

    def _is_header(self, cells: list[str]) -> bool:
        """Two of the required columns are enough, so that the error can name the missing ones."""
        return len({self._known.get(heading_key(c)) for c in cells}.intersection(_REQUIRED)) >= 2

    def _columns(self, table: Table) -> list[str]:
        """Each column's standard name, or "". A name is used once, for an exact match if any."""
        keys = list(map(heading_key, table.header.cells))
        names = [""] * len(keys)
        for place in sorted(range(len(keys)), key=lambda n: keys[n] not in self._exact):
            name = self._known.get(keys[place], "")
            names[place] = "" if name in names else name
        return names

    def _rows(self, source: str, table: Table, is_one_of_several: bool) -> Iterator[StaffRow]:
        names = self._columns(table)
        if missing := [name for name in _REQUIRED if name not in names]:
            needs = f"a staff list needs the column {missing[0]}"
            raise Unusable(f"line {table.header.line}: {needs}; add it, or {HOW_TO_MAP}")
        place = f"{source}[{table.sheet}]" if is_one_of_several else source
        for line, cells in table.rows:
            if not self._is_header(cells):  # lists that were pasted together repeat the header
                found = {n: cell for n, cell in zip(names, cells, strict=False) if n and cell}
                yield StaffRow(Origin(place, line), found, any(cells[len(names) :]))


def _as_it_may_be_read(heading: str) -> Iterator[str]:
    """A list is recognised before its code page is known."""
    yield heading
    for page in code_pages():
        for spelling in (heading, heading.upper(), heading.capitalize()):
            with suppress(UnicodeEncodeError):
                yield decode(spelling.encode(page), "utf-8")[0]
