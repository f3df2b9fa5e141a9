"""Gives the scholars and units of staff lists and of a CRIS the entries of an Admin file."""

from collections import defaultdict
from typing import Any

from lxml import etree

from graphsvc.derive.mapping.admin import Entry
from graphsvc.derive.mapping.reader import DEFAULT_LANGUAGE, Values
from graphsvc.derive.mapping.staff import Department, Scholar, Staff
from graphsvc.derive.mapping.staff_lists import plain_key
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.values import Date, Link, PropertyValue, Text
from graphsvc.system import clock

NOWHERE = etree.Element("stated-elsewhere")


def staff_entries(lists: list[Staff], known: list[Entry]) -> list[Entry]:
    """Units and scholars that are listed twice, or are among the `known` entries, are merged."""
    units = _Units(lists, known)
    people = {id.key: e.id for e in known if e.kind == "scholar" for id in e.values.all("DAI")}
    taken = {entry.id for entry in known if entry.kind == "scholar"}
    scholars: dict[str, Scholar] = {}
    members: dict[str, list[tuple[str, str, str]]] = defaultdict(list)
    for staff in lists:
        keys = units.add(staff)
        for scholar in staff.scholars:
            own = [keys[unit] for unit in scholar.departments if unit in keys]
            marks = [
                *(f"employee {id}" for id in scholar.employee_ids),
                *(i.key for i in scholar.ids),
            ]
            marks = marks or [f"{scholar.key} {own}"]
            key = next(filter(None, map(people.get, marks)), "")
            if not key:
                key = scholar.key
                while key in taken:
                    key += "+"
                taken.add(key)
            people.update(dict.fromkeys(marks, key))
            first = scholars.setdefault(key, scholar)
            scholars[key] = first._replace(ids=list(dict.fromkeys(first.ids + scholar.ids)))
            for unit, start, end in scholar.all_appointments:
                if unit in keys:
                    members[keys[unit]].append((key, start, end))
    described = {(entry.kind, entry.id) for entry in known}
    return [
        *(
            _department(k, d, members[k], ("department", k) in described, units.full_name(k))
            for k, d in units.by_key.items()
        ),
        *(_scholar(k, s, ("scholar", k) in described) for k, s in scholars.items()),
    ]


class _Units:
    """A unit is known by its name, and by its parent's too if several parents have such a unit."""

    def __init__(self, lists: list[Staff], known: list[Entry]) -> None:
        self.by_key: dict[str, Department] = {}
        departments = (entry for entry in known if entry.kind == "department")
        self._keys = {folded(n.value): e.id for e in departments for n in e.values.all("name")}
        self._wholes: dict[str, set[str]] = defaultdict(set)
        for staff in lists:
            for name, whole in _with_wholes(staff).values():
                self._wholes[name].update([whole] if whole else ())

    def add(self, staff: Staff) -> dict[str, str]:
        """Returns the key that each of the list's units gets. In a CRIS, namesakes stay apart."""
        keys, names = {}, {}
        for key, (name, whole) in _with_wholes(staff).items():
            is_shared = len(self._wholes[name]) > 1
            names[key] = f"{name}, {whole}" if is_shared else name
            keys[key] = self._keys.get(names[key], key if is_shared else plain_key(key))
        for unit in staff.departments:
            key = keys[unit.key]
            first = self.by_key.get(key, unit._replace(parents=()))
            parents = {*first.parents, *(keys[p] for p in unit.parents if p in keys)} - {key}
            is_faculty = first.is_faculty and unit.is_faculty
            self.by_key[key] = first._replace(parents=tuple(sorted(parents)), is_faculty=is_faculty)
            self._keys.setdefault(names[unit.key], key)
        return keys

    def full_name(self, key: str) -> str:
        """Its name with its parent's, if the name alone is not enough; and else nothing."""
        unit = self.by_key[key]
        if len(self._wholes[folded(unit.names[0].value)]) < 2 or not unit.parents:
            return ""
        return f"{unit.names[0].value}, {self.by_key[unit.parents[0]].names[0].value}"


def _with_wholes(staff: Staff) -> dict[str, tuple[str, str]]:
    """By a unit's key, its name and that of the unit that it is part of, if any."""
    names = {unit.key: folded(unit.names[0].value) for unit in staff.departments}
    return {u.key: (names[u.key], names.get("".join(u.parents[:1]), "")) for u in staff.departments}


def _department(
    key: str,
    unit: Department,
    members: list[tuple[str, str, str]],
    is_described: bool,
    full_name: str,
) -> Entry:
    about: list[PropertyValue] = [
        ("dcterms:alternative", Text(full_name, DEFAULT_LANGUAGE) if full_name else None),
        *(
            ("foaf:name", name._replace(language=name.language or DEFAULT_LANGUAGE))
            for name in unit.names
        ),
        ("dcterms:alternative", Text(unit.acronym, DEFAULT_LANGUAGE) if unit.acronym else None),
        ("foaf:homepage", Link(unit.homepage) if unit.homepage else None),
    ]
    values: dict[str, list[Any]] = {
        "scholars": [_member(*member) for member in dict.fromkeys(members)],
        "parents": list(unit.parents),
        "is faculty": [unit.is_faculty and not is_described],
    }
    return made_entry("department", key, values, [] if is_described else about)


def _member(id: str, start: str, end: str) -> Values:
    today = clock.stamp()
    is_elsewhen = today[: len(start)] < start or end < today[: len(end)]
    found: dict[str, list[Any]] = {
        "id": [id],
        "start": [start],
        "end": [end],
        "is not current": [is_elsewhen],
    }
    days = ("schema:startDate", start), ("schema:endDate", end)
    return Values.of(NOWHERE, found, [(name, Date(day)) for name, day in days if day])


def _scholar(key: str, scholar: Scholar, is_described: bool) -> Entry:
    name = scholar.name
    about: list[PropertyValue] = [
        ("foaf:name", str(name)),
        ("foaf:givenName", name.given or None),
        ("foaf:familyName", name.family),
        ("foaf:mbox", Link(scholar.mailbox) if scholar.mailbox else None),
        ("foaf:homepage", Link(scholar.homepage) if scholar.homepage else None),
    ]
    values: dict[str, list[Any]] = {
        "name": [str(name)],
        "given name": [name.given],
        "family name": [name.family],
        "DAI": scholar.ids,
        "is matched by name": [True],
    }
    return made_entry("scholar", key, values, [] if is_described else about)


def made_entry(
    kind: str, id: str, found: dict[str, list[Any]], about: list[PropertyValue]
) -> Entry:
    return Entry(kind, id, Values.of(NOWHERE, found, about))
