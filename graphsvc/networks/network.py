"""A network with its measures, and the shortest path between two people."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

from graphsvc.discovery import modules_in
from graphsvc.errors import SettingsError
from graphsvc.graph import lookup
from graphsvc.graph.catalog_view import CatalogView
from graphsvc.networks import measures
from graphsvc.networks.selection import Filters, Ties, participants
from graphsvc.snapshot.snapshot import Snapshot
from graphsvc.sparql.results import Result, Value

_EDGE_COLUMNS = ["source", "target", "weight", "source_label", "target_label"]


@dataclass(frozen=True)
class Network:
    """A network whose node ids are IRIs, and whose edge weights are numbers of works."""

    nodes: Result
    edges: Result
    omitted: int  # nodes left out by `top`; the measures are those of what remains
    ego: str | None = None
    directed: bool = False

    def write(self, format: str) -> bytes:
        """The network as graphml, gexf, json, svg, csv (the edges) or nodes.csv."""
        if format not in (formats := network_formats()):
            raise SettingsError(f"a network cannot be {format!r}; choose from {', '.join(formats)}")
        return formats[format].write(self)


class NetworkFormat(NamedTuple):
    media_type: str
    write: Callable[[Network], bytes]


@cache
def network_formats() -> dict[str, NetworkFormat]:
    """The output formats, by file extension."""
    modules = modules_in("graphsvc.networks.formats")
    return {module.EXTENSION: NetworkFormat(module.MEDIA_TYPE, module.write) for module in modules}


def network_of(snapshot: Snapshot, ties: Ties) -> Network:
    ids, prefix = sorted(ties.works), f"{snapshot.manifest.base_url}{ties.kind}/"
    labels = {id: lookup.label(snapshot, f"{ties.kind}/{id}") for id in ids}
    columns: dict[str, list[Value]] = {
        "id": [prefix + id for id in ids],
        "label": list(labels.values()),
    }
    if ties.kind == "author":
        view = CatalogView(snapshot)
        homes = (view.one(view.node(f"author/{id}"), "gs:institution") for id in ids)
        columns["institution"] = list(map(view.label, homes))
    columns |= measures.measure(ids, ties)
    rows = [
        dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)
    ]
    rank = {
        prefix + id: (-weight, labels[id])
        for id, weight in zip(ids, map(_number, columns["weighted_degree"]), strict=True)
    }
    edges = (
        (prefix + one, prefix + other, works, labels[one], labels[other])
        for (one, other), works in sorted(ties.shared.items(), key=lambda tie: (-tie[1], tie[0]))
    )
    return Network(
        Result(list(columns), sorted(rows, key=lambda row: rank[str(row["id"])])),
        Result.of(_EDGE_COLUMNS, edges),
        ties.omitted,
        prefix + ties.ego if ties.ego else None,
        ties.is_directed,
    )


def _number(value: Value) -> float:
    return value if isinstance(value, int | float) else 0


def path_between(snapshot: Snapshot, start: str, end: str, filters: Filters) -> Result:
    """A row for each person on the shortest path, with a work shared with the previous person."""
    ids = (lookup.find(snapshot, person, "author").partition("/")[2] for person in (start, end))
    ties, example = Ties("author", Counter(), Counter()), {}
    for work, authors in participants(snapshot, "author", filters):
        ties.works.update(authors)
        for pair in combinations(authors, 2):
            ties.shared[pair] += 1
            example[pair] = work
    way, base_url = measures.shortest_path(ties, *ids), snapshot.manifest.base_url
    rows = []
    for step, (before, person) in enumerate(pairwise(way[:1] + way)):
        pair = min(before, person), max(before, person)
        title = lookup.label(snapshot, f"work/{example[pair]}") if step else None
        name = lookup.label(snapshot, f"author/{person}")
        rows.append((step, name, ties.shared[pair] or None, title, f"{base_url}author/{person}"))
    return Result.of(["step", "name", "shared_works", "such_as", "author"], rows)
