"""`graphsvc merge` and `split`: the decisions that two nodes are one, or are not."""

from collections.abc import Sequence
from contextlib import suppress

from graphsvc.archive.decisions import MERGE, SPLIT, Decision
from graphsvc.derive.consortium.partners import admin_file_id
from graphsvc.derive.linking.members import LINKED_KINDS
from graphsvc.runs.deciding import renaming
from graphsvc.runs.deciding.naming import Finder
from graphsvc.store.graph import lookup
from graphsvc.system.errors import SettingsError


def merge(finder: Finder, names: Sequence[str]) -> Decision:
    try:
        paths = list(dict.fromkeys(_node(finder, name) for name in names))
    except lookup.Unknown as unknown:
        try:
            renaming.find_institution(finder, names[0])
        except lookup.Unknown:
            raise unknown from None
        return renaming.merge(finder, names)
    snapshot = finder.snapshot
    if len(paths) < 2:
        raise SettingsError("name at least two that are not one already")
    kind, sides = _kind_of(paths), [snapshot.catalog.members_of(path) for path in paths]
    owners = [owner for side in sides for owner in {owner for owner, _ in side}]
    owners = [owner for owner in owners if not owner.startswith(admin_file_id(""))]
    if kind == "author" and len(owners) > len(set(owners)):
        raise SettingsError("they are named together on one item, so they are not one person")
    labels = " = ".join(lookup.label(snapshot, path) for path in paths)
    return Decision(MERGE, kind, labels, sides=sides)


def split(finder: Finder, name: str, others: Sequence[str]) -> Decision:
    """Split a node from `others`: items to detach, or one node never to be merged with it."""
    snapshot, first = finder.snapshot, finder.node(name, *LINKED_KINDS, "item")
    path = _node(finder, first)
    kind, members = _kind_of([path]), snapshot.catalog.members_of(path)
    rest = [found for other in others for found in _apart(finder, other, kind)] or [first]
    labels = ", ".join(lookup.label(snapshot, other) for other in rest)
    if len(rest) == 1 and rest[0].startswith(kind) and rest[0] != path:
        sides = [members, snapshot.catalog.members_of(rest[0])]
        return Decision(SPLIT, kind, f"{lookup.label(snapshot, path)} is not {labels}", sides=sides)
    items = {other.partition("/")[2] for other in rest if other.startswith("item/")}
    sides = [[m for m in members if m[0] not in items], [m for m in members if m[0] in items]]
    if not (sides[0] and sides[1]) or len({owner for owner, _ in sides[1]}) < len(others):
        raise SettingsError(f"name some, but not all, of the items of this {kind}")
    return Decision(
        SPLIT, kind, f"{lookup.label(snapshot, path)}, apart from: {labels}", sides=sides
    )


def _node(finder: Finder, name: str) -> str:
    """The path of the author, work or series that `name` means. An item gives its work."""
    path = finder.node(name, *LINKED_KINDS, "item")
    return finder.work_of(path) if path.startswith("item/") else path


def _apart(finder: Finder, name: str, kind: str) -> list[str]:
    """A node of this kind, or else the items that `name` means."""
    with suppress(lookup.Unknown):
        if (path := finder.node(name, kind, "item")).startswith(kind):
            return [path]
    return finder.items(name)


def _kind_of(paths: Sequence[str]) -> str:
    kinds = {path.partition("/")[0] for path in paths}
    if len(kinds) > 1:
        raise SettingsError(f"they are of different kinds: {', '.join(sorted(kinds))}")
    return kinds.pop()
