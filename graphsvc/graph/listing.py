"""The works that belong to a node, each once and the newest first."""

import json
from collections.abc import Iterable
from itertools import groupby, starmap
from typing import NamedTuple

from pyoxigraph import NamedNode

from graphsvc.graph.deposits import Deposit, main_deposit
from graphsvc.graph.snapshot import Snapshot
from graphsvc.graph.view import View


class Entry(NamedTuple):
    shown: Deposit  # the earliest of the deposits that belong to the node
    deposits: list[Deposit]


def works_of(snapshot: Snapshot, path: str) -> list[Entry]:
    return entries(snapshot, items_of(snapshot, path))


def contributions_of(snapshot: Snapshot, path: str, own: list[Entry]) -> list[Entry]:
    """The works on which a person is named, besides their `own`."""
    view = snapshot.view()
    roles = ("bibo:editor", "dcterms:contributor")
    items = {item for role in roles for item in view.sources(view.node(path), role)}
    written = {entry.shown.work for entry in own}
    return [entry for entry in entries(snapshot, items) if entry.shown.work not in written]


def items_of(snapshot: Snapshot, path: str) -> set[NamedNode]:
    view = snapshot.view()

    def of(nodes: Iterable[NamedNode], name: str) -> set[NamedNode]:
        sources = (source for node in nodes for source in view.sources(node, name))
        return {source for source in sources if source.value.startswith(f"{view.base_url}item/")}

    node = view.node(path)
    match path.partition("/")[0]:
        case "author":
            return of([node], "dcterms:creator")
        case "institution":
            scholars = members_of(snapshot, path, "author")
            return of([node], "gs:institution") | of(scholars, "dcterms:creator")
        case "department":
            return of(view.sources(node, "org:memberOf"), "dcterms:creator")
        case "series":
            return of(_with_parts(view, node, "dcterms:isPartOf", "series"), "dcterms:isPartOf")
        case "subject":
            return of(_with_parts(view, node, "skos:broader", "subject"), "dcterms:subject")
        case "repository" | "work" as kind:
            return of([node], f"gs:{kind}")
    return set()


def members_of(snapshot: Snapshot, institution: str, kind: str) -> list[NamedNode]:
    """Its authors, repositories or series."""
    query = "SELECT node FROM facts WHERE property = 'gs:institution' AND node GLOB ? AND term = ?"
    rows = snapshot.rows(query, f"<{kind}/*", f"<{institution}>")
    return [NamedNode(snapshot.manifest.base_url + node[1:-1]) for (node,) in rows]


def entries(snapshot: Snapshot, items: Iterable[NamedNode]) -> list[Entry]:
    rows = snapshot.rows(
        "SELECT item, work, year, title, authors, institutions"
        " FROM json_each(?) JOIN deposits ON item = value ORDER BY work",
        json.dumps([item.value.rpartition("/")[2] for item in items]),
    )
    works = (list(group) for _, group in groupby(starmap(Deposit, rows), lambda d: d.work))
    found = [Entry(main_deposit(deposits), deposits) for deposits in works]
    return sorted(found, key=lambda e: (-(e.shown.year or 0), e.shown.title.casefold(), e.shown))


def output_by_year(snapshot: Snapshot) -> dict[int, int]:
    firsts = "SELECT min(year) AS year FROM deposits NOT INDEXED GROUP BY work"
    return dict(snapshot.rows(f"SELECT year, count(*) FROM ({firsts}) WHERE year GROUP BY year"))


def downloads_by_month(snapshot: Snapshot, items: Iterable[str]) -> dict[str, int]:
    query = "SELECT month, sum(downloads) FROM json_each(?) JOIN usage ON item = value"
    return dict(snapshot.rows(f"{query} WHERE downloads GROUP BY month", json.dumps(list(items))))


def _with_parts(view: View, node: NamedNode, name: str, kind: str) -> list[NamedNode]:
    """Records can make two venues part of each other."""
    nodes, seen = [node], {node}
    for whole in nodes:
        for part in view.sources(whole, name):
            if part.value.startswith(f"{view.base_url}{kind}/") and part not in seen:
                seen.add(part)
                nodes.append(part)
    return nodes
