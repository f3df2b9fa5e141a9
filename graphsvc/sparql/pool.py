"""The worker processes, each watched for the time and the memory that its query takes."""

import secrets
import select
import shutil
import signal
import subprocess
import tempfile
import time
import weakref
from multiprocessing import Pipe
from pathlib import Path
from typing import Any

import psutil

from graphsvc.errors import QueryError
from graphsvc.graph.snapshot import STORE, TABLES, Snapshot
from graphsvc.parallel import python_command
from graphsvc.search import index
from graphsvc.settings import Settings
from graphsvc.sparql import worker
from graphsvc.sparql.limits import too_hungry, too_slow
from graphsvc.sparql.request import Request
from graphsvc.sparql.results import Answer
from graphsvc.sparql.worker import Graph, Job

_WATCH_INTERVAL = 20  # milliseconds


class Pool:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._idle: list[_Worker] = []

    def run(self, snapshot: Snapshot, request: Request) -> Answer:
        answer: Answer = self._ask(_graph(snapshot), request, is_screening=False)
        return answer

    def screen(self, snapshot: Snapshot, request: Request) -> tuple[Request, bool]:
        """Raise unless it may be passed on to another engine. Says whether it gives a graph."""
        query, is_graph = self._ask(Graph(snapshot.manifest.base_url), request, is_screening=True)
        return request._replace(query=query), is_graph

    def _ask(self, graph: Graph, request: Request, is_screening: bool) -> Any:
        limits = self._settings.query_timeout, self._settings.query_result_bytes
        worker = self._worker()
        try:
            outcome = worker.run(Job(graph, request, *limits, is_screening))
        except BaseException:
            worker.stop()
            raise
        if isinstance(outcome, QueryError) and outcome.kind in ("limit", "failed"):
            worker.stop()
        elif not worker.is_bloated():
            self._idle.append(worker)
        if isinstance(outcome, QueryError):
            raise outcome
        return outcome

    def close(self) -> None:
        while self._idle:
            self._idle.pop().stop()

    def _worker(self) -> "_Worker":
        while True:
            try:
                worker = self._idle.pop()
            except IndexError:
                return _Worker(int(self._settings.query_memory * 1e6))
            if worker.is_alive():
                return worker


def _graph(snapshot: Snapshot) -> Graph:
    if snapshot.folder is None:
        return Graph(snapshot.manifest.base_url)
    folder = snapshot.folder.absolute()
    tables = f"{folder}/{TABLES}" if snapshot.has_tables else None
    return Graph(
        snapshot.manifest.base_url, f"{folder}/{STORE}", tables, f"{folder}/{index.FOLDER}"
    )


class _Worker:
    """The process ends when this object is dropped, at the latest, and what it spilled goes too."""

    def __init__(self, memory: int) -> None:
        self._memory = memory
        scratch = Path(tempfile.gettempdir(), f"graphsvc-query-{secrets.token_hex(12)}")
        self._connection, theirs = Pipe()
        with theirs:
            self._process = subprocess.Popen(
                python_command(worker.main, theirs.fileno(), memory, str(scratch)),
                pass_fds=[theirs.fileno()],
                stdin=subprocess.PIPE,
            )
        self._answers = select.poll()
        self._answers.register(self._connection, select.POLLIN)
        self._gauge = psutil.Process(self._process.pid)
        self.stop = weakref.finalize(self, _kill, self._process, scratch)

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def is_bloated(self) -> bool:
        """Memory that one query left behind would count against the next."""
        return self._memory_used() > self._memory / 2

    def run(self, job: Job) -> Any:
        deadline = time.monotonic() + job.seconds
        try:
            self._connection.send(job)
            while not self._answers.poll(_WATCH_INTERVAL):
                if self._memory_used() > self._memory:
                    raise too_hungry(self._memory)
                if time.monotonic() > deadline:
                    raise too_slow(job.seconds)
            return self._connection.recv()
        except (EOFError, OSError):
            if self._process.wait() == -signal.SIGABRT:  # how Rust answers a refused allocation
                raise too_hungry(self._memory) from None
            message = "The query crashed the engine. It may be nested too deeply."
            raise QueryError("failed", message) from None

    def _memory_used(self) -> int:
        try:
            return int(self._gauge.memory_info().rss)
        except psutil.Error:
            return 0


def _kill(process: subprocess.Popen[bytes], scratch: Path) -> None:
    with process:
        process.kill()
    shutil.rmtree(scratch, ignore_errors=True)
