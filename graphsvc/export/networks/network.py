"""A network with its measures, and the shortest path between two people."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from operator import itemgetter
from typing import Any, NamedTuple

from graphsvc.export.networks import measures, timeline
from graphsvc.export.networks.kinds import NETWORKS, ORGANISATION, TWO_MODE
from graphsvc.export.networks.selection import About, Selection, labels_of, prefix_of
from graphsvc.export.networks.ties import Ties
from graphsvc.export.networks.works import Filters, chosen_works
from graphsvc.model.iris import id_of
from graphsvc.query.sparql.results import Result, Value
from graphsvc.store.graph import lookup
from graphsvc.store.graph.choosing import choose
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system.discovery import modules_in
from graphsvc.system.errors import SettingsError

YEARS = ("first_year", "last_year")
_EDGE_COLUMNS = ["source", "target", "weight", "source_label", "target_label", *YEARS]


@dataclass(frozen=True)
class Network:
    """A network whose node ids are IRIs, and whose edge weights are numbers of works."""

    nodes: Result
    edges: Result
    omitted: int  # nodes left out by `top`; the measures are those of what remains
    ego: str | None = None
    directed: bool = False
    about: About = field(default_factory=dict)  # its filters, its counting and the graph's date
    _selection: Selection = field(default=Selection(Ties.of([]), "", ""), repr=False, compare=False)

    def write(self, format: str) -> bytes:
        """The network as graphml, gexf, json, vosviewer, pajek, svg, csv (edges) or nodes.csv."""
        if format not in (formats := network_formats()):
            raise SettingsError(f"a network cannot be {format!r}; choose from {', '.join(formats)}")
        return formats[format].write(self)

    def by_year(self, window: int = 1) -> Result:
        """Its size and shape in each year, from the works of `window` years up to that year."""
        return timeline.by_year(self._selection.ties, window)

    def to_networkx(self) -> Any:
        """A `networkx.Graph` or `DiGraph`. networkx itself is not installed with graphsvc."""
        import networkx

        graph = (networkx.DiGraph if self.directed else networkx.Graph)(**self.about)
        graph.add_nodes_from(
            (node["id"], _known(node, self.nodes.columns[1:])) for node in self.nodes
        )
        graph.add_edges_from(
            (e["source"], e["target"], _known(e, ["weight", *YEARS])) for e in self.edges
        )
        return graph

    def to_igraph(self) -> Any:
        """An `igraph.Graph`, in which a vertex's `name` is the node's id."""
        import igraph

        index = {node["id"]: number for number, node in enumerate(self.nodes)}
        columns = {
            "name" if c == "id" else c: [node[c] for node in self.nodes] for c in self.nodes.columns
        }
        return igraph.Graph(
            len(index),
            [(index[edge["source"]], index[edge["target"]]) for edge in self.edges],
            self.directed,
            graph_attrs=dict(self.about),
            vertex_attrs=columns,
            edge_attrs={name: [edge[name] for edge in self.edges] for name in ("weight", *YEARS)},
        )


def wording(network: Network) -> tuple[str, str]:
    """A network's title, and what its nodes' `works` count."""
    return network._selection.title, network._selection.counted


def _known(row: dict[str, Value], columns: list[str]) -> dict[str, Value]:
    return {name: row[name] for name in columns if row[name] is not None}


class NetworkFormat(NamedTuple):
    extension: str
    media_type: str
    write: Callable[[Network], bytes]


@cache
def network_formats() -> dict[str, NetworkFormat]:
    """The output formats, by name. That is the file extension, unless the module has a NAME."""
    return {
        getattr(module, "NAME", module.EXTENSION): NetworkFormat(
            module.EXTENSION, module.MEDIA_TYPE, module.write
        )
        for module in modules_in("graphsvc.export.networks.formats")
    }


def format_of(file_name: str) -> str | None:
    """The format that a file's name ends in, by its extension or its name."""
    endings = {
        end: name for name, format in network_formats().items() for end in (name, format.extension)
    }
    found = [end for end in endings if file_name.endswith(f".{end}")]
    return endings[max(found, key=len)] if found else None


def network_of(snapshot: Snapshot, selection: Selection) -> Network:
    ties, prefix = selection.ties, prefix_of(snapshot, selection.kind)
    ids, labels, (first, last) = sorted(ties.works), labels_of(snapshot, selection), ties.spans()
    iris = {id: prefix + id for id in ids}
    columns: dict[str, list[Any]] = {"id": [*iris.values()], "label": [labels[id] for id in ids]}
    if selection.kind in ("author", TWO_MODE):
        start = "author/" if selection.kind == "author" else ""
        columns["institution"] = _institutions(snapshot, [start + id for id in ids])
    if selection.members is not None:
        columns["member"] = ["yes" if id_of(id) in selection.members else "no" for id in ids]
    if selection.kind == ORGANISATION:
        view = View(snapshot)
        about = [view.node(path) for path in ids]
        columns["country"] = [
            view.text(n, "gs:country") or view.text(n, "schema:addressCountry") for n in about
        ]
        columns["sector"] = [", ".join(view.texts(node, "gs:sector")) for node in about]
    columns |= measures.measure(ids, ties)
    columns |= {"first_year": [*map(first.get, ids)], "last_year": [*map(last.get, ids)]}
    if selection.kind == TWO_MODE:
        columns["kind"] = ["author" if id.startswith("author/") else "venue" for id in ids]
    nodes = Result.of(list(columns), zip(*columns.values(), strict=True))
    nodes.rows.sort(key=lambda row: (-row["weighted_degree"], row["label"]))  # type: ignore[operator]
    edges: list[dict[str, Value]] = [
        {
            "source": iris[pair[0]],
            "target": iris[pair[1]],
            "weight": weight,
            "source_label": labels[pair[0]],
            "target_label": labels[pair[1]],
            "first_year": first.get(pair),
            "last_year": last.get(pair),
        }
        for pair, weight in ties.shared.items()
    ]
    edges.sort(key=itemgetter("weight"), reverse=True)
    ego = prefix + ties.ego if ties.ego else None
    return Network(
        nodes,
        Result(_EDGE_COLUMNS, edges),
        ties.omitted,
        ego,
        ties.is_directed,
        selection.about,
        selection,
    )


def _institutions(snapshot: Snapshot, paths: list[str]) -> list[str]:
    """The name of each registered scholar's institution, and nothing for any other node."""
    homes, label = (
        snapshot.catalog.nodes.links("gs:institution"),
        cache(lambda path: lookup.label(snapshot, path)),
    )
    return [label(homes[p][0]) if p in homes and p.startswith("author/") else "" for p in paths]


def path_between(snapshot: Snapshot, start: str, end: str, filters: Filters) -> Result:
    """A row for each person on the shortest path, with a work shared with the previous person."""
    ids = (choose(snapshot, person, "author").partition("/")[2] for person in (start, end))
    occasions = list(NETWORKS["coauthors"].occasions(snapshot, chosen_works(snapshot, filters)))
    ties, example = Ties.of(occasions), {pair: o.work for o in occasions for pair in o.pairs}
    way, base_url = measures.shortest_path(ties, *ids), snapshot.manifest.base_url
    rows = []
    for step, (before, person) in enumerate(pairwise(way[:1] + way)):
        pair = min(before, person), max(before, person)
        title = lookup.label(snapshot, f"work/{example[pair]}") if step else None
        name = lookup.label(snapshot, f"author/{person}")
        rows.append((step, name, ties.shared.get(pair), title, f"{base_url}author/{person}"))
    return Result.of(["step", "name", "shared_works", "such_as", "author"], rows)
