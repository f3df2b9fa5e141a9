"""The steps of a plan. Each takes rows, and gives them back extended, repeated or left out."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from math import inf
from typing import NamedTuple, TypeAlias

from graphsvc.query.sparql.algebra import Triple, Walk
from graphsvc.query.sparql.evaluator import paths
from graphsvc.query.sparql.evaluator.expressions import Row, Test
from graphsvc.query.sparql.evaluator.graph import Graph, OverBudget
from graphsvc.query.sparql.functions.terms import Term
from graphsvc.store.tables.terms import canonical

Rows: TypeAlias = Iterable[Row]
IN_MEMORY = 0.1  # the reads that a row from a table in memory counts for
_TABLES_KEPT = 1000


class Step(NamedTuple):
    run: Callable[[Rows], Rows]
    rows: float = 1  # that it is likely to give, for each row that it takes
    reads: float = 0  # likewise


Plan: TypeAlias = Sequence[Step]


def estimate(plan: Plan) -> tuple[float, float]:
    """The rows that a plan is likely to give and the reads that it takes, for each row given it."""
    rows, reads = 1.0, 0.0
    for step in plan:
        reads += rows * step.reads
        rows = min(rows * step.rows, 1e100)
    return rows, reads


def lazily(plan: Plan, rows: Rows) -> Rows:
    for step in plan:
        rows = step.run(rows)
    return rows


def within_budget(graph: Graph, plan: Plan, row: Row) -> Rows:
    """Run a plan a step at a time, and give up as soon as the rest is likely to be too much."""
    if graph.budget == inf:
        return lazily(plan, [row])
    still_to_read = [0.0]
    for step in reversed(plan):
        still_to_read.append(step.reads + step.rows * still_to_read[-1])
    rows = [row]
    for step in plan:
        if len(rows) * still_to_read.pop() > graph.budget:
            raise OverBudget
        rows = list(step.run(rows))
    return rows


def match(graph: Graph, triple: Triple, rows: Rows) -> Iterator[Row]:
    slots = {"subject": triple.subject, "predicate": triple.predicate, "object": triple.object}
    variables = [(place, slot) for place, slot in slots.items() if isinstance(slot, str)]
    for row in rows:
        terms = [row.get(slot) if isinstance(slot, str) else slot for slot in slots.values()]
        for quad in graph.triples(*terms):
            found = row.copy()
            # The store finds 1 when it is asked for 01, so a bound variable is checked too.
            for place, variable in variables:
                term = getattr(quad, place)
                if found.setdefault(variable, term) != term:
                    break
            else:
                yield found


def walk(graph: Graph, pattern: Walk, outer: Collection[str], rows: Rows) -> Iterator[Row]:
    """Follow a path. The `outer` variables of an EXISTS stand for their terms, as if named."""
    subject, object = (
        slot if isinstance(slot, str) else canonical([slot])[0]
        for slot in (pattern.subject, pattern.object)
    )
    named = [not isinstance(slot, str) or slot in outer for slot in (subject, object)]
    for row in rows:
        start, end = (row.get(s) if isinstance(s, str) else s for s in (subject, object))
        for pair in paths.pairs(graph, pattern.path, start, end, (named[0], named[1])):
            if subject != object or pair[0] == pair[1]:
                ends = zip((subject, object), pair, strict=True)
                yield row | {slot: term for slot, term in ends if isinstance(slot, str)}


class Table:
    """Rows in memory, indexed by some variables that they and all the rows joined to them bind."""

    def __init__(self, rows: Rows, keys: Sequence[str]) -> None:
        self._keys = keys
        self._index: dict[tuple[Term, ...], list[Row]] = defaultdict(list)
        for row in rows:
            self._index[tuple(row[key] for key in keys)].append(row)

    def joined(self, graph: Graph, row: Row) -> Iterator[Row]:
        candidates = self._index.get(tuple(row[key] for key in self._keys), [])
        graph.spend(IN_MEMORY * len(candidates))
        return (row | other for other in candidates if are_compatible(row, other))


def are_compatible(row: Row, other: Row) -> bool:
    return all(row.get(variable, term) == term for variable, term in other.items())


class Isolated:
    """Joins rows with the solutions of a pattern that may see only their `passed` variables."""

    def __init__(
        self, graph: Graph, solve: Callable[[Row], Rows], passed: Sequence[str], keys: Sequence[str]
    ) -> None:
        self._graph, self._passed = graph, passed
        self._table = lru_cache(_TABLES_KEPT)(
            lambda *terms: Table(solve(dict(zip(passed, terms, strict=True))), keys)
        )

    def __call__(self, rows: Rows) -> Iterator[Row]:
        for row in rows:
            table = self._table(*(row[variable] for variable in self._passed))
            yield from table.joined(self._graph, row)


def any_of(choices: Sequence[Plan], rows: Rows) -> Iterator[Row]:
    for row in rows:
        for plan in choices:
            yield from lazily(plan, [row])


def optional(plan: Plan, rows: Rows) -> Iterator[Row]:
    for row in rows:
        found = iter(lazily(plan, [row]))
        yield next(found, row)
        yield from found


def extended(variable: str, value: Callable[[Row], Term | None], rows: Rows) -> Iterator[Row]:
    for row in map(dict.copy, rows):
        if (term := value(row)) is None or row.setdefault(variable, term) == term:
            yield row


def lateral(solve: Callable[[Row], Rows], rows: Rows) -> Iterator[Row]:
    return (row | found for row in rows for found in solve(row) if are_compatible(row, found))


def minus(solve: Callable[[Row], Rows], shared: set[str], rows: Rows) -> Iterator[Row]:
    for row in rows:
        own = {variable: row[variable] for variable in shared if variable in row}
        others = solve(row) if own else ()
        if not any(own.keys() & other.keys() and are_compatible(own, other) for other in others):
            yield row


def existence(solve: Callable[[Row], Rows], variables: Sequence[str]) -> Test:
    """The test of an EXISTS, which is made once for rows that agree on its variables."""

    @lru_cache(_TABLES_KEPT)
    def has_match(*terms: Term | None) -> bool:
        row = {name: term for name, term in zip(variables, terms, strict=True) if term is not None}
        return any(True for _ in solve(row))

    return lambda row: has_match(*map(row.get, variables))
