"""Tells a look-up, which Oxigraph answers from its indexes, from a query that reads much.

It takes the patterns in the order that Oxigraph would, and adds up the triples that are read. One
node may have far more than the average, so where a pattern's terms are known it asks the store.
"""

from collections.abc import Mapping, Sequence
from itertools import islice
from math import inf
from typing import Any

from pyoxigraph import Literal, NamedNode, Store

from graphsvc.sparql.algebra import (
    Exists,
    Extend,
    Filter,
    Group,
    Join,
    LeftJoin,
    Minus,
    Pattern,
    Select,
    Triple,
    Union,
    Values,
    certain,
    mentioned,
    nodes,
)
from graphsvc.sparql.prologue import RDF
from graphsvc.tables.summary import Summary

MOST_READ = 500  # triples; Oxigraph reads this many in about the time of DuckDB's fastest query
_MOST_COUNTED = 100
_PER_SUBJECT = 20  # triples, when nothing more is known
_TYPE = NamedNode(f"{RDF}type")
# Oxigraph's size estimate for a pattern, by which of subject, predicate and object are known.
_GUESSES = {"spo": 1, "so": 2, "sp": 10, "s": 100, "po": 1000, "o": 10_000, "p": 10**6, "": 10**9}


def is_look_up(select: Select, summary: Summary, store: Store) -> bool:
    reading = _Reading(summary, store, sum(isinstance(n, Triple) for n in nodes(select.inner)))
    reading.rows(select, set(), 1)
    return reading.triples <= MOST_READ


class _Reading:
    def __init__(self, summary: Summary, store: Store, patterns: int) -> None:
        self._summary, self._store, self._patterns_left = summary, store, patterns
        self._samples: dict[str, Any] = {}  # a term that each variable is bound to
        self.triples = 0.0

    def rows(self, pattern: Pattern, bound: set[str], rows: float) -> float:
        """Estimate the rows from matching `pattern` for each of `rows` rows that bind `bound`."""
        if self.triples > MOST_READ:
            return inf
        match pattern:
            case Triple():
                self._patterns_left -= 1
                rows *= max(1, self._matches(pattern, bound))
            case Values(variables, table):
                rows *= 1 if bound.issuperset(variables) else max(1, len(table))
                self._samples.update(*(zip(variables, row, strict=False) for row in table[:1]))
            case Join(operands):
                return self._join(operands, bound, rows)
            case Union(operands):
                return sum(self.rows(operand, bound, rows) for operand in operands)
            case LeftJoin(left, right, conditions):
                rows = self.rows(right, bound | certain(left), self.rows(left, bound, rows))
                return self._tested(conditions, bound | certain(left) | certain(right), rows)
            case Filter(inner, rest) | Extend(inner, _, rest):
                return self._tested(rest, bound | certain(inner), self.rows(inner, bound, rows))
            case Minus(left, right):
                self.rows(right, set(), 1)
                rows *= self.rows(left, set(), 1)
            case Select(inner) | Group(inner):
                own = self.rows(inner, set(), 1)
                if isinstance(pattern, Select) and pattern.order:
                    self._tested(pattern.order, certain(inner), own)
                return rows * own
            case _:
                rows = inf
        self.triples += rows
        return rows

    def _tested(self, expressions: object, bound: set[str], rows: float) -> float:
        for exists in (node for node in nodes(expressions) if isinstance(node, Exists)):
            self.rows(exists.pattern, bound, rows)
        return rows

    def _join(self, operands: Sequence[Pattern], bound: set[str], rows: float) -> float:
        waiting = list(operands)
        while waiting and self.triples <= MOST_READ:
            linked = [one for one in waiting if not bound.isdisjoint(mentioned(one))]
            first = min(linked or waiting, key=lambda one: _guess(one, bound))
            waiting.remove(first)
            rows = self.rows(first, bound if isinstance(first, Triple | Values) else set(), rows)
            bound = bound | certain(first)
        return rows

    def _matches(self, triple: Triple, bound: set[str]) -> float:
        known, predicate = _known(triple, bound), triple.predicate
        figures = isinstance(predicate, NamedNode) and self._summary.predicates.get(predicate.value)
        if "s" in known and "o" in known:
            return 1
        if "s" in known:
            usual = figures.triples / figures.subjects if figures else _PER_SUBJECT
            counted = self._count(triple, known) if self._patterns_left else None
            return usual if counted is None else max(counted, usual)
        if "o" not in known or predicate == _TYPE:
            return inf
        if (counted := self._count(triple, known)) is None:
            return figures.triples / figures.objects if figures else inf
        return counted

    def _count(self, triple: Triple, known: Mapping[str, Any]) -> float | None:
        """Count the matches in the store. None if a bound variable has no usable sample term."""
        terms = {at: self._samples.get(t) if isinstance(t, str) else t for at, t in known.items()}
        subject, predicate, object = map(terms.get, "spo")
        if (
            None in terms.values()
            or isinstance(subject, Literal)
            or not isinstance(predicate, NamedNode | None)
        ):
            return None
        found = list(
            islice(self._store.quads_for_pattern(subject, predicate, object), _MOST_COUNTED)
        )
        for quad in found[:1]:
            pairs = (triple.subject, quad.subject), (triple.object, quad.object)
            self._samples.update((slot, term) for slot, term in pairs if isinstance(slot, str))
        return len(found) if len(found) < _MOST_COUNTED else inf


def _known(triple: Triple, bound: set[str]) -> dict[str, Any]:
    slots = {"s": triple.subject, "p": triple.predicate, "o": triple.object}
    return {at: slot for at, slot in slots.items() if not isinstance(slot, str) or slot in bound}


def _guess(pattern: Pattern, bound: set[str]) -> float:
    if isinstance(pattern, Triple):
        return _GUESSES["".join(_known(pattern, bound))] + (pattern.predicate == _TYPE)
    return len(pattern.rows) if isinstance(pattern, Values) else inf
