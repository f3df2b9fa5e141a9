"""The aggregates. Each takes in a group's values one at a time, with None for an error."""

from pyoxigraph import Literal

from graphsvc.query.sparql.algebra import Aggregate
from graphsvc.query.sparql.functions.comparisons import sort_key
from graphsvc.query.sparql.functions.numbers import Number, arithmetic, as_term, number
from graphsvc.query.sparql.functions.terms import NoValue, Term, string


class Accumulator:
    """COUNT, and the base of the others. One whose `add` has raised NoValue has no result."""

    def __init__(self, aggregate: Aggregate) -> None:
        self._count = 0

    def add(self, term: Term | None) -> None:
        if term is not None:
            self._count += 1

    def result(self) -> Term | None:
        return Literal(self._count)


class _Sum(Accumulator):
    _total: Number = 0

    def add(self, term: Term | None) -> None:
        if term is None:
            raise NoValue
        self._total = arithmetic("+", self._total, number(term))
        self._count += 1

    def result(self) -> Term | None:
        return as_term(self._total)


class _Average(_Sum):
    def result(self) -> Term | None:
        return as_term(arithmetic("/", self._total, self._count) if self._count else 0)


class _Sample(Accumulator):
    _chosen: Term | None = None

    def add(self, term: Term | None) -> None:
        if self._chosen is None:
            self._chosen = term

    def result(self) -> Term | None:
        return self._chosen


class _Least(_Sample):
    """The first value in the order of ORDER BY, in which an error comes before all others."""

    def add(self, term: Term | None) -> None:
        if term is None:
            raise NoValue
        self._chosen = min(self._chosen or term, term, key=sort_key)


class _Greatest(_Sample):
    def add(self, term: Term | None) -> None:
        self._chosen = max(self._chosen, term, key=sort_key)


class _Concatenation(Accumulator):
    def __init__(self, aggregate: Aggregate) -> None:
        self._separator = aggregate.separator
        self._texts: list[str] = []

    def add(self, term: Term | None) -> None:
        if term is None:
            raise NoValue
        self._texts.append(string(term).value)

    def result(self) -> Term | None:
        return Literal(self._separator.join(self._texts))


AGGREGATES: dict[str, type[Accumulator]] = {
    "COUNT": Accumulator,
    "SUM": _Sum,
    "AVG": _Average,
    "SAMPLE": _Sample,
    "MIN": _Least,
    "MAX": _Greatest,
    "GROUP_CONCAT": _Concatenation,
}
