"""The statements of a node, from whichever of the catalog's tables they follow."""

import re
from collections import defaultdict
from functools import lru_cache, partial

from graphsvc.derive.describing.coauthors import coauthor_links
from graphsvc.derive.describing.work_statements import describe_work
from graphsvc.derive.linking.work_ids import RelatedWorks
from graphsvc.model.claims import resolve
from graphsvc.model.iris import id_of
from graphsvc.model.statements import Statement, link
from graphsvc.store.catalog.citations import CitationsReader
from graphsvc.store.catalog.connections import Rows
from graphsvc.store.catalog.items import ItemsReader
from graphsvc.store.catalog.members import RELATED_WORKS
from graphsvc.store.catalog.works import WorksReader

_ITEM = re.compile(r"item/(\w+)")
_ITEMS_KEPT, _SHARED_NODES_KEPT = 500, 20_000


class NodeReader:
    """Nodes are named as in statements. What was read last is kept."""

    def __init__(self, rows: Rows, items: ItemsReader, works: WorksReader) -> None:
        self._rows = rows
        self._item = lru_cache(_ITEMS_KEPT)(partial(_item_with_its_parts, rows, items))
        self._shared = lru_cache(_SHARED_NODES_KEPT)(partial(_shared, rows, works))
        self._links: dict[str, dict[str, list[str]]] = {}
        self._backlinks: dict[str, dict[str, list[str]]] = {}

    def statements(self, node: str) -> list[Statement]:
        """All that is said of a node, or nothing if the catalog does not keep that node."""
        item = _ITEM.match(node)
        return self._item(item[1]).get(node, []) if item else self._shared(node)

    def parts_of(self, node: str) -> list[str]:
        """The nodes that are described with an item: itself, its signatures, proxies and record."""
        return list(self._item(id_of(node))) if _ITEM.fullmatch(node) else []

    def links(self, predicate: str) -> dict[str, list[str]]:
        """For each shared node that has this predicate, the nodes that it leads to."""
        if predicate not in self._links:
            self._links[predicate] = self._grouped("node, target", predicate)
        return self._links[predicate]

    def backlinks(self, predicate: str) -> dict[str, list[str]]:
        """For each node that this predicate leads to, the shared nodes that have it."""
        if predicate not in self._backlinks:
            self._backlinks[predicate] = self._grouped("target, node", predicate)
        return self._backlinks[predicate]

    def addresses(self) -> list[str]:
        """The web addresses of which anything is said, such as those of files."""
        query = "SELECT DISTINCT node FROM claims WHERE node GLOB 'http*'"
        return [node for (node,) in self._rows(query)]

    def _grouped(self, columns: str, predicate: str) -> dict[str, list[str]]:
        found = defaultdict(list)
        for one, other in self._rows(f"SELECT {columns} FROM links WHERE predicate = ?", predicate):
            found[one].append(other)
        return dict(found)


def _item_with_its_parts(rows: Rows, items: ItemsReader, id: str) -> dict[str, list[Statement]]:
    if not (found := items.described(id)):
        return {}
    _, description = found
    cited = rows("SELECT work FROM citations WHERE item = ?", id)
    description.own[f"item/{id}"] += [link("cito:cites", f"work/{work}") for (work,) in cited]
    return description.own


def _work(rows: Rows, works: WorksReader, node: str) -> list[Statement]:
    """The statements of a work, or of one of its parts."""
    if not (work := works.get(id := id_of(node).partition("#")[0])):
        return []
    ((related,),) = rows(RELATED_WORKS, id)
    supplements = rows("SELECT supplement FROM supplements WHERE paper = ?", node)
    cited = CitationsReader(rows).cited_by(id)
    statements = describe_work(work, RelatedWorks.read(related).other_versions, cited).get(node, [])
    return statements + [link("gs:supplement", other) for (other,) in supplements]


def _shared(rows: Rows, works: WorksReader, node: str) -> list[Statement]:
    kind, _, id = node.partition("/")
    if kind == "work":
        return _work(rows, works, node)
    statements = resolve(rows("SELECT weight, statements, owners FROM claims WHERE node = ?", node))
    if kind == "author":
        coauthors = rows("SELECT coauthor FROM pairs WHERE author = ?", id)
        statements += coauthor_links(coauthor for (coauthor,) in coauthors)
    return statements
