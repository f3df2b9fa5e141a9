"""Follows property paths through the graph, one node at a time."""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice, repeat

from pyoxigraph import NamedNode

from graphsvc.query.sparql.algebra import Compound, Path, Triple, zero_length_matches
from graphsvc.query.sparql.evaluator.graph import Graph, Statistics
from graphsvc.query.sparql.functions.terms import Term

_STEPS_FORESEEN = 4  # of a closure


def pairs(
    graph: Graph, path: Path, start: Term | None, end: Term | None, named: tuple[bool, bool]
) -> Iterator[tuple[Term, Term]]:
    """The nodes that the path connects. `named` says which of the two ends the query names."""
    if start is None and end is None:
        return _all_pairs(graph, path, is_inverse=False)
    is_inverse = start is None
    origin = end if start is None else start
    assert origin is not None
    if zero_length_matches(path, True, True) and not graph.has_node(origin):
        is_possible = start is None or end is None or start == end
        return repeat((origin, origin), zero_length_matches(path, *named) if is_possible else 0)
    reached = _reached(graph, path, origin, is_inverse)
    if is_inverse:
        return ((node, origin) for node in reached)
    found = ((origin, node) for node in reached if end is None or node == end)
    if end is not None and isinstance(path, Compound) and path.operator in "*+?":
        return islice(found, 1)  # a closure reaches each node once
    return found


def _reached(graph: Graph, path: Path, node: Term, is_inverse: bool) -> Iterator[Term]:
    """Where the path leads from a node of the graph; once for each way, except in a closure."""
    match path:
        case Compound("^", (inner,)):
            return _reached(graph, inner, node, not is_inverse)
        case Compound("|", choices):
            return chain.from_iterable(_reached(graph, one, node, is_inverse) for one in choices)
        case Compound("/", parts):
            first, second = reversed(parts) if is_inverse else parts
            middles = _reached(graph, first, node, is_inverse)
            return chain.from_iterable(_reached(graph, second, m, is_inverse) for m in middles)
        case Compound("?", (inner,)):
            return _once_each(chain([node], _reached(graph, inner, node, is_inverse)))
        case Compound("*" | "+"):
            return _closure(graph, path, node, is_inverse)
    return (far for _, far in _links(graph, path, node, is_inverse))


def _links(
    graph: Graph, path: Path, node: Term | None, is_inverse: bool
) -> Iterator[tuple[Term, Term]]:
    """The near and the far end of each triple that a predicate or a negated set allows."""
    predicate, excluded = (path, ()) if isinstance(path, NamedNode) else (None, path.parts)
    subject, object = (None, node) if is_inverse else (node, None)
    for quad in graph.triples(subject, predicate, object):
        if not excluded or quad.predicate not in excluded:
            yield (quad.object, quad.subject) if is_inverse else (quad.subject, quad.object)


def _closure(graph: Graph, path: Compound, start: Term, is_inverse: bool) -> Iterator[Term]:
    """A breadth-first search, which goes only as far as its nodes are asked for."""
    seen, waiting = {start} if path.operator == "*" else set(), deque([start])
    yield from tuple(seen)
    while waiting:
        for node in _reached(graph, path.parts[0], waiting.popleft(), is_inverse):
            if node not in seen:
                seen.add(node)
                waiting.append(node)
                yield node


def _all_pairs(graph: Graph, path: Path, is_inverse: bool) -> Iterator[tuple[Term, Term]]:
    match path:
        case Compound("^", (inner,)):
            return _all_pairs(graph, inner, not is_inverse)
        case Compound("|", choices):
            return chain.from_iterable(_all_pairs(graph, one, is_inverse) for one in choices)
        case Compound("/", parts):
            first, second = reversed(parts) if is_inverse else parts
            return (
                (start, end)
                for start, middle in _all_pairs(graph, first, is_inverse)
                for end in _reached(graph, second, middle, is_inverse)
            )
        case Compound("+", (inner,)):
            starts = (start for start, _ in _all_pairs(graph, inner, is_inverse))
        case Compound("*" | "?"):
            quads = graph.triples(None, None, None)
            starts = (node for quad in quads for node in (quad.subject, quad.object))
        case _:
            return _links(graph, path, None, is_inverse)
    return (
        (start, end)
        for start in _once_each(starts)
        for end in _reached(graph, path, start, is_inverse)
    )


def _once_each(nodes: Iterable[Term]) -> Iterator[Term]:
    seen = set()
    for node in nodes:
        if node not in seen:
            seen.add(node)
            yield node


def expected_pairs(statistics: Statistics, path: Path, has_start: bool, has_end: bool) -> float:
    """How many pairs the path is likely to give, from one of its ends or from neither."""
    match path:
        case Compound("^", (inner,)):
            return expected_pairs(statistics, inner, has_end, has_start)
        case Compound("|", choices):
            return sum(expected_pairs(statistics, one, has_start, has_end) for one in choices)
        case Compound("/", (first, second)):
            before = expected_pairs(statistics, first, has_start, has_end)
            return before * expected_pairs(statistics, second, not has_end, has_end)
        case Compound("*" | "+" | "?", (inner,)):
            step = expected_pairs(statistics, inner, not has_end, has_end)
            reach = 1 + step if path.operator == "?" else min(step + 0.5, 1e3) ** _STEPS_FORESEEN
            if has_start or has_end:
                return max(reach, 1)
            starts = inner if path.operator == "+" else Compound("!", ())
            return max(reach, 1) * expected_pairs(statistics, starts, False, False)
    predicate = path if isinstance(path, NamedNode) else "any"
    return statistics.matches(Triple("start", predicate, "end"), has_start, has_end)
