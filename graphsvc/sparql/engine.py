"""Answers queries here or on an external engine, within the same limits either way."""

from graphsvc.settings import Settings
from graphsvc.sparql.dataset import Dataset, answer_query, screen_query
from graphsvc.sparql.external import Endpoint, run_on_engine
from graphsvc.sparql.request import Request
from graphsvc.sparql.results import Answer
from graphsvc.workers.pool import Pool
from graphsvc.workers.queue import Queue

_WAITING_PER_WORKER = 4


class Engine:
    def __init__(self, settings: Settings) -> None:
        self._settings, workers = settings, settings.query_workers
        self._pool = Pool("query", settings.query_timeout, settings.query_memory)
        self._external = Endpoint(settings.engine_url) if settings.engine_url else None
        self.queue = Queue(workers, workers * _WAITING_PER_WORKER, "Too many queries are running.")

    def run(self, dataset: Dataset, request: Request) -> Answer:
        """On the external engine, if one is set. Raises QueryError."""
        if not self._external:
            return self.run_here(dataset, request)
        with self.queue.turn():
            query, is_graph = self._pool.run(screen_query, dataset, request)
            screened = request._replace(query=query)
            answer = run_on_engine(self._external, dataset, screened, is_graph, self._settings)
            return answer._replace(engine="external", reason="engine_url is set")

    def run_here(self, dataset: Dataset, request: Request) -> Answer:
        with self.queue.turn():
            return self._pool.run(answer_query, dataset, request, self._settings.query_result_bytes)

    def close(self) -> None:
        self._pool.close()
