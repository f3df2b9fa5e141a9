"""The store as the evaluator reads it, with a limit on how much a look-up may read."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from math import inf
from typing import Any

from pyoxigraph import BlankNode, DefaultGraph, NamedNode, Quad, QuerySolutions, Store

from graphsvc.query.sparql.algebra import Triple
from graphsvc.query.sparql.functions.terms import Term, written
from graphsvc.store.tables.summary import Summary

# In reads, of which a search in an index is one and each triple found is another. They take
# about as long together as DuckDB's quickest queries.
LOOK_UP_BUDGET = 1000
_FEW = 30  # triples; a pattern that has more on average is counted
_PER_SUBJECT, _PER_OBJECT, _IN_ALL = 20, 100, 10**7  # triples, when nothing more is known
_SUBJECTS_KEPT = 10_000
_DEFAULT_GRAPH = DefaultGraph()


class OverBudget(Exception):
    """The query reads too much to be a look-up."""


class Statistics:
    """How many triples a pattern is likely to match. Without a summary, these are guesses."""

    def __init__(self, store: Store, summary: Summary | None) -> None:
        self._store, self.summary = store, summary
        self._counted = lru_cache(maxsize=1000)(self._count)

    def matches(self, triple: Triple, has_subject: bool, has_object: bool) -> float:
        """The matches for each row that gives the pattern a subject, an object, both or neither."""
        if has_subject and has_object:
            return 0.5
        if not isinstance(triple.predicate, NamedNode) or self.summary is None:
            in_all = self.summary.triples if self.summary else _IN_ALL
            return _PER_SUBJECT if has_subject else _PER_OBJECT if has_object else in_all
        if not (figures := self.summary.predicates.get(triple.predicate.value)):
            return 0
        if has_subject:
            return max(1, figures.triples / figures.subjects)
        if not has_object:
            return figures.triples
        usual = max(1, figures.triples / figures.objects)
        if usual <= _FEW or isinstance(triple.object, str):
            return usual
        counted = self._counted(triple.predicate, triple.object)
        return counted if counted < LOOK_UP_BUDGET else max(usual, counted)

    def _count(self, predicate: NamedNode, object: Term) -> int:
        """Count up to the budget. Oxigraph does that without reading any term's text."""
        matches = f"SELECT * {{ ?s {predicate} {written(object)} }} LIMIT {LOOK_UP_BUDGET}"
        solutions = self._store.query(f"SELECT (COUNT(*) AS ?n) {{ {matches} }}")
        assert isinstance(solutions, QuerySolutions)
        return int(next(solutions)[0].value)


class Graph:
    """The triples of one query. Reading them raises OverBudget when the budget is spent."""

    def __init__(self, store: Store, budget: float = inf) -> None:
        self._store, self.budget = store, budget
        self._about: dict[tuple[Term, Term | None, Term | None], list[Quad]] = {}

    def spend(self, reads: float) -> None:
        self.budget -= reads
        if self.budget < 0:
            raise OverBudget

    def triples(self, subject: Any, predicate: Any, object: Term | None) -> Iterator[Quad]:
        """The matching triples. Those of a subject are kept, as many rows may share it."""
        if not isinstance(subject, NamedNode | BlankNode | None):
            return iter(())
        if not isinstance(predicate, NamedNode | None):
            return iter(())
        if subject is None:
            return self._read(subject, predicate, object)
        if (found := self._about.get(key := (subject, predicate, object))) is None:
            if len(self._about) > _SUBJECTS_KEPT:
                self._about.clear()
            found = self._about[key] = list(self._read(subject, predicate, object))
        else:
            self.spend(0.2 * len(found))
        return iter(found)

    def has_node(self, term: Term) -> bool:
        """Whether the term is the subject or the object of a triple."""
        is_subject = isinstance(term, NamedNode | BlankNode) and any(self._read(term, None, None))
        first = islice(self._read(None, None, term), 1)
        return is_subject or any(quad.object == term for quad in first)

    def _read(self, subject: Any, predicate: Any, object: Term | None) -> Iterator[Quad]:
        self.spend(1)
        for quad in self._store.quads_for_pattern(subject, predicate, object, _DEFAULT_GRAPH):
            self.spend(1)
            yield quad
