"""Centrality, components, communities and paths."""

import random
import threading
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from graphsvc.export.networks.ties import Pair, Ties

EXACT_BETWEENNESS = 2000  # nodes; above that it is estimated from a sample of sources
_FEWEST_SOURCES, _MOST_SOURCES = 100, 400
_STEPS = 200_000_000  # each source costs a step for each tie, so a dense network gets fewer
_one_at_a_time = threading.RLock()  # igraph has one random generator for the whole process


@contextmanager
def graph_of(
    nodes: Sequence[str], shared: Mapping[Pair, float], directed: bool = False
) -> Iterator[Any]:
    """An igraph graph. Inside the block, igraph's random generator has a fixed seed."""
    import igraph  # it is slow to import

    index = {node: number for number, node in enumerate(nodes)}
    graph = igraph.Graph(
        len(nodes), [(index[one], index[other]) for one, other in shared], directed
    )
    graph.es["weight"] = list(shared.values())
    with _one_at_a_time:
        igraph.set_random_number_generator(random.Random(0))
        try:
            yield graph
        finally:
            igraph.set_random_number_generator(random)


def measure(nodes: Sequence[str], ties: Ties) -> dict[str, list[Any]]:
    """A column for each measure. PageRank and communities use the weights; betweenness does not."""
    is_whole = float not in map(type, ties.shared.values())
    with graph_of(nodes, ties.shared, ties.is_directed) as graph:
        both_ways = graph.as_undirected(mode="each") if ties.is_directed else graph
        weights = graph.es["weight"] or None
        communities = both_ways.community_multilevel(weights=weights).membership
        return {
            "works": [ties.works[node] for node in nodes],
            "degree": graph.degree(),
            "weighted_degree": [
                int(w) if is_whole else round(w, 6) for w in graph.strength(weights=weights)
            ],
            "betweenness": _betweenness(graph, communities),
            "pagerank": list(map(rounded, graph.pagerank(weights=weights))),
            "component": _by_size(both_ways.connected_components().membership),
            "community": _by_size(communities),
        }


def _betweenness(graph: Any, communities: list[int]) -> list[float]:
    """Each node's share of the shortest paths between others."""
    size = graph.vcount()
    # With neighbours side by side in memory, the search takes a quarter less time.
    order = sorted(range(size), key=communities.__getitem__)
    place = sorted(range(size), key=order.__getitem__)
    edges = [(place[one], place[other]) for one, other in graph.get_edgelist()]
    ordered = type(graph)(size, edges, graph.is_directed())
    scale = (1 if graph.is_directed() else 2) / max((size - 1) * (size - 2), 1)
    if size <= EXACT_BETWEENNESS:
        found = ordered.betweenness()
    else:
        count = max(min(_STEPS // max(len(edges), 1), _MOST_SOURCES), _FEWEST_SOURCES)
        sample = random.Random(0).sample(range(size), count)
        found = ordered.betweenness(sources=[place[n] for n in sample])
        scale *= size / count
    return [rounded(found[at] * scale) for at in place]


def shortest_path(ties: Ties, start: str, end: str) -> list[str]:
    """The nodes on a path with the fewest edges, or an empty list if there is no path."""
    nodes = sorted({*ties.works, start, end})
    with graph_of(nodes, ties.shared) as graph:
        source, target = nodes.index(start), nodes.index(end)
        if target not in graph.subcomponent(source):
            return []
        return [nodes[number] for number in graph.get_shortest_path(source, target)]


def rounded(value: float) -> float:
    return float(f"{value:.6g}")


def _by_size(membership: list[int]) -> list[int]:
    """Renumber the groups from 1, the largest first."""
    order = {group: n for n, (group, _) in enumerate(Counter(membership).most_common(), 1)}
    return [order[group] for group in membership]
