"""Chooses an engine for a query, and another if the first cannot answer it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from math import inf
from typing import TYPE_CHECKING

from graphsvc.query.sparql.algebra import (
    MOST_ROWS,
    Call,
    Group,
    Pattern,
    Query,
    Select,
    nodes,
    possible,
)
from graphsvc.query.sparql.compiler.failures import (
    CompilerFault,
    Declined,
    Untranslatable,
    explained,
)
from graphsvc.query.sparql.evaluator.expressions import Context, Row
from graphsvc.query.sparql.evaluator.graph import LOOK_UP_BUDGET, Graph, OverBudget
from graphsvc.query.sparql.evaluator.planner import Delegate, Planner
from graphsvc.query.sparql.notices import NO_DATA, notices
from graphsvc.query.sparql.request import Request
from graphsvc.query.sparql.results import Answer
from graphsvc.query.sparql.solutions import Lines, answer_from, as_lines, as_rows
from graphsvc.query.sparql.stores import Stores

if TYPE_CHECKING:
    from graphsvc.query.sparql.compiler.plan import Plan

OXIGRAPH, DUCKDB = "oxigraph", "duckdb"


def answer(stores: Stores, request: Request, limit: int) -> Answer:
    """Answer in at most `limit` bytes. Raises QueryError, MemoryError or RecursionError."""
    query = stores.parse(request.query)
    if not request.selects_data(query, stores.base_url):
        found = Engines(stores.emptied(), query, request, limit).evaluated()
        return found._replace(reason="a dataset other than the data", notices=(NO_DATA,))
    found = Engines(stores, query, request, limit).quickest()
    return found._replace(notices=notices(stores, query, request, found.is_empty))


class Engines:
    """The ways of answering one query."""

    def __init__(self, stores: Stores, query: Query, request: Request, limit: int) -> None:
        self._stores, self._query, self._request, self._limit = stores, query, request, limit
        self._context = Context(query.base, stores.functions)

    def quickest(self) -> Answer:
        if self._stores.tables is None:
            return self.evaluated()._replace(reason="this snapshot has no tables yet")
        with suppress(OverBudget):
            return self.evaluated(LOOK_UP_BUDGET)._replace(reason="a look-up")
        try:
            return self.compiled()
        except Untranslatable as failure:
            return self.partly_compiled(failure)._replace(reason=f"not compiled: {failure}")

    def evaluated(self, budget: float = inf, delegate: Delegate | None = None) -> Answer:
        """Answer row by row. Raises OverBudget, or Untranslatable if a delegated part fails."""
        stores, select = self._stores, self._query.select
        planner = Planner(Graph(stores.store, budget), stores.statistics, self._context, delegate)
        lines = as_lines(select.variables, planner.solutions(select))
        return self._written(lines)._replace(engine=OXIGRAPH)

    def compiled(self) -> Answer:
        """Answer with one SQL statement. Raises Untranslatable."""
        plan = self._plan(self._query.select)
        found = self._written(self._run(plan))
        return found._replace(engine=DUCKDB, reason="compiled to SQL", sql=plan.sql)

    def partly_compiled(self, failure: Untranslatable) -> Answer:
        """Answer row by row, starting from as much of the query as DuckDB can be trusted with."""
        if isinstance(failure, CompilerFault):
            return self.evaluated()
        has_declined = isinstance(failure, Declined)
        try:
            return self.evaluated(delegate=partial(self._part, only_joins=has_declined))
        except Untranslatable as another:
            return self.evaluated() if has_declined else self.partly_compiled(another)

    def _part(self, pattern: Pattern, only_joins: bool) -> Callable[[], Iterator[Row]] | None:
        if only_joins and any(isinstance(node, Call | Group) for node in nodes(pattern)):
            return None
        variables = tuple(sorted(possible(pattern)))
        selects = (node for node in nodes(self._query.select) if isinstance(node, Select))
        is_paged = any(select.limit is not None or select.offset for select in selects)
        try:  # a LIMIT makes DuckDB give the rows in the same order each time
            plan = self._plan(Select(pattern, variables, limit=MOST_ROWS if is_paged else None))
        except CompilerFault:
            raise
        except Untranslatable:
            return None
        return None if plan.is_vast else lambda: as_rows(variables, self._run(plan))

    def _plan(self, select: Select) -> "Plan":
        from graphsvc.query.sparql.compiler.plan import compile_select  # a look-up loads no DuckDB

        assert self._stores.tables is not None
        if self._query.has_new_terms:
            raise Untranslatable("the terms of RDF 1.2")
        with explained():
            return compile_select(select, self._stores.tables, self._context, self._stores.search)

    def _run(self, plan: "Plan") -> Lines:
        from graphsvc.query.sparql.compiler.results import solution_lines

        assert self._stores.tables is not None
        with explained():
            yield from solution_lines(plan, self._stores.tables)

    def _written(self, lines: Lines) -> Answer:
        return answer_from(self._stores, self._query, lines, self._request, self._limit)
