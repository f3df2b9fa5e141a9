"""Chooses where a query is answered, and keeps each way within the same limits."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from graphsvc.errors import QueryError
from graphsvc.graph.snapshot import Snapshot
from graphsvc.settings import Settings
from graphsvc.sparql.external import Endpoint, run_on_engine
from graphsvc.sparql.limits import too_large, too_slow
from graphsvc.sparql.pool import Pool
from graphsvc.sparql.request import Request
from graphsvc.sparql.results import Answer

WAITING_PER_WORKER = 4
_LONGEST_WAIT = 10.0  # seconds for a turn


class Engine:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.pool = Pool(settings)
        self._external = Endpoint(settings.engine_url) if settings.engine_url else None
        self._running = threading.Semaphore(settings.query_workers)
        self._admitted = threading.Semaphore(settings.query_workers * (1 + WAITING_PER_WORKER))

    def run(self, snapshot: Snapshot, request: Request) -> Answer:
        with _turn(self._admitted, 0), _turn(self._running, _LONGEST_WAIT):
            try:
                return self._run(snapshot, request)
            except TimeoutError:
                raise too_slow(self._settings.query_timeout) from None

    def _run(self, snapshot: Snapshot, request: Request) -> Answer:
        settings = self._settings
        if not self._external:
            return self.pool.run(snapshot, request)
        request, is_graph = self.pool.screen(snapshot, request)
        base_url = snapshot.manifest.base_url
        answer = run_on_engine(self._external, base_url, request, is_graph, settings)
        if len(answer.body) > settings.query_result_bytes:
            raise too_large(settings.query_result_bytes)
        return answer._replace(engine="external", reason="engine_url is set")


@contextmanager
def _turn(places: threading.Semaphore, patience: float) -> Iterator[None]:
    if not places.acquire(timeout=patience):
        raise QueryError("busy", "Too many queries are running. Try again shortly.")
    try:
        yield
    finally:
        places.release()
