"""Represents every partner as an Admin file, whether it has supplied one or not.

An institution that is named with `graphsvc add`, in a staff list or by a CRIS gets the entries
that its Admin file would have. If it does have one under that name, they are added to it.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lxml import etree

from graphsvc.derive.consortium.renamings import Renamings
from graphsvc.derive.mapping.admin import AdminFile, Entry
from graphsvc.derive.mapping.reader import DEFAULT_LANGUAGE, Values
from graphsvc.derive.mapping.staff import Department, Scholar, Staff
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.names import PersonId
from graphsvc.model.values import Link, PropertyValue, Text
from graphsvc.read.oai import repository_key

_NOWHERE = etree.Element("stated-elsewhere")
_DEEPEST = 20  # units within units


class InstitutionFacts(NamedTuple):
    """What one source says of an institution."""

    name: str
    country: str = ""
    ror: str = ""
    base_url: str = ""  # of a repository that is the institution's
    sets: tuple[str, ...] = ()
    staff: Staff = Staff([], [])
    partner: str = ""  # the key of the Admin file that has this name, or else one made of the name


class Cris(NamedTuple):
    """The people and the units in one repository's records."""

    repository: str
    base_url: str
    name: str  # used as the institution's name if no other source gives one
    staff: list[Staff]


@dataclass
class _Partner:
    name: str
    country: str = ""
    ror: str = ""
    repositories: list[Entry] = field(default_factory=list)
    staff: list[Staff] = field(default_factory=list)


def partner_key(name: str) -> str:
    """The key of a partner without an Admin file. Its IRI depends on this: never change it."""
    return f"named {folded(name)}"


def admin_file_id(partner: str) -> str:
    """The owner id of a partner's Admin file in the catalog, the counterpart of an item's id."""
    return f"admin {partner}"


def cris_id(repository: str, id: str) -> PersonId:
    return PersonId("cris", f"{repository} {id}")


def partners(
    files: Mapping[str, AdminFile],
    stated: Iterable[InstitutionFacts],
    systems: Iterable[Cris],
    renamings: Renamings,
) -> dict[str, AdminFile]:
    owners = {e.repository_key: k for k, f in files.items() for e in f.of_kind("repository")}
    found: dict[str, _Partner] = {}

    def note(said: InstitutionFacts, key: str = "") -> None:
        own = key or said.partner
        key = own if own in files else renamings.key_for(own)
        names = renamings.all_names.get(key) or [said.name]
        partner = found.setdefault(key, _Partner(names[0]))
        partner.country, partner.ror = partner.country or said.country, partner.ror or said.ror
        partner.staff.append(said.staff)
        if said.base_url:
            values = {"base URL": [said.base_url], "sets": list(said.sets)}
            partner.repositories.append(entry := _entry("repository", said.base_url, values, []))
            owners.setdefault(entry.repository_key, key)

    # An institution's own scholars come first, so that they keep their ids beside merged namesakes.
    for said in sorted(stated, key=lambda said: renamings.key_for(said.partner) != said.partner):
        note(said)
    for key in sorted(set(map(renamings.key_for, files)) - files.keys()):
        note(InstitutionFacts(""), key)  # it has no source but the Admin files merged into it
    for cris in systems:
        if key := owners.get(repository_key(cris.base_url) or cris.repository, ""):
            known = found.get(key) or _Partner(files[key].name)
            names = {known.name, *(n.value for n in (_names(files[key]) if key in files else ()))}
            names.update(renamings.all_names.get(key, ()))
            note(InstitutionFacts(known.name, staff=_own_staff(cris, names, known.ror)), key)
        else:
            staff = _own_staff(cris, {cris.name}, "")
            note(InstitutionFacts(cris.name, base_url=cris.base_url, staff=staff))
    return {**files, **{key: _as_file(p, files.get(key)) for key, p in found.items()}}


def _names(file: AdminFile) -> list[Text]:
    return file.institution.values.all("name")


