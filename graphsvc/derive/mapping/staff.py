"""Scholars and departments that come without an Admin file: from a CRIS, or from a staff list."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from graphsvc.derive.mapping.reader import Values
from graphsvc.derive.mapping.values import names
from graphsvc.model.names import Name, PersonId
from graphsvc.model.values import Date, Text
from graphsvc.system.errors import Unusable

NO_STAFF = "{}"  # for a record that is not an item, a person or a unit, such as a project


class Scholar(NamedTuple):
    key: str  # within their institution
    name: Name
    ids: list[PersonId]
    departments: list[str]  # their keys
    mailbox: str = ""
    homepage: str = ""
    # Each a department's key with a start and an end, which are dates or empty.
    appointments: Sequence[Sequence[str]] = ()
    employee_ids: Sequence[str] = ()  # never published

    @property
    def all_appointments(self) -> Sequence[Sequence[str]]:
        return self.appointments or [(key, "", "") for key in self.departments]


class Department(NamedTuple):
    key: str
    names: list[Text]
    acronym: str = ""
    homepage: str = ""
    parents: tuple[str, ...] = ()
    ror: str = ""
    is_funder: bool = False
    is_faculty: bool = False  # a staff list names it only as what departments are part of


class Staff(NamedTuple):
    scholars: list[Scholar]
    departments: list[Department]

    def as_json(self) -> str:
        return json.dumps(self._asdict())

    @classmethod
    def from_json(cls, text: str) -> "Staff":
        stored = json.loads(text)
        return cls(
            [
                Scholar(key, Name(*name), [PersonId(*id) for id in ids], *rest)
                for key, name, ids, *rest in stored.get("scholars", ())
            ],
            [
                Department(key, [Text(*n) for n in named], acronym, homepage, tuple(parents), *rest)
                for key, named, acronym, homepage, parents, *rest in stored.get("departments", ())
            ],
        )


def entity_of(record: Values) -> str:
    """The person or unit that a `record` section describes, as JSON; empty for an item."""
    if person := record.first("person"):
        return Staff([_scholar(person)], []).as_json()
    if unit := record.first("unit"):
        return Staff([], [_department(unit)]).as_json()
    return NO_STAFF if record.first("no item") else ""


def _scholar(person: Values) -> Scholar:
    given, family = person.first("given", ""), person.first("family", "")
    if not person.first("id") or not (given or family):
        raise Unusable("the person has no id, or no name")
    return Scholar(
        person.first("id"),
        names.from_parts(given, family) if family else names.from_whole(given),
        person.all("identifiers"),
        person.all("units"),
        person.first("mailbox", ""),
        person.first("homepage", ""),
        [
            (one.first("unit"), *(one.first(day, Date("")).value for day in ("start", "end")))
            for one in person.all("appointments")
            if one.first("unit")
        ],
    )


def _department(unit: Values) -> Department:
    named = unit.all("names") or [Text(acronym) for acronym in unit.all("acronym")]
    if not unit.first("id") or not named:
        raise Unusable("the organisation unit has no id, or no name")
    return Department(
        unit.first("id"),
        sorted({name.language: name for name in reversed(named)}.values(), key=named.index),
        unit.first("acronym", ""),
        unit.first("homepage", ""),
        tuple(unit.all("parents")),
        unit.first("ror", ""),
        bool(unit.first("funder id")),
    )
