"""GROUP BY, ORDER BY, projection, DISTINCT, OFFSET and LIMIT, on rows."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from graphsvc.query.sparql.algebra import HIDDEN, Aggregate, Group, Select
from graphsvc.query.sparql.evaluator.expressions import Row
from graphsvc.query.sparql.evaluator.steps import Rows
from graphsvc.query.sparql.functions.aggregates import AGGREGATES
from graphsvc.query.sparql.functions.comparisons import sort_key
from graphsvc.query.sparql.functions.terms import TRUE, NoValue, Term

SortKey = tuple[Callable[[Row], Term | None], bool]  # true for descending


class _Aggregation:
    """One aggregate of one group."""

    def __init__(self, aggregate: Aggregate) -> None:
        self._variable, self._accumulator = (
            aggregate.variable,
            AGGREGATES[aggregate.name](aggregate),
        )
        self._seen: set[object] | None = set() if aggregate.is_distinct else None
        self._has_failed = False

    def add(self, row: Row) -> None:
        term = TRUE if self._variable is None else row.get(self._variable)
        if self._seen is not None:
            identity = _visible_part(row) if self._variable is None else term
            if identity in self._seen:
                return
            self._seen.add(identity)
        try:
            self._accumulator.add(term)
        except NoValue:
            self._has_failed = True

    def result(self) -> Term | None:
        with suppress(NoValue):
            return None if self._has_failed else self._accumulator.result()
        return None


def _visible_part(row: Row) -> frozenset[tuple[str, Term]]:
    return frozenset(binding for binding in row.items() if not binding[0].startswith(HIDDEN))


def grouped(group: Group, rows: Rows) -> Iterator[Row]:
    def new_group() -> list[_Aggregation]:
        return [_Aggregation(aggregate) for _, aggregate in group.aggregates]

    groups: dict[tuple[Term | None, ...], list[_Aggregation]] = {}
    if not group.keys:  # there is one group, even of no rows
        groups[()] = new_group()
    for row in rows:
        if (key := tuple(map(row.get, group.keys))) not in groups:
            groups[key] = new_group()
        for aggregation in groups[key]:
            aggregation.add(row)
    names = [*group.keys, *(name for name, _ in group.aggregates)]
    for key, aggregations in groups.items():
        terms = [*key, *(aggregation.result() for aggregation in aggregations)]
        yield {name: term for name, term in zip(names, terms, strict=True) if term is not None}


def selected(select: Select, order: Sequence[SortKey], rows: Rows) -> Iterator[Row]:
    end = None if select.limit is None else select.offset + select.limit
    if order:
        rows = _sorted(order, rows, None if select.is_distinct else end)
    rows = ({name: row[name] for name in select.variables if name in row} for row in rows)
    return islice(_distinct(rows) if select.is_distinct else rows, select.offset, end)


def _sorted(order: Sequence[SortKey], rows: Rows, most: int | None) -> list[Row]:
    """The rows in order. If only the first are wanted, the others are dropped along the way."""
    kept: list[tuple[list[tuple[object, ...]], Row]] = []

    def sort() -> None:
        for at in reversed(range(len(order))):
            kept.sort(key=lambda entry: entry[0][at], reverse=order[at][1])
        del kept[len(kept) if most is None else most :]

    for row in rows:
        kept.append(([sort_key(value(row)) for value, _ in order], row))
        if most is not None and len(kept) > 2 * most + 10_000:
            sort()
    sort()
    return [row for _, row in kept]


def _distinct(rows: Rows) -> Iterator[Row]:
    seen = set()
    for row in rows:
        if (bindings := tuple(row.items())) not in seen:
            seen.add(bindings)
            yield row
