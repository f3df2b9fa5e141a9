"""Worker processes, each watched for the time and the memory that its work takes."""

import logging
import secrets
import select
import shutil
import signal
import subprocess
import tempfile
import time
import weakref
from collections.abc import Callable
from multiprocessing import Pipe
from pathlib import Path
from typing import Concatenate, ParamSpec, TypeVar, cast

import psutil

from graphsvc.deadline import too_slow
from graphsvc.errors import GraphsvcError, QueryError
from graphsvc.processes import python_command
from graphsvc.workers import worker
from graphsvc.workers.limits import too_much_memory
from graphsvc.workers.worker import Workspace, load

_WATCH_INTERVAL = 20  # milliseconds
_START_SECONDS = 30  # for a new worker to load its code, which does not count against the work

P = ParamSpec("P")
R = TypeVar("R")


class Pool:
    """Starts a worker whenever none is idle, so callers must limit their number with a `Queue`.

    `noun` is what error messages call the work.
    """

    def __init__(self, noun: str, seconds: float, megabytes: float) -> None:
        self._noun, self._seconds, self._memory = noun, seconds, int(megabytes * 1e6)
        self._idle: list[_Worker] = []

    def run(
        self, function: Callable[Concatenate[Workspace, P], R], *arguments: P.args, **_: P.kwargs
    ) -> R:
        """Call a module-level function in a worker. Raises its GraphsvcError, or a limit's."""
        worker = self._worker()
        try:
            if worker.is_new:
                worker.run(_START_SECONDS, load, (function, arguments))
            outcome = worker.run(self._seconds, function, arguments)
        except BaseException:
            worker.stop()
            raise
        has_failed = isinstance(outcome, QueryError) and outcome.kind in ("limit", "failed")
        if has_failed or worker.is_bloated():
            worker.stop()
        else:
            self._idle.append(worker)
        if isinstance(outcome, GraphsvcError):
            raise outcome
        return cast(R, outcome)

    def close(self) -> None:
        while self._idle:
            self._idle.pop().stop()

    def _worker(self) -> "_Worker":
        while True:
            try:
                worker = self._idle.pop()
            except IndexError:
                return _Worker(self._noun, self._memory)
            if worker.is_alive():
                return worker


class _Worker:
    """A worker process. Stopping or dropping this object ends it and removes its scratch files."""

    def __init__(self, noun: str, memory: int) -> None:
        self._noun, self._memory, self.is_new = noun, memory, True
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
        """Whether it holds so much memory that the next caller would have too little."""
        return self._memory_used() > self._memory / 2

    def run(self, seconds: float, function: object, arguments: object) -> object:
        deadline, self.is_new = time.monotonic() + seconds, False
        try:
            self._connection.send((seconds, function, arguments))
            while isinstance(outcome := self._received(deadline, seconds), logging.LogRecord):
                logging.getLogger(outcome.name).handle(outcome)
        except (EOFError, OSError):
            if self._process.wait() != -signal.SIGABRT:  # how Rust answers a refused allocation
                message = f"The {self._noun} crashed the engine. It may be nested too deeply."
                raise QueryError("failed", message) from None
            outcome = MemoryError()
        if isinstance(outcome, MemoryError):
            raise too_much_memory(self._noun, self._memory)
        return outcome

    def _received(self, deadline: float, seconds: float) -> object:
        while not self._answers.poll(_WATCH_INTERVAL):
            if self._memory_used() > self._memory:
                raise too_much_memory(self._noun, self._memory)
            if time.monotonic() > deadline:
                raise too_slow(self._noun, seconds)
        return self._connection.recv()

    def _memory_used(self) -> int:
        try:
            return int(self._gauge.memory_info().rss)
        except psutil.Error:
            return 0


def _kill(process: subprocess.Popen[bytes], scratch: Path) -> None:
    with process:
        process.kill()
    shutil.rmtree(scratch, ignore_errors=True)
