"""Runs work in batches, in helper processes once there is enough of it.

The helpers are plain subprocesses: `multiprocessing` would import the caller's main module again,
and its workers outlive a parent that is killed.
"""

import ctypes
import gc
import os
import signal
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any, Generic, TypeVar

from graphsvc.errors import GraphsvcError
from graphsvc.processes import python_command

DONE_ALONE = 5_000_000  # bytes; starting a helper costs as much as working through these
_MOST_HELPERS = 4  # with more, the writer cannot keep up
_BATCH_BYTES = 500_000

A = TypeVar("A")
R = TypeVar("R")
Work = Callable[[list[Any]], list[Any]]
Delivery = Callable[[list[Any]], None]


class Helpers:
    def __init__(self) -> None:
        self._cores = usable_cores()
        self._bytes = 0
        self._idle: list[_Helper] = []
        self._busy: deque[tuple[_Helper, Delivery]] = deque()
        self._started: list[_Helper] = []

    def __enter__(self) -> "Helpers":
        return self

    def __exit__(self, *failure: object) -> None:
        self.abandon()

    def dispatch(self, work: Work, batch: list[Any], size: int, deliver: Delivery) -> None:
        self._bytes += size
        if self._bytes <= DONE_ALONE or self._cores == 1:
            deliver(work(batch))
            return
        # With one helper to spare, no core is idle while a helper waits for the writer.
        if not self._idle and len(self._started) < min(self._cores + 1, _MOST_HELPERS):
            self._started.append(_Helper())
            self._idle.append(self._started[-1])
        # A helper gets its next batch before its results are delivered, so that it need not wait.
        finished = None if self._idle else self._collect()
        self._busy.append((self._idle.pop(), deliver))
        self._busy[-1][0].send(work, batch)
        if finished:
            finished()

    def drain(self) -> None:
        while self._busy:
            self._collect()()

    def abandon(self) -> None:
        """Stop the processes and discard their unfinished work. Further work starts new ones."""
        while self._started:
            self._started.pop().stop()
        self._idle.clear()
        self._busy.clear()
        self._bytes = 0

    def _collect(self) -> Callable[[], None]:
        helper, deliver = self._busy.popleft()
        results = helper.receive()
        self._idle.append(helper)
        return lambda: deliver(results)


class BatchRunner(Generic[A, R]):
    """Batches the arguments for one function, which must be picklable, and runs it on `Helpers`.

    Receivers are called in the order of submission, at the latest by `drain`.
    """

    def __init__(self, helpers: Helpers, work: Callable[[list[A]], list[R]]) -> None:
        self._helpers, self._work = helpers, work
        self._batch: list[A] = []
        self._receivers: list[Callable[[R], None]] = []
        self._bytes = 0

    def submit(self, argument: A, size: int, receiver: Callable[[R], None]) -> None:
        self._batch.append(argument)
        self._receivers.append(receiver)
        self._bytes += size
        if self._bytes >= _BATCH_BYTES:
            self._dispatch()

    def drain(self) -> None:
        if self._batch:
            self._dispatch()
        self._helpers.drain()

    def _dispatch(self) -> None:
        batch, receivers, size = self._batch, self._receivers, self._bytes
        self._batch, self._receivers, self._bytes = [], [], 0

        def deliver(results: list[R]) -> None:
            for receiver, result in zip(receivers, results, strict=True):
                receiver(result)

        self._helpers.dispatch(self._work, batch, size, deliver)


class _Helper:
    def __init__(self) -> None:
        self._connection, theirs = Pipe()
        self._work: Work | None = None
        with theirs:
            command = python_command(assist, theirs.fileno())
            self._process = subprocess.Popen(command, pass_fds=[theirs.fileno()])

    def send(self, work: Work, batch: list[Any]) -> None:
        with suppress(OSError):  # `receive` reports it
            self._connection.send((None if work is self._work else work, batch))
        self._work = work

    def receive(self) -> list[Any]:
        try:
            results: list[Any] | GraphsvcError = self._connection.recv()
        except (EOFError, OSError):
            raise GraphsvcError("a helper process ended early; run the command again") from None
        if isinstance(results, GraphsvcError):
            raise results
        return results

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()


def assist(descriptor: int) -> None:
    """The main loop of a helper process: receive a batch, run it, and send back the results."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    writer, work = Connection(descriptor), list
    with suppress(EOFError, OSError), infrequent_gc():
        while True:
            other_work, batch = writer.recv()
            work = other_work or work
            try:
                writer.send(work(batch))
            except GraphsvcError as error:
                writer.send(error)


def usable_cores() -> int:
    """The number of cores this process may use, which a container or `taskset` can limit."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def batches(things: Iterable[A], size: int) -> Iterator[list[A]]:
    rest = iter(things)
    while batch := list(islice(rest, size)):
        yield batch


@contextmanager
def infrequent_gc() -> Iterator[None]:
    """Collect garbage rarely: a run makes millions of small objects but few reference cycles."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000, 50, 50)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def return_freed_memory() -> None:
    """The GNU C library keeps what a thread has freed, where other threads cannot use it."""
    with suppress(AttributeError):
        ctypes.CDLL(None).malloc_trim(0)
