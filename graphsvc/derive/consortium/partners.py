"""Represents every partner as an Admin file, whether it has supplied one or not.

An institution that is named with `graphsvc add`, in a staff list or by a CRIS gets the entries
that its Admin file would have. If it does have one under that name, they are added to it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from graphsvc.derive.consortium.renamings import Renamings
from graphsvc.derive.consortium.staff_entries import NOWHERE, made_entry, staff_entries
from graphsvc.derive.mapping.admin import AdminFile, Entry
from graphsvc.derive.mapping.reader import DEFAULT_LANGUAGE
from graphsvc.derive.mapping.staff import Staff
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.names import PersonId
from graphsvc.model.values import Link, PropertyValue, Text
from graphsvc.read.oai import repository_key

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
            partner.repositories.append(
                entry := made_entry("repository", said.base_url, values, [])
            )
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
        or any(k in within for k, _, _ in scholar.appointments)
    ]
    return Staff(scholars, [unit for key, unit in units.items() if key in within - itself])


def _as_file(partner: _Partner, file: AdminFile | None) -> AdminFile:
    about: list[PropertyValue] = [("owl:sameAs", Link(partner.ror) if partner.ror else None)]
    if file:
        institution = file.institution._replace(values=file.institution.values.plus(about))
    else:
        name = Text(partner.name, DEFAULT_LANGUAGE)
        about += [("foaf:name", name), ("gs:country", partner.country or None)]
        institution = made_entry("institution", "", {"name": [name]}, about)
    entries = [entry for entry in (file.entries if file else ()) if entry.kind != "institution"]
    declared = {entry.repository_key for entry in entries if entry.kind == "repository"}
    entries += [entry for entry in partner.repositories if entry.repository_key not in declared]
    entries += staff_entries(partner.staff, entries)
    return AdminFile(file.root if file else NOWHERE, institution, [institution, *entries], [])
