"""The process in which a query runs, so that it can be killed and cannot take the server down.

It imports little of graphsvc, which keeps replacing it cheap.
"""

import math
import os
import resource
import shutil
import signal
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

import psutil
from pyoxigraph import Store

from graphsvc.errors import QueryError
from graphsvc.namespaces import graph_prefixes
from graphsvc.parallel import few_collections
from graphsvc.sparql.item_search import text_index
from graphsvc.sparql.limits import too_hungry
from graphsvc.sparql.request import Request
from graphsvc.sparql.results import Answer
from graphsvc.sparql.stores import Stores
from graphsvc.tables.reading import Tables

_SHARE_OF_DUCKDB = 0.55  # of the memory; the rest is for Python, the result, and what DuckDB omits


class Graph(NamedTuple):
    """The folders of a snapshot. Without a store, the graph is empty."""

    base_url: str
    store: str | None = None
    tables: str | None = None
    search: str | None = None


class Job(NamedTuple):
    graph: Graph
    request: Request
    seconds: float
    result_bytes: int
    is_screening: bool = False  # for another engine


def main(descriptor: int, memory: int, scratch: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.nice(10)  # pages and resource maps go first
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # The pool watches memory from outside; this stops what grows faster than it can look.
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (2 * memory + 2**30,) * 2)
    # DuckDB looks for these whenever it binds a value, and they are slow to load.
    sys.modules.update(dict.fromkeys(["numpy", "pandas", "pyarrow"]))  # type: ignore[arg-type]
    threading.Thread(target=_end_with_the_pool, args=[scratch], daemon=True).start()
    pool, desk = Connection(descriptor), _Desk(memory, Path(scratch))
    with suppress(EOFError, OSError), few_collections():
        while True:
            job: Job = pool.recv()
            signal.alarm(min(math.ceil(job.seconds) + 5, 2**31 - 1))  # in case the pool is gone
            outcome = desk.outcome(job)
            signal.alarm(0)
            pool.send(outcome)
            del outcome


def _end_with_the_pool(scratch: str) -> None:
    """The pool never writes to standard input, which closes however the pool ends."""
    os.read(sys.stdin.fileno(), 1)
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(0)


class _Desk:
    """It keeps the last graph open."""

    def __init__(self, memory: int, scratch: Path) -> None:
        self._memory, self._scratch, self._gauge = memory, scratch, psutil.Process()
        self._open: tuple[Graph, Stores] | None = None

    def outcome(self, job: Job) -> Answer | tuple[str, bool] | QueryError:
        try:
            stores = self._stores(job.graph)
            if job.is_screening:
                return stores.screened(job.request)
            answer = stores.answer(job.request, job.result_bytes)
        except QueryError as error:
            return error
        except MemoryError:
            return too_hungry(self._memory)
        except (ValueError, OSError, RuntimeError) as error:
            return QueryError("failed", f"The query failed: {error}")
        if answer.sql and stores.tables and self._gauge.memory_info().rss > self._memory * 0.45:
            stores.tables.close()  # or the pool would replace this worker for its size
        return answer

    def _stores(self, graph: Graph) -> Stores:
        if self._open and self._open[0] == graph:
            return self._open[1]
        if self._open and self._open[1].tables:
            self._open[1].tables.close()
        memory = int(self._memory * _SHARE_OF_DUCKDB)
        stores = Stores(
            Store.read_only(graph.store) if graph.store else Store(),
            Tables(Path(graph.tables), memory, self._scratch) if graph.tables else None,
            graph.base_url,
            graph_prefixes(graph.base_url),
            text_index(graph.search, graph.base_url),
        )
        self._open = graph, stores
        return stores
