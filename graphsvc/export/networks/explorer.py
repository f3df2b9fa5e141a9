"""What the explorer's page needs of a network, for its script and without it."""

from collections import defaultdict
from typing import Any, NamedTuple

from graphsvc.export.networks.formats.svg import COLOURS, MOST_DRAWN
from graphsvc.export.networks.layout import spread
from graphsvc.export.networks.network import network_of
from graphsvc.export.networks.selection import About, Selection, prefix_of
from graphsvc.export.networks.ties import Pair
from graphsvc.query.sparql.results import Result
from graphsvc.store.graph import lookup
from graphsvc.store.snapshot.snapshot import Snapshot

_ROWS = 25
_MEMBERSHIP = {"yes": "in the department", "no": "outside it"}
_SHOWN = ("id", "label", "works", "degree", "betweenness", "community")


class Exploration(NamedTuple):
    title: str
    counted: str
    about: About
    subject: str  # the label of its ego, or of the institution or subject whose works it has
    sizes: tuple[int, int, int]  # nodes, edges, and nodes that were left out
    picture: bytes
    table: Result
    data: dict[str, Any]  # for the script


def exploration(snapshot: Snapshot, selection: Selection) -> Exploration:
    network, ties = network_of(snapshot, selection), selection.ties
    nodes: list[Any] = network.nodes.rows
    prefix = prefix_of(snapshot, selection.kind)
    index = {node["id"].removeprefix(prefix): number for number, node in enumerate(nodes)}
    places = spread({id: nodes[number]["community"] for id, number in index.items()}, ties.shared)
    years: dict[str | Pair, list[int]] = defaultdict(list)
    for year, own in ties.years.items():
        for id in own.nodes:
            years[id].append(year)
        for pair in own.pairs & ties.shared.keys():
            years[pair].append(year)
    data = {
        "nodes": [
            {name: node[name] for name in _SHOWN}
            | {
                "institution": node.get("institution", ""),
                "member": _MEMBERSHIP.get(node.get("member", ""), ""),
                "place": places[id],
                "years": years[id],
            }
            for id, node in zip(index, nodes, strict=True)
        ],
        "edges": [
            (index[p[0]], index[p[1]], weight, years[p])
            for p, weight in sorted(ties.shared.items())
        ],
        "directed": network.directed,
        "ego": network.ego,
        "counted": selection.counted,
        "colours": COLOURS,
    }
    picture = network_of(snapshot, selection.strongest(MOST_DRAWN)).write("svg")
    chosen = (
        (kind, str(selection.about[kind]))
        for kind in ("institution", "department", "subject")
        if kind in selection.about
    )
    names = [nodes[index[ties.ego]]["label"]] if ties.ego else []
    names += (lookup.label(snapshot, lookup.find(snapshot, name, kind)) for kind, name in chosen)
    sizes = len(nodes), len(network.edges), network.omitted
    table = network.nodes.head(_ROWS)
    return Exploration(
        selection.title,
        selection.counted,
        selection.about,
        ", ".join(names),
        sizes,
        picture,
        table,
        data,
    )
