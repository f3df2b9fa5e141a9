"""Answers queries here or on an external engine, within the same limits either way."""

from functools import partial

from graphsvc.query.sparql.dataset import Dataset, answer_query, screen_query
from graphsvc.query.sparql.request import Request
from graphsvc.query.sparql.results import Answer, Reshape
from graphsvc.settings import Settings
from graphsvc.system.workers.pool import Pool
from graphsvc.system.workers.queue import Queue
from graphsvc.system.workers.worker import call

_WAITING_PER_WORKER = 4


def queue_size(settings: Settings) -> int:
    """The maximum number of queries that are running or waiting."""
    return settings.query_workers * (1 + _WAITING_PER_WORKER)


class Engine:
    def __init__(self, settings: Settings) -> None:
        self._settings, workers = settings, settings.query_workers
        self._pool = Pool("query", settings.query_timeout, settings.query_memory)
        self._queue = Queue(workers, workers * _WAITING_PER_WORKER, "Too many queries are running.")

    def run(self, dataset: Dataset, request: Request, reshape: Reshape | None = None) -> Answer:
        """Run a query, on the external engine if one is set. Raises QueryError.

        `reshape` is applied to the answer in the worker, within the query's limits.
        """
        if not self._settings.engine_url:
            return self.run_here(dataset, request, reshape)
        from graphsvc.query.sparql.external import run_on_engine  # slow to import

        with self._queue.turn():
            screened = self._pool.run(screen_query, dataset, request)
            answer = run_on_engine(dataset, request, screened, self._settings)
            answer = answer._replace(engine="external", reason="engine_url is set")
            return self._pool.run(call, partial(reshape, answer)) if reshape else answer

    def run_here(
        self, dataset: Dataset, request: Request, reshape: Reshape | None = None
    ) -> Answer:
        limit = self._settings.query_result_bytes
        with self._queue.turn():
            return self._pool.run(answer_query, dataset, request, limit, reshape)

    def close(self) -> None:
        self._pool.close()
