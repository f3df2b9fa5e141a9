"""Brings the partners' Admin files in line with renamed institutions and moved repositories."""

from collections.abc import Mapping

from graphsvc.archive.moves import Moves
from graphsvc.derive.consortium.renamings import Renamings
from graphsvc.derive.mapping.admin import AdminFile, Entry
from graphsvc.derive.mapping.reader import DEFAULT_LANGUAGE, Values
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.values import PropertyValue, Text

_NAME, _OTHER_NAME = "foaf:name", "dcterms:alternative"


def at_current_addresses(file: AdminFile, moves: Moves) -> AdminFile:
    def moved(entry: Entry) -> Entry:
        declared = entry.values.first("base URL")
        if not declared or (current := moves.current_address(declared)) == declared:
            return entry
        found = entry.values.found | {"base URL": [current]}
        return entry._replace(
            values=Values.of(entry.values.element, found, entry.values.statements)
        )

    return file._replace(entries=list(map(moved, file.entries)))


def renamed(files: Mapping[str, AdminFile], renamings: Renamings) -> dict[str, AdminFile]:
    """The files, in which each institution is described once, with its other names.

    The Admin file of an institution that was merged into another still gives its own departments
    and scholars, so that those keep their IRIs.
    """
    found = dict(files)
    for key in renamings.all_names.keys() & files.keys():
        statements = list(files[key].institution.values.statements)
        others = list(renamings.all_names[key])
        for part in (part for part in files if part != key and renamings.key_for(part) == key):
            stated = {name for name, value in statements if value}
            statements += (
                s for s in files[part].institution.values.statements if s[0] not in stated
            )
            others += (name.value for name in files[part].institution.values.all("name"))
            found[part] = _describing(files[part], files[part].institution.values.all("name"), [])
        found[key] = _named(files[key], renamings.new_names.get(key, ""), others, statements)
    return found


def _named(
    file: AdminFile, new: str, others: list[str], statements: list[PropertyValue]
) -> AdminFile:
    """A new name replaces the file's in every language, until the file has that name itself."""
    names: list[Text] = file.institution.values.all("name")
    if new and new not in (name.value for name in names):
        others = others + [name.value for name in names]
        names = [Text(new, DEFAULT_LANGUAGE)]
        statements = [(_NAME, names[0]), *(s for s in statements if s[0] != _NAME)]
    current = {folded(name.value) for name in names}
    former = [name for name in dict.fromkeys(others) if folded(name) not in current]
    statements += ((_OTHER_NAME, Text(name, DEFAULT_LANGUAGE)) for name in former)
    return _describing(file, names, statements)


def _describing(file: AdminFile, names: list[Text], statements: list[PropertyValue]) -> AdminFile:
    old = file.institution
    values = Values.of(old.values.element, old.values.found | {"name": names}, statements)
    new = old._replace(values=values)
    return file._replace(
        institution=new, entries=[new if e.kind == "institution" else e for e in file.entries]
    )
