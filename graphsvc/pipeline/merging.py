"""`graphsvc merge` and `split`: the decisions that two nodes are one, or are not."""

from collections.abc import Sequence

from graphsvc.archive.decisions import MERGE, SPLIT, Decision
from graphsvc.errors import SettingsError
from graphsvc.graph import lookup
from graphsvc.linking.members import LINKED_KINDS
from graphsvc.rdf.iris import id_of
from graphsvc.snapshot.snapshot import Snapshot


def merge(snapshot: Snapshot, names: Sequence[str]) -> Decision:
    paths = list(dict.fromkeys(_node(snapshot, name) for name in names))
    if len(paths) < 2:
        raise SettingsError("name at least two that are not one already")
    kind, sides = _kind_of(paths), [snapshot.catalog.members_of(path) for path in paths]
    sources = [source for side in sides for source in {source for source, _ in side}]
    if kind == "author" and len(sources) > len(set(sources)):
        raise SettingsError(
            "they are named together on one item or Admin file, so they are not one person"
        )
    labels = " = ".join(lookup.label(snapshot, path) for path in paths)
    return Decision(MERGE, kind, labels, sides=sides)


def split(snapshot: Snapshot, name: str, others: Sequence[str]) -> Decision:
    """Split a node from `others`: items to detach, or one node never to be merged with it."""
    first = lookup.find(snapshot, name, *LINKED_KINDS, "item")
    path = _node(snapshot, first)
    kind, members = _kind_of([path]), snapshot.catalog.members_of(path)
    rest = [lookup.find(snapshot, other, kind, "item") for other in others] or [first]
    labels = ", ".join(lookup.label(snapshot, other) for other in rest)
    if len(rest) == 1 and rest[0].startswith(kind) and rest[0] != path:
        sides = [members, snapshot.catalog.members_of(rest[0])]
        return Decision(SPLIT, kind, f"{lookup.label(snapshot, path)} is not {labels}", sides=sides)
    items = {other.partition("/")[2] for other in rest if other.startswith("item/")}
    sides = [[m for m in members if m[0] not in items], [m for m in members if m[0] in items]]
    if len({source for source, _ in sides[1]}) < len(rest) or not sides[0]:
        raise SettingsError(f"name some, but not all, of the items of this {kind}")
    return Decision(
        SPLIT, kind, f"{lookup.label(snapshot, path)}, apart from: {labels}", sides=sides
    )


def _node(snapshot: Snapshot, name: str) -> str:
    """The path of the author, work or series that `name` means. An item gives its work."""
    path = lookup.find(snapshot, name, *LINKED_KINDS, "item")
    if path.startswith("item/"):
        return f"work/{snapshot.catalog.deposits([id_of(path)])[0].work}"
    return path


def _kind_of(paths: Sequence[str]) -> str:
    kinds = {path.partition("/")[0] for path in paths}
    if len(kinds) > 1:
        raise SettingsError(f"they are of different kinds: {', '.join(sorted(kinds))}")
    return kinds.pop()
