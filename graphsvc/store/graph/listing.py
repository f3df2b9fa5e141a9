"""Which works belong to which node. Both directions follow the `paths` in `model/kinds.py`."""

from collections.abc import Iterable, Iterator

from graphsvc.derive.describing.works import Work
from graphsvc.model.iris import id_of
from graphsvc.model.kinds import KINDS, NodeKind
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.snapshot import Snapshot


def works_of(snapshot: Snapshot, path: str, suggested: bool = False) -> list[Work]:
    """The works that belong to a node, each once, the newest first."""
    return newest_first(snapshot, items_of(snapshot, path, suggested))


def contributions_of(snapshot: Snapshot, path: str, own: list[Work]) -> list[Work]:
    """The works that name a person in another role than author, without those in `own`."""
    view = View(snapshot)
    roles = ("bibo:editor", "dcterms:contributor")
    items = {view.id(item) for role in roles for item in view.sources(view.node(path), role)}
    written = {work.id for work in own}
    return [work for work in newest_first(snapshot, items) if work.id not in written]


def newest_first(snapshot: Snapshot, items: Iterable[str]) -> list[Work]:
    """The works of the items with these ids."""
    works = snapshot.catalog.works.of_items(items)
    return sorted(works, key=lambda work: (-(work.year or 0), work.title.value.casefold()))


def items_of(snapshot: Snapshot, path: str, suggested: bool = False) -> set[str]:
    """The ids of the items that belong to a node; with `suggested`, also by a suggested subject."""
    view, links = View(snapshot), list(links_to(snapshot, path))
    links += [
        ("gs:suggestedSubject", node)
        for name, node in links
        if suggested and name == "dcterms:subject"
    ]
    sources = [s.value for name, node in links for s in view.sources(view.node(node), name)]
    items, works = (
        {id_of(iri).partition("#")[0] for iri in sources if iri.startswith(view.base_url + kind)}
        for kind in ("item/", "work/")
    )
    return items.union(snapshot.catalog.works.items_of(works))


def links_to(snapshot: Snapshot, path: str) -> Iterator[tuple[str, str]]:
    """Each link, as a property and a path, by which an item or a work belongs to this node."""
    kind = KINDS[path.partition("/")[0]]
    for first, *further in kind.paths:
        nodes = _with_parts(snapshot, path, kind)
        for name in reversed(further):
            nodes = [member for node in nodes for member in members_of(snapshot, node, name)]
        yield from ((first, node) for node in nodes)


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
