"""A worker process, seen from the process that has started it.

It is a plain subprocess: `multiprocessing` would import the caller's main module again, and its
workers outlive a parent that is killed.
"""

import logging
import pickle
import secrets
import select
import shutil
import signal
import subprocess
import tempfile
import time
import weakref
from contextlib import suppress
from math import inf
from multiprocessing import Pipe
from pathlib import Path

import psutil

from graphsvc.system.deadline import too_slow
from graphsvc.system.errors import QueryError
from graphsvc.system.processes import python_command
from graphsvc.system.workers import worker
from graphsvc.system.workers.limits import too_much_memory

_WATCH_INTERVAL = 20  # milliseconds


class WorkerProcess:
    """Stopping or dropping this object ends the process and removes its scratch files.

    `noun` is what error messages call its work. Without `memory`, it may use any amount.
    """

    def __init__(self, noun: str, memory: int = 0) -> None:
        self._noun, self._memory = noun, memory
        self._function: object = None
        self._seconds = self._deadline = inf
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

    @property
    def is_new(self) -> bool:
        return self._function is None

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def is_bloated(self) -> bool:
        """Whether it holds so much memory that the next caller would have too little."""
        return self._memory_used() > self._memory / 2

    def start(self, function: object, arguments: object, seconds: float = inf) -> None:
        """Have it call a function. That may be large, so it is not sent twice in a row."""
        self._seconds, self._deadline = seconds, time.monotonic() + seconds
        new = None if function is self._function else function
        # The arguments are unpickled last, as that can fail, and the function must have come.
        with suppress(OSError):  # `outcome` reports it
            self._connection.send((seconds, new, pickle.dumps(arguments)))
        self._function = function

    def outcome(self) -> object:
        """Wait for the function's result, or for its GraphsvcError. Raises if a limit is passed."""
        try:
            while isinstance(outcome := self._received(), logging.LogRecord):
                logging.getLogger(outcome.name).handle(outcome)
        except (EOFError, OSError):
            if self._process.wait() != -signal.SIGABRT:  # how Rust answers a refused allocation
                message = f"The {self._noun} crashed the engine. It may be nested too deeply."
                raise QueryError("failed", message) from None
            outcome = MemoryError()
        if isinstance(outcome, MemoryError):
            raise too_much_memory(self._noun, self._memory)
        return outcome

    def _received(self) -> object:
        while not self._answers.poll(_WATCH_INTERVAL):
            if self._memory and self._memory_used() > self._memory:
                raise too_much_memory(self._noun, self._memory)
            if time.monotonic() > self._deadline:
                raise too_slow(self._noun, self._seconds)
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
