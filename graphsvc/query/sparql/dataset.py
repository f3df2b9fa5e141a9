"""Where a graph is, and how a worker process answers queries on it."""

import gc
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import psutil
from pyoxigraph import Store

from graphsvc.query.sparql.answering import answer
from graphsvc.query.sparql.guards import screened
from graphsvc.query.sparql.notices import notices
from graphsvc.query.sparql.request import Request
from graphsvc.query.sparql.results import Answer, Reshape
from graphsvc.query.sparql.stores import Stores
from graphsvc.query.sparql.text_index import TextIndex
from graphsvc.store.tables.reading import Tables
from graphsvc.system.errors import QueryError
from graphsvc.system.workers.worker import Workspace

_SHARE_OF_DUCKDB = 0.55  # of the memory; the rest is for Python, results, DuckDB's overhead
_SHARE_KEPT = 0.45  # above this, DuckDB is closed so that the pool need not replace the worker
_DEEPEST = 20_000  # calls; programs write queries with a thousand nested brackets


class Dataset(NamedTuple):
    """The folders of a graph, and what queries on it may use. Without a store, it is empty."""

    base_url: str
    prefixes: Mapping[str, str]
    store: str | None = None
    tables: str | None = None
    text_index: Callable[[], TextIndex] | None = None  # must be picklable, and comparable


class Screened(NamedTuple):
    """A query that may be sent to an external engine."""

    query: str
    is_graph: bool
    selects_data: bool
    notices: Mapping[bool, tuple[str, ...]]  # by whether the result is empty


_open: list[tuple[Dataset, Stores]] = []  # a worker keeps its last dataset open


def answer_query(
    workspace: Workspace, dataset: Dataset, request: Request, limit: int, reshape: Reshape | None
) -> Answer:
    """Answer a query in a worker process. The result may be at most `limit` bytes."""
    stores = _stores(workspace, dataset)
    with _as_query_errors():
        found = answer(stores, request, limit)
    if stores.tables and stores.tables.is_open and _own_memory() > workspace.memory * _SHARE_KEPT:
        stores.tables.close()
    return reshape(found) if reshape else found


def screen_query(workspace: Workspace, dataset: Dataset, request: Request) -> Screened:
    """Check a query for an external engine."""
    stores = _stores(workspace, dataset)
    with _as_query_errors():
        query = stores.parse(request.query)
        return Screened(
            screened(stores, query, request.query),
            query.form in ("CONSTRUCT", "DESCRIBE"),
            request.selects_data(query, dataset.base_url),
            {is_empty: notices(stores, query, request, is_empty) for is_empty in (False, True)},
        )


@contextmanager
def _as_query_errors() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise QueryError("limit", "The query is nested too deeply.") from None
    except (ValueError, OSError, RuntimeError) as error:
        raise QueryError("failed", f"The query failed: {error}") from None


def _own_memory() -> int:
    return psutil.Process().memory_info().rss


def _stores(workspace: Workspace, dataset: Dataset) -> Stores:
    if _open and _open[0][0] == dataset:
        return _open[0][1]
    if _open and (tables := _open.pop()[1].tables):
        tables.close()
    gc.collect()  # the plans of earlier queries are in cycles, which keep the last store open
    # DuckDB tries to import these whenever it binds a value, and they are slow to load.
    sys.modules.update(dict.fromkeys(["numpy", "pandas", "pyarrow"]))  # type: ignore[arg-type]
    memory = int(workspace.memory * _SHARE_OF_DUCKDB)
    sys.setrecursionlimit(_DEEPEST)
    with _as_query_errors():
        stores = Stores(
            Store.read_only(dataset.store) if dataset.store else Store(),
            Tables(Path(dataset.tables), memory, workspace.scratch) if dataset.tables else None,
            dataset.base_url,
            dataset.prefixes,
            dataset.text_index() if dataset.text_index else None,
        )
    _open.append((dataset, stores))
    return stores
