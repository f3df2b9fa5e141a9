"""Centrality, components, communities and paths."""

import random
import threading
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from graphsvc.networks.ties import Pair, Ties

EXACT_BETWEENNESS = 2000  # nodes; above that it is estimated from a sample of sources
_SOURCES = 400
_one_at_a_time = threading.RLock()  # igraph has one random generator for the whole process


@contextmanager
def graph_of(
    nodes: Sequence[str], shared: Mapping[Pair, float], directed: bool = False
) -> Iterator[Any]:
    """An igraph graph. Inside the block, igraph's random generator has a fixed seed."""
    import igraph  # it is slow to import

    index = {node: number for number, node in enumerate(nodes)}
    edges = {(index[one], index[other]): weight for (one, other), weight in shared.items()}
    graph = igraph.Graph(n=len(nodes), edges=(pairs := sorted(edges)), directed=directed)
    graph.es["weight"] = list(map(edges.__getitem__, pairs))
    with _one_at_a_time:
        igraph.set_random_number_generator(random.Random(0))
        try:
            yield graph
        finally:
            igraph.set_random_number_generator(random)


def measure(nodes: Sequence[str], ties: Ties) -> dict[str, list[Any]]:
    """A column for each measure. PageRank and communities use the weights; betweenness does not."""
    size, is_whole = len(nodes), float not in map(type, ties.shared.values())
    with graph_of(nodes, ties.shared, ties.is_directed) as graph:
        both_ways = graph.as_undirected(mode="each")
        weights = graph.es["weight"] or None
        sources = (
            random.Random(0).sample(range(size), _SOURCES) if size > EXACT_BETWEENNESS else None
        )
        scale = (
            (1 if ties.is_directed else 2)
            / max((size - 1) * (size - 2), 1)
            * (size / _SOURCES if sources else 1)
        )
        between = graph.betweenness(sources=sources) if sources else graph.betweenness()
        return {
            "works": [ties.works[node] for node in nodes],
            "degree": graph.degree(),
            "weighted_degree": [
                int(w) if is_whole else round(w, 6) for w in graph.strength(weights=weights)
            ],
            "betweenness": [rounded(value * scale) for value in between],
            "pagerank": list(map(rounded, graph.pagerank(weights=weights))),
            "component": _by_size(both_ways.connected_components().membership),
            "community": _by_size(both_ways.community_multilevel(weights=weights).membership),
        }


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
