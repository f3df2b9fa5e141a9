"""A staff list's rows as the scholars and departments of each institution in it."""

import re
from collections import Counter
from collections.abc import Callable
from datetime import date, timedelta
from typing import NamedTuple, TypeVar
from zlib import crc32

from graphsvc.derive.mapping.staff import Department, Scholar, Staff
from graphsvc.derive.mapping.values import dates, names, person_ids, registration, url
from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.derive.mapping.values.markup import plain
from graphsvc.derive.mapping.values.name_lists import is_placeholder
from graphsvc.derive.mapping.values.text import folded, string
from graphsvc.model.names import Name, PersonId
from graphsvc.model.values import Date, Text
from graphsvc.read.documents import Origin
from graphsvc.read.staff_lists import StaffRow
from graphsvc.system import clock

T = TypeVar("T")
WITHIN = " in "  # in a unit's key, before that of the unit that it is part of
_NO_VALUE = "", "-", "n/a", "na", "none", "null"
_TELLING = "ids", "mailbox", "employee_ids"  # two scholars who differ in one of these are two
# Of 18-09-01 it is not known which number is the year, and 99 may stand for 9999.
_SHORT_YEAR = re.compile(r"(\d\d?[/.]\d\d?[/.]|(?:\d\d?[ -])?[^\W\d]{3,9}[ -])(?!99)(\d\d)")
_NO_END = re.compile(r"\b(?:[3-9]\d|2[1-9])\d\d\b|present|current|ongoing|permanent|now", re.I)


class RowProblem(NamedTuple):
    origin: Origin
    message: str
    refused: bool  # the whole row; otherwise one of its values is left out


class Institution(NamedTuple):
    name: str
    country: str
    staff: Staff


def read_staff_list(
    rows: list[StaffRow],
) -> tuple[list[Institution], list[RowProblem], list[RowProblem]]:
    """The institutions, the faults in rows, and the rows that may be one person and are not."""
    problems: list[RowProblem] = []
    rosters: dict[str, _Roster] = {}
    for row in rows:
        if fault := _fault(row):
            problems.append(RowProblem(row.origin, fault, refused=True))
        else:
            name = _text(row, "Institution")
            rosters.setdefault(folded(name), _Roster(name, problems)).add(row)
    doubts = [doubt for roster in rosters.values() for doubt in roster.doubts]
    return [roster.institution() for roster in rosters.values()], problems, doubts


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
        self._namesakes: dict[str, Scholar] = {}  # the last with each name
        self.doubts: list[RowProblem] = []

    def institution(self) -> Institution:
        """Key each scholar by name. Namesakes get a suffix that does not depend on row order."""
        slugs = Counter(_slug_of(scholar.name) for scholar in self._scholars)
        keyed: dict[str, Scholar] = {}
        for scholar in sorted(
            self._scholars,
            key=lambda scholar: (scholar[1:3], [*map(plain_key, scholar.departments)], scholar[3:]),
        ):
            key = _slug_of(scholar.name)
            if slugs[key] > 1:
                marks = [
                    *(id.key for id in scholar.ids),
                    scholar.mailbox,
                    *map(plain_key, scholar.departments),
                ]
                key += f"-{crc32(next(filter(None, marks), '').encode()):08x}"
            while key in keyed:
                key += "+"
            keyed[key] = scholar._replace(key=key)
        staff = Staff(list(keyed.values()), sorted(self._departments.values()))
        return Institution(self._name, self._country, staff)

    def add(self, row: StaffRow) -> None:
        name = names.from_parts(_text(row, "Given name"), _text(row, "Family name"))
        found = self._value(row, "DAI", person_ids.dai), self._value(row, "ORCID", _orcid)
        mailbox = self._value(row, "E-mail", url.mailbox) or ""
        homepage = self._value(row, "Homepage", _homepage) or ""
        self._country = self._country or self._value(row, "Country", _country) or ""
        unit, period = self._unit(row), self._period(row)
        employee = row.cells.get("Employee ID", "").casefold().lstrip("0")
        employee_ids = [employee] if employee not in _NO_VALUE else []
        ids = [id for id in found if id and self._is_free(row, id, name)]
        own = _slug_of(name)
        marks: list[object] = [*zip(employee_ids), *(id.key for id in ids)]
        marks += [(own, mailbox.lower())] if mailbox else []
        marks = marks or [(own, unit, homepage)]
        place = next((self._holders[m] for m in marks if m in self._holders), len(self._scholars))
        self._holders.update(dict.fromkeys(marks, place))
        if place == len(self._scholars):
            self._scholars.append(Scholar("", name, [], []))
            self._warn_of_a_namesake(row, Scholar("", name, ids, [], mailbox, "", (), employee_ids))
        known = self._scholars[place]
        if employee in known.employee_ids and not _may_be_one(known.name, name):
            message = f"{name} has the Employee ID of {known.name}, and is taken for that person"
            self.doubts.append(RowProblem(row.origin, message, refused=False))
        appointments = [*known.appointments, *([(unit, *period)] if unit else [])]
        self._scholars[place] = known._replace(
            ids=list(dict.fromkeys(known.ids + ids)),
            departments=list(dict.fromkeys(known.departments + ([unit] if unit else []))),
            mailbox=known.mailbox or mailbox,
            homepage=known.homepage or homepage,
            appointments=list(dict.fromkeys(appointments)),
            employee_ids=sorted({*known.employee_ids, *employee_ids}),
        )

    def _unit(self, row: StaffRow) -> str:
        """Note a row's units, and return the key of the smallest."""
        key = ""
        named = {slug(_text(row, c)): c for c in ("Faculty", "Parent unit", "Department")}
        for own, column in ((own, column) for own, column in named.items() if own):
            parents, key = (key,) if key else (), f"{own}{WITHIN}{key}" if key else own
            unit = Department(key, [Text(_text(row, column))], parents=parents, is_faculty=True)
            unit = self._departments.setdefault(key, unit)
            if column == "Department":
                self._departments[key] = unit._replace(is_faculty=False)
        return key

    def _period(self, row: StaffRow) -> tuple[str, str]:
        start, end = (self._value(row, f"{which} date", _day) or "" for which in ("Start", "End"))
        if end and end < start[: len(end)]:
            message = "the End date is before the Start date; both are left out"
            self._problems.append(RowProblem(row.origin, message, refused=False))
            return "", ""
        return start, end

    def _warn_of_a_namesake(self, row: StaffRow, new: Scholar) -> None:
        other = self._namesakes.get(own := _slug_of(new.name))
        self._namesakes[own] = new
        if other and not any(getattr(new, n) and getattr(other, n) for n in _TELLING):
            message = (
                f"{new.name} is in an earlier row too, and is taken for another person; if they"
                " are one, give both rows the same Employee ID"
            )
            self.doubts.append(RowProblem(row.origin, message, refused=False))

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
            return None if cell.lower() in _NO_VALUE else read(cell)
        except BadValue as bad:
            self._problems.append(RowProblem(row.origin, f"{column}: {bad}", refused=False))
            return None