def _own_staff(cris: Cris, names: set[str], ror: str) -> Staff:
    """The institution's own people and units, without the funders and outsiders in its CRIS.

    If the institution is among the units and has subunits, those are its departments. Otherwise
    every unit except the funders is a department.
    """
    units = {unit.key: unit for staff in cris.staff for unit in staff.departments}
    wanted = set(map(folded, names))
    itself = {
        key
        for key, unit in units.items()
        if (ror and unit.ror == ror) or any(folded(name.value) in wanted for name in unit.names)
    }
    within = set(itself)
    for _ in range(_DEEPEST):
        within |= {key for key, unit in units.items() if within.intersection(unit.parents)}
    if within == itself:
        within |= {key for key, unit in units.items() if not unit.is_funder}
    scholars = [
        scholar._replace(ids=[*scholar.ids, cris_id(cris.repository, scholar.key)])
        for staff in cris.staff
        for scholar in staff.scholars
        if not scholar.departments
        or any(k in within or k not in units for k in scholar.departments)
    ]
    return Staff(scholars, [unit for key, unit in units.items() if key in within - itself])


def _as_file(partner: _Partner, file: AdminFile | None) -> AdminFile:
    about: list[PropertyValue] = [("owl:sameAs", Link(partner.ror) if partner.ror else None)]
    if file:
        institution = file.institution._replace(values=file.institution.values.plus(about))
    else:
        name = Text(partner.name, DEFAULT_LANGUAGE)
        about += [("foaf:name", name), ("gs:country", partner.country or None)]
        institution = _entry("institution", "", {"name": [name]}, about)
    entries = [entry for entry in (file.entries if file else ()) if entry.kind != "institution"]
    declared = {entry.repository_key for entry in entries if entry.kind == "repository"}
    entries += [entry for entry in partner.repositories if entry.repository_key not in declared]
    entries += _staff_entries(partner.staff, entries)
    return AdminFile(file.root if file else _NOWHERE, institution, [institution, *entries], [])


def _staff_entries(lists: list[Staff], known: list[Entry]) -> list[Entry]:
    """Admin file entries for staff, merging departments and scholars that are listed twice."""
    departments: dict[str, Department] = {}
    unit_keys = {
        folded(n.value): e.id for e in known if e.kind == "department" for n in e.values.all("name")
    }
    people = {id.key: e.id for e in known if e.kind == "scholar" for id in e.values.all("DAI")}
    taken = {entry.id for entry in known if entry.kind == "scholar"}
    scholars: dict[str, Scholar] = {}
    members: dict[str, list[str]] = defaultdict(list)
    for staff in lists:
        # Within one list, units with the same name stay apart: each faculty has a "Dean's Office".
        keys = {d.key: unit_keys.get(folded(d.names[0].value), d.key) for d in staff.departments}
        for unit in staff.departments:
            departments.setdefault(keys[unit.key], unit)
            unit_keys.setdefault(folded(unit.names[0].value), keys[unit.key])
        for scholar in staff.scholars:
            units = [keys[unit] for unit in scholar.departments if unit in keys]
            marks = [id.key for id in scholar.ids] or [f"{scholar.key} {units}"]
            key = next(filter(None, map(people.get, marks)), "")
            if not key:
                key = scholar.key
                while key in taken:
                    key += "+"
                taken.add(key)
            people.update(dict.fromkeys(marks, key))
            first = scholars.setdefault(key, scholar)
            scholars[key] = first._replace(ids=list(dict.fromkeys(first.ids + scholar.ids)))
            for unit_key in units:
                members[unit_key].append(key)
    described = {(entry.kind, entry.id) for entry in known}
    return [
        *(
            _department(k, d, members[k], ("department", k) in described)
            for k, d in departments.items()
        ),
        *(_scholar(k, s, ("scholar", k) in described) for k, s in scholars.items()),
    ]


def _department(key: str, unit: Department, members: list[str], is_described: bool) -> Entry:
    about: list[PropertyValue] = [
        *(
            ("foaf:name", name._replace(language=name.language or DEFAULT_LANGUAGE))
            for name in unit.names
        ),
        ("dcterms:alternative", Text(unit.acronym, DEFAULT_LANGUAGE) if unit.acronym else None),
        ("foaf:homepage", Link(unit.homepage) if unit.homepage else None),
    ]
    listed = [Values.of(_NOWHERE, {"id": [member]}, []) for member in members]
    return _entry("department", key, {"scholars": listed}, [] if is_described else about)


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
    return _entry("scholar", key, values, [] if is_described else about)


def _entry(kind: str, id: str, found: dict[str, list[Any]], about: list[PropertyValue]) -> Entry:
    return Entry(kind, id, Values.of(_NOWHERE, found, about))
