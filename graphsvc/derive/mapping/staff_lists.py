"""A staff list's rows as the scholars and departments of each institution in it."""

import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple, TypeVar
from zlib import crc32

from graphsvc.derive.mapping.staff import Department, Scholar, Staff
from graphsvc.derive.mapping.values import names, person_ids, registration, url
from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.derive.mapping.values.markup import plain
from graphsvc.derive.mapping.values.name_lists import is_placeholder
from graphsvc.derive.mapping.values.text import folded, string
from graphsvc.model.names import Name, PersonId
from graphsvc.model.values import Text
from graphsvc.read.documents import Origin, StaffDocument, StaffRow

T = TypeVar("T")


class RowProblem(NamedTuple):
    origin: Origin
    message: str
    refused: bool  # the whole row; otherwise one of its values is left out


class Institution(NamedTuple):
    name: str
    country: str
    staff: Staff


def read_staff_list(document: StaffDocument) -> tuple[list[Institution], list[RowProblem]]:
    problems = [RowProblem(document.origin, remark, False) for remark in document.remarks]
    rosters: dict[str, _Roster] = {}
    for row in document.rows:
        if fault := _fault(row):
            problems.append(RowProblem(row.origin, fault, refused=True))
        else:
            name = _text(row, "Institution")
            rosters.setdefault(folded(name), _Roster(name, problems)).add(row)
    return [roster.institution() for roster in rosters.values()], problems


def _text(row: StaffRow, column: str) -> str:
    return plain(string(row.cells.get(column, "")))


def _fault(row: StaffRow) -> str:
    if row.has_stray_cells:
        return "the row has more cells than the header; put a value with a comma in quotation marks"
    if not folded(_text(row, "Institution")):
        return "the row has no Institution"
    family, given = _text(row, "Family name"), _text(row, "Given name")
    if not folded(family) or (is_placeholder(family) and is_placeholder(given)):
        return "the row has no Family name"
    return ""


class _Roster:
    """One institution's staff. Rows merge if they share an ID or name and e-mail, or are equal."""

    def __init__(self, name: str, problems: list[RowProblem]) -> None:
        self._name, self._country, self._problems = name, "", problems
        self._departments: dict[str, Department] = {}
        self._scholars: list[Scholar] = []
        self._holders: dict[object, int] = {}  # each identifying key's index in `_scholars`

    def institution(self) -> Institution:
        """Key each scholar by name. Namesakes get a suffix that does not depend on row order."""
        slugs = Counter(_slug_of(scholar.name) for scholar in self._scholars)
        keyed: dict[str, Scholar] = {}
        for scholar in sorted(self._scholars, key=lambda scholar: scholar[1:]):
            key = _slug_of(scholar.name)
            if slugs[key] > 1:
                marks = [*(id.key for id in scholar.ids), scholar.mailbox, *scholar.departments]
                key += f"-{crc32(next(filter(None, marks), '').encode()):08x}"
            while key in keyed:
                key += "+"
            keyed[key] = scholar._replace(key=key)
        staff = Staff(list(keyed.values()), sorted(self._departments.values()))
        return Institution(self._name, self._country, staff)

    def add(self, row: StaffRow) -> None:
        name = names.from_parts(_text(row, "Given name"), _text(row, "Family name"))
        department = _text(row, "Department")
        found = self._value(row, "DAI", person_ids.dai), self._value(row, "ORCID", _orcid)
        mailbox = self._value(row, "E-mail", url.mailbox) or ""
        homepage = self._value(row, "Homepage", _homepage) or ""
        self._country = self._country or self._value(row, "Country", _country) or ""
        if unit := slug(department):
            self._departments.setdefault(unit, Department(unit, [Text(department)]))
        ids = [id for id in found if id and self._is_free(row, id, name)]
        own = _slug_of(name)
        marks: list[object] = [id.key for id in ids] + ([(own, mailbox.lower())] if mailbox else [])
        marks = marks or [(own, unit, homepage)]
        place = next((self._holders[m] for m in marks if m in self._holders), len(self._scholars))
        self._holders.update(dict.fromkeys(marks, place))
        if place == len(self._scholars):
            self._scholars.append(Scholar("", name, [], []))
        known = self._scholars[place]
        self._scholars[place] = known._replace(
            ids=list(dict.fromkeys(known.ids + ids)),
            departments=list(dict.fromkeys(known.departments + ([unit] if unit else []))),
            mailbox=known.mailbox or mailbox,
            homepage=known.homepage or homepage,
        )

    def _is_free(self, row: StaffRow, id: PersonId, name: Name) -> bool:
        holder = self._scholars[self._holders[id.key]] if id.key in self._holders else None
        if holder and not _may_be_one(holder.name, name):
            message = f"{id.value} is given for {holder.name} too, and is left out here"
            self._problems.append(RowProblem(row.origin, message, refused=False))
            return False
        return True

    def _value(self, row: StaffRow, column: str, read: Callable[[str], T | None]) -> T | None:
        cell = row.cells.get(column, "")
        try:
            return None if cell.lower() in ("", "-", "n/a", "na", "none", "null") else read(cell)
        except BadValue as bad:
            self._problems.append(RowProblem(row.origin, f"{column}: {bad}", refused=False))
            return None


def _orcid(cell: str) -> PersonId | None:
    """Read an ORCID iD, restoring the leading zeros that a spreadsheet drops from a number."""
    return person_ids.person_id(f"ORCID {cell.zfill(16) if cell.isdigit() else cell}")


def _homepage(cell: str) -> str | None:
    return url.url(f"https://{cell}" if re.match(r"[\w-]+(?:\.[\w-]+)+(?:/|$)", cell) else cell)


def _country(cell: str) -> str:
    return registration.country(cell.upper())


def _may_be_one(one: Name, other: Name) -> bool:
    short, long = sorted((folded(name.given).partition(" ")[0] for name in (one, other)), key=len)
    return folded(one.family) == folded(other.family) and long.startswith(short)


def _slug_of(name: Name) -> str:
    return slug(f"{name.family} {name.given}")


def slug(name: str) -> str:
    """The id that a list gives to a department or a scholar of this name."""
    return folded(name).replace(" ", "-")