def _orcid(cell: str) -> PersonId | None:
    """Read an ORCID iD, restoring the leading zeros that a spreadsheet drops from a number."""
    return person_ids.person_id(f"ORCID {cell.zfill(16) if cell.isdigit() else cell}")


def _day(cell: str) -> str:
    """Only the year counts for works, so that is enough of a date such as 01/02/2024."""
    if cell.isdecimal() and len(cell) == 5:  # a spreadsheet's count of days
        return str(date(1899, 12, 30) + timedelta(int(cell)))
    if short := _SHORT_YEAR.fullmatch(cell):
        latest = clock.now().year + 20
        cell = f"{short[1]}{latest - (latest - int(short[2])) % 100}"
    try:
        found = None if _NO_END.search(cell) else dates.calendar_date(cell)
    except BadValue as bad:
        if not isinstance(bad.salvage, Date):
            raise
        found = bad.salvage
    return found.value if found and found.year > 1900 else ""  # as spreadsheets show no date


def _homepage(cell: str) -> str | None:
    return url.url(f"https://{cell}" if re.match(r"[\w-]+(?:\.[\w-]+)+(?:/|$)", cell) else cell)


def _country(cell: str) -> str:
    return registration.country(cell.upper())


def _may_be_one(one: Name, other: Name) -> bool:
    short, long = sorted((folded(name.given).partition(" ")[0] for name in (one, other)), key=len)
    return folded(one.family) == folded(other.family) and long.startswith(short)


def _slug_of(name: Name) -> str:
    return slug(f"{name.family} {name.given}")


def plain_key(key: str) -> str:
    """A unit's key without those of the units that it is part of."""
    return key.partition(WITHIN)[0]


def slug(name: str) -> str:
    """The id that a list gives to a department or a scholar of this name."""
    return folded(name).replace(" ", "-")
