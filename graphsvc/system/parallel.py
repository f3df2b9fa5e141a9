"""Runs work in batches, in worker processes, here called helpers, once there is enough of it."""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import Any, Generic, TypeVar, cast

from graphsvc.system.errors import GraphsvcError, QueryError
from graphsvc.system.workers.process import WorkerProcess

DONE_ALONE = 5_000_000  # bytes; starting a helper costs as much as working through these
_MOST_HELPERS = 4  # with more, the writer cannot keep up
_BATCH_BYTES = 500_000

A = TypeVar("A")
R = TypeVar("R")
Work = Callable[[object, list[Any]], list[Any]]  # as a worker calls it, with its workspace
Delivery = Callable[[list[Any]], None]


class Helpers:
    def __init__(self) -> None:
        self._cores = usable_cores()
        self._bytes = 0
        self._idle: list[WorkerProcess] = []
        self._busy: deque[tuple[WorkerProcess, Delivery]] = deque()
        self._started: list[WorkerProcess] = []

    def __enter__(self) -> "Helpers":
        return self

    def __exit__(self, *failure: object) -> None:
        self.abandon()

    def dispatch(self, work: Work, batch: list[Any], size: int, deliver: Delivery) -> None:
        self._bytes += size
        if self._bytes <= DONE_ALONE or self._cores == 1:
            deliver(work(None, batch))
            return
        # With one helper to spare, no core is idle while a helper waits for the writer.
        if not self._idle and len(self._started) < min(self._cores + 1, _MOST_HELPERS):
            self._started.append(WorkerProcess("run"))
            self._idle.append(self._started[-1])
        # A helper gets its next batch before its results are delivered, so that it need not wait.
        finished = None if self._idle else self._collect()
        self._busy.append((self._idle.pop(), deliver))
        self._busy[-1][0].start(work, (batch,))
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
        try:
            results = helper.outcome()
        except QueryError:
            raise GraphsvcError("a helper process ended early; run the command again") from None
        if isinstance(results, GraphsvcError):
            raise results
        self._idle.append(helper)
        return lambda: deliver(cast("list[Any]", results))


class BatchRunner(Generic[A, R]):
    """Batches the arguments for one function, which must be picklable, and runs it on `Helpers`.

    Receivers are called in the order of submission, at the latest by `drain`.
    """

    def __init__(self, helpers: Helpers, work: Callable[[list[A]], list[R]]) -> None:
        self._helpers, self._work = helpers, partial(_without_workspace, work)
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


def _without_workspace(work: Callable[[list[A]], list[R]], _: object, batch: list[A]) -> list[R]:
    return work(batch)


def usable_cores() -> int:
    """The number of cores this process may use, which a container or `taskset` can limit."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def batches(things: Iterable[A], size: int) -> Iterator[list[A]]:
    rest = iter(things)
    while batch := list(islice(rest, size)):
        yield batch
