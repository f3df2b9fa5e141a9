"""One graph in its two stores, and the choice between them for each query."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from pyoxigraph import (
    DefaultGraph,
    NamedNode,
    QueryBoolean,
    QuerySolutions,
    QueryTriples,
    Store,
    serialize,
)

from graphsvc.errors import QueryError
from graphsvc.sparql.algebra import Query, Untranslatable
from graphsvc.sparql.compiler.sql import DECLINED
from graphsvc.sparql.complaints import complaint
from graphsvc.sparql.guards import refuse_for_another_engine, refuse_service
from graphsvc.sparql.lookups import is_look_up
from graphsvc.sparql.parsing import parse_query
from graphsvc.sparql.prologue import is_own_graph, without_own_dataset
from graphsvc.sparql.request import Request
from graphsvc.sparql.results import Answer
from graphsvc.sparql.text_index import TextIndex
from graphsvc.tables.reading import Tables
from graphsvc.workers.limits import Capped

OXIGRAPH, DUCKDB = "oxigraph", "duckdb"
_NO_SEARCH = (
    "Text search is not available in SPARQL here: queries go to an external engine,"
    " which does not have the search index. Use /search."
)


class Stores(NamedTuple):
    store: Store
    tables: Tables | None
    base_url: str
    prefixes: Mapping[str, str]
    search: TextIndex | None = None

    def answer(self, request: Request, limit: int) -> Answer:
        """Choose an engine; answer in at most `limit` bytes. Raises QueryError or MemoryError."""
        request = self._own(request)
        with self._complaining(request.query):
            refuse_service(request.query, **self._options(request.query))
            try:
                query, base = self._algebra(request)
                if self.tables is None:
                    reason = "this snapshot has no tables yet"
                elif is_look_up(query.select, self.tables.summary, self.store):
                    reason = "a look-up"
                else:
                    return self.from_tables(request, query, base, limit)
            except Untranslatable as error:
                reason = f"not compiled: {error}"
            except RecursionError:
                reason = "not compiled: too deep a nesting"
            return self.from_store(request, limit)._replace(reason=reason)

    def screened(self, request: Request) -> tuple[str, bool]:
        """The query, checked for an external engine, and whether its result is a graph."""
        query, options = self._own(request).query, self._options(request.query)
        with self._complaining(query):
            refuse_service(query, **options)
            try:
                outcome = Store().query(query, base_iri=self.base_url, prefixes=dict(self.prefixes))
            except RuntimeError as error:
                if any(str(name) in str(error) for name in options["custom_functions"]):
                    raise QueryError("refused", _NO_SEARCH) from None
                raise
            refuse_for_another_engine(query, **options)
        return query, isinstance(outcome, QueryTriples)

    def from_store(self, request: Request, limit: int) -> Answer:
        options = self._options(request.query)
        if request.default_graphs or request.named_graphs:
            options["default_graph"] = list(
                {
                    DefaultGraph() if is_own_graph(iri, self.base_url) else NamedNode(iri)
                    for iri in request.default_graphs
                }
            )
            options["named_graphs"] = [NamedNode(iri) for iri in request.named_graphs]
        outcome = self.store.query(request.query, **options)
        return self._written(outcome, request, limit)._replace(engine=OXIGRAPH)

    def from_tables(self, request: Request, query: Query, base: str, limit: int) -> Answer:
        """Compile the query to SQL and run it on DuckDB. Raises Untranslatable."""
        import duckdb  # neither this nor the compiler is loaded for a look-up

        from graphsvc.sparql.compiler.plan import compile_query
        from graphsvc.sparql.solutions import run_plan

        assert self.tables is not None
        Store().query(request.query, **self._options(request.query))  # raises if it is invalid
        try:
            plan = compile_query(query, base, self.tables, self.search)
            answer = self._written(run_plan(query, plan, self.tables), request, limit)
        except duckdb.OutOfMemoryException:
            raise MemoryError from None
        except duckdb.IOException as error:
            raise OSError(error) from None
        except duckdb.Error as error:
            if "Out of Memory" in str(error):  # once rows have been fetched, only the text says so
                raise MemoryError from None
            declined = str(error).partition(DECLINED)[2]
            found = re.match(r"[\w ]+", declined)
            raise Untranslatable(
                found[0] if found else f"DuckDB's {type(error).__name__}"
            ) from error
        except (LookupError, TypeError, ValueError, SyntaxError) as error:
            raise Untranslatable("a fault in the compiler, or a term of over 16 MB") from error
        return answer._replace(engine=DUCKDB, reason="compiled to SQL", sql=plan.sql)

    def _algebra(self, request: Request) -> tuple[Query, str]:
        is_ours = any(is_own_graph(iri, self.base_url) for iri in request.default_graphs)
        if (request.default_graphs or request.named_graphs) and not is_ours:
            raise Untranslatable("a dataset other than the data")
        query, base = parse_query(request.query, self.base_url, self.prefixes)
        if self.search and "(" in request.query:
            self.search.check(query)
        return query, base

    def _own(self, request: Request) -> Request:
        return request._replace(
            query=without_own_dataset(request.query, self.base_url, self.prefixes)
        )

    def _options(self, query: str) -> dict[str, Any]:
        """Options for Oxigraph, without unused prefixes and functions, as it checks every one."""
        functions = self.search.functions() if self.search and "(" in query else {}
        prefixes = {name: iri for name, iri in self.prefixes.items() if f"{name}:" in query}
        return {"base_iri": self.base_url, "prefixes": prefixes, "custom_functions": functions}

    @contextmanager
    def _complaining(self, query: str) -> Iterator[None]:
        try:
            yield
        except SyntaxError:
            raise complaint(query, self.base_url, self.prefixes) from None
        except (ValueError, OSError, RuntimeError) as error:
            if isinstance(error, ValueError) or "not supported" in str(error):
                raise QueryError("syntax", f"The query is not valid: {str(error)[:500]}") from None
            raise QueryError("failed", f"The query failed: {error}") from None

    def _written(self, outcome: Any, request: Request, limit: int) -> Answer:
        out = Capped(limit)
        if isinstance(outcome, QuerySolutions | QueryBoolean):
            outcome.serialize(out, request.results.results)
            return Answer(request.results, out.getvalue())
        serialize(outcome, out, request.graph.rdf, prefixes=dict(self.prefixes))
        return Answer(request.graph, out.getvalue())
