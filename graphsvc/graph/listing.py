"""Which works belong to which node. Both directions follow the `paths` in `rdf/kinds.py`."""

from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from graphsvc.describing.works import Deposit, main_deposit
from graphsvc.graph.catalog_view import CatalogView
from graphsvc.graph.view import View
from graphsvc.rdf.iris import id_of
from graphsvc.rdf.kinds import KINDS, NodeKind
from graphsvc.snapshot.snapshot import Snapshot


class Entry(NamedTuple):
    """A work in a node's list, with those of its deposits that belong to the node."""

    shown: Deposit  # the earliest of them
    deposits: list[Deposit]


def works_of(snapshot: Snapshot, path: str) -> list[Entry]:
    """The works that belong to a node, each once, the newest first."""
    return entries(snapshot, items_of(snapshot, path))


def contributions_of(snapshot: Snapshot, path: str, own: list[Entry]) -> list[Entry]:
    """The works that name a person in another role than author, without those in `own`."""
    view = CatalogView(snapshot)
    roles = ("bibo:editor", "dcterms:contributor")
    items = {view.id(item) for role in roles for item in view.sources(view.node(path), role)}
    written = {entry.shown.work for entry in own}
    return [entry for entry in entries(snapshot, items) if entry.shown.work not in written]


def entries(snapshot: Snapshot, items: Iterable[str]) -> list[Entry]:
    """The works of the items with these ids, the newest first."""
    by_work = groupby(snapshot.catalog.deposits(items), lambda deposit: deposit.work)
    works = (list(deposits) for _, deposits in by_work)
    found = [Entry(main_deposit(deposits), deposits) for deposits in works]
    return sorted(found, key=lambda e: (-(e.shown.year or 0), e.shown.title.casefold(), e.shown))


def items_of(snapshot: Snapshot, path: str) -> set[str]:
    """The ids of the items that belong to a node."""
    view, kind = CatalogView(snapshot), KINDS[path.partition("/")[0]]
    found: set[str] = set()
    for first, *further in kind.paths:
        nodes = _with_parts(view, path, kind)
        for name in reversed(further):
            nodes = [member for node in nodes for member in members_of(snapshot, node, name)]
        sources = (
            source.value for node in nodes for source in view.sources(view.node(node), first)
        )
        found.update(id_of(iri) for iri in sources if iri.startswith(f"{view.base_url}item/"))
    return found


def holders_of(snapshot: Snapshot, kind: str, deposits: list[Deposit]) -> list[str]:
    """The ids of the nodes of a kind that a work belongs to by its authors or institutions."""
    found = set()
    for first, *further in KINDS[kind].paths:
        if first == "dcterms:creator":
            nodes = [f"author/{id}" for deposit in deposits for id in deposit.authors.split()]
        else:
            nodes = [f"institution/{id}" for d in deposits for id in d.institutions.split()]
        for links in map(snapshot.catalog.links, further):
            nodes = [target for node in nodes for target in links.get(node, ())]
        found.update(nodes)
    return sorted(map(id_of, found))


def members_of(snapshot: Snapshot, path: str, name: str) -> list[str]:
    """The paths of the nodes, other than items, that have this node as their property `name`."""
    return [member for member, targets in snapshot.catalog.links(name).items() if path in targets]


def _with_parts(view: View, path: str, kind: NodeKind) -> list[str]:
    """The paths of a node and all its parts. Records can make two venues part of each other."""
    paths, seen = [path], {path}
    for whole in paths if kind.part_of else ():
        for source in view.sources(view.node(whole), kind.part_of):
            part = source.value.removeprefix(view.base_url)
            if part.startswith(f"{kind.name}/") and part not in seen:
                seen.add(part)
                paths.append(part)
    return paths
