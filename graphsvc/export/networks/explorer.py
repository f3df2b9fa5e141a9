"""What the explorer's page needs of a network, for its script and without it."""

from typing import Any, NamedTuple

from graphsvc.export.networks.formats.svg import COLOURS, MOST_DRAWN, write
from graphsvc.export.networks.layout import spread
from graphsvc.export.networks.network import network_of
from graphsvc.export.networks.selection import About, Selection, prefix_of
from graphsvc.export.networks.ties import Pair
from graphsvc.model.iris import has_a_page
from graphsvc.query.sparql.results import Result
from graphsvc.store.graph import lookup
from graphsvc.store.graph.candidates import Candidate, candidate
from graphsvc.store.graph.choosing import choose
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.snapshot import Snapshot

_ROWS = 25
_ON_A_PHONE, _WIDTH_OF_A_PHONE = 15, 340
_MEMBERSHIP = {"yes": "in the department", "no": "outside it"}
_SHOWN = ("id", "label", "works", "degree", "betweenness", "community")


class Exploration(NamedTuple):
    title: str
    counted: str
    about: About
    subject: str  # the label of its ego, or of the institution or subject whose works it has
    chosen: list[Candidate]  # those nodes
    sizes: tuple[int, int, int]  # nodes, edges, and nodes that were left out
    pictures: tuple[bytes, bytes]
    table: Result
    data: dict[str, Any]  # for the script


def pictures_of(snapshot: Snapshot, selection: Selection, most: int) -> tuple[bytes, bytes]:
    """A picture of up to `most` nodes, and a narrow one of fewer, whose names a phone can show."""
    wide, narrow = (network_of(snapshot, selection.strongest(n)) for n in (most, _ON_A_PHONE))
    return write(wide), write(narrow, _WIDTH_OF_A_PHONE)


def exploration(snapshot: Snapshot, selection: Selection) -> Exploration:
    network, ties = network_of(snapshot, selection), selection.ties
    nodes: list[Any] = network.nodes.rows
    prefix = prefix_of(snapshot, selection.kind)
    index = {node["id"].removeprefix(prefix): number for number, node in enumerate(nodes)}
    places = spread({id: nodes[number]["community"] for id, number in index.items()}, ties.shared)
    first, last = ties.spans()

    def years(of: str | Pair) -> list[int]:
        return [first[of], last[of]] if of in first else []

    data = {
        "nodes": [
            {name: node[name] for name in _SHOWN}
            | {
                "institution": node.get("institution", ""),
                "member": _MEMBERSHIP.get(node.get("member", ""), ""),
                "place": places[id],
                "years": years(id),
            }
            for id, node in zip(index, nodes, strict=True)
        ],
        "edges": [
            (index[p[0]], index[p[1]], weight, years(p))
            for p, weight in sorted(ties.shared.items())
        ],
        "directed": network.directed,
        "ego": network.ego,
        "counted": selection.counted,
        "colours": COLOURS,
    }
    paths = [
        choose(snapshot, str(selection.about[kind]), kind)
        for kind in ("institution", "department", "subject")
        if kind in selection.about
    ]
    names = [nodes[index[ties.ego]]["label"]] if ties.ego else []
    names += (lookup.label(snapshot, path) for path in paths)
    if ties.ego and has_a_page(ego := (prefix + ties.ego).removeprefix(snapshot.base_url)):
        paths.insert(0, ego)
    sizes = len(nodes), len(network.edges), network.omitted
    table = network.nodes.head(_ROWS)
    return Exploration(
        selection.title,
        selection.counted,
        selection.about,
        ", ".join(names),
        [candidate(snapshot, View(snapshot), path) for path in paths],
        sizes,
        pictures_of(snapshot, selection, MOST_DRAWN),
        table,
        data,
    )
