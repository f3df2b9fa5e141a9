"""Which works belong to which node. Both directions follow the `paths` in `model/kinds.py`."""

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from graphsvc.derive.describing.works import Deposit, main_deposit
from graphsvc.model.iris import id_of
from graphsvc.model.kinds import KINDS, NodeKind
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.snapshot import Snapshot


class Entry(NamedTuple):
    """A work in a node's list, with those of its deposits that belong to the node."""

    shown: Deposit  # the earliest of them
    deposits: list[Deposit]


def works_of(snapshot: Snapshot, path: str, suggested: bool = False) -> list[Entry]:
    """The works that belong to a node, each once, the newest first."""
    return entries(snapshot, items_of(snapshot, path, suggested))


def contributions_of(snapshot: Snapshot, path: str, own: list[Entry]) -> list[Entry]:
    """The works that name a person in another role than author, without those in `own`."""
    view = View(snapshot)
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


def items_of(snapshot: Snapshot, path: str, suggested: bool = False) -> set[str]:
    """The ids of the items that belong to a node; with `suggested`, also by a suggested subject."""
    view, links = View(snapshot), list(links_to(snapshot, path))
    links += [
        ("gs:suggestedSubject", node)
        for name, node in links
        if suggested and name == "dcterms:subject"
    ]
    sources = (s.value for name, node in links for s in view.sources(view.node(node), name))
    return {
        id_of(iri).partition("#")[0] for iri in sources if iri.startswith(f"{view.base_url}item/")
    }


def links_to(snapshot: Snapshot, path: str) -> Iterator[tuple[str, str]]:
    """Each property and path such that an item with that link belongs to the node at `path`."""
    kind = KINDS[path.partition("/")[0]]
    for first, *further in kind.paths:
        nodes = _with_parts(snapshot, path, kind)
        for name in reversed(further):
            nodes = [member for node in nodes for member in members_of(snapshot, node, name)]
        yield from ((first, node) for node in nodes)


def holders_of(snapshot: Snapshot, kind: str) -> Callable[[list[Deposit]], list[str]]:
    """Give a function from a work's deposits to the ids of its institutions or departments."""
    paths = KINDS[kind].paths
    is_depositor = ("gs:institution",) in paths
    links = [
        snapshot.catalog.nodes.links(path[1]) for path in paths if path[0] == "dcterms:creator"
    ]
    of_author = {
        id_of(path): [*map(id_of, held)] for found in links for path, held in found.items()
    }

    def holders(deposits: list[Deposit]) -> list[str]:
        found = set()
        for deposit in deposits:
            if is_depositor:
                found.update(deposit.institutions.split())
            for author in deposit.authors.split():
                if author in of_author:
                    found.update(of_author[author])
        return sorted(found)

    return holders


def members_of(snapshot: Snapshot, path: str, name: str) -> list[str]:
    """The paths of the nodes, other than items, that have this node as their property `name`."""
    return snapshot.catalog.nodes.backlinks(name).get(path, [])


def _with_parts(snapshot: Snapshot, path: str, kind: NodeKind) -> list[str]:
    """The paths of a node and all its parts. Records can make two venues part of each other."""
    paths, seen = [path], {path}
    for whole in paths if kind.part_of else ():
        parts = [part for part in members_of(snapshot, whole, kind.part_of) if part not in seen]
        seen.update(parts)
        paths += parts
    return paths
