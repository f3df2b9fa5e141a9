"""Maps records in batches, on the other cores once there are enough records to be worth it.

The helpers are plain subprocesses: `multiprocessing` would import the caller's main module again,
and its workers outlive a parent that is killed.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path

from graphsvc.archive.versions import Verdict
from graphsvc.errors import GraphsvcError
from graphsvc.mapping.mapper import Mapper
from graphsvc.sources.parsing import parse_clean

MAPPED_ALONE = 1000  # starting a helper costs as much as mapping this many records
_MOST_HELPERS = 4  # with more, the writer cannot keep up
_BATCH_RECORDS, _BATCH_BYTES = 200, 2_000_000

Outcome = tuple[bytes | None, Verdict]  # the item is pickled, which is how the spool keeps it
Receiver = Callable[[bytes | None, Verdict], None]


class Mappers:
    """Receivers are called in the order of submission, at the latest by `drain`."""

    def __init__(self, mapper: Mapper) -> None:
        self._mapper = mapper
        self._batch: list[tuple[bytes, Receiver]] = []
        self._bytes = self._submitted = 0
        self._cores = min(os.cpu_count() or 1, _MOST_HELPERS)
        self._processes: list[subprocess.Popen[bytes]] = []
        self._idle: list[Connection] = []
        self._busy: deque[tuple[Connection, list[Receiver]]] = deque()

    def submit(self, xml: bytes, receiver: Receiver) -> None:
        self._batch.append((xml, receiver))
        self._bytes += len(xml)
        self._submitted += 1
        if len(self._batch) >= _BATCH_RECORDS or self._bytes >= _BATCH_BYTES:
            self._dispatch()

    def drain(self) -> None:
        if self._batch:
            self._dispatch()
        while self._busy:
            _deliver(*self._collect())

    def close(self) -> None:
        for process in self._processes:
            process.kill()
            process.wait()

    def _dispatch(self) -> None:
        records = [xml for xml, _ in self._batch]
        receivers = [receiver for _, receiver in self._batch]
        self._batch, self._bytes = [], 0
        if self._submitted <= MAPPED_ALONE or self._cores == 1:
            _deliver(receivers, _map(self._mapper, records))
            return
        if not self._idle and len(self._processes) < self._cores:
            self._start_helper()
        # A helper gets its next batch before its last one is filed, so that it need not wait.
        finished = ([], []) if self._idle else self._collect()
        helper = self._idle.pop()
        helper.send(records)
        self._busy.append((helper, receivers))
        _deliver(*finished)

    def _collect(self) -> tuple[list[Receiver], list[Outcome]]:
        helper, receivers = self._busy.popleft()
        try:
            outcomes = helper.recv()
        except (EOFError, OSError):
            raise GraphsvcError("a mapping process ended early; run the command again") from None
        if isinstance(outcomes, GraphsvcError):
            raise outcomes
        self._idle.append(helper)
        return receivers, outcomes

    def _start_helper(self) -> None:
        ours, theirs = Pipe()
        start = (
            f"import sys; sys.path.append({str(Path(__file__).parents[2])!r});"
            f" from {__name__} import assist; assist({theirs.fileno()})"
        )
        with theirs:
            command = [sys.executable, "-P", "-c", start]
            self._processes.append(subprocess.Popen(command, pass_fds=[theirs.fileno()]))
        ours.send(self._mapper.files)
        self._idle.append(ours)


def _deliver(receivers: list[Receiver], outcomes: list[Outcome]) -> None:
    for receiver, outcome in zip(receivers, outcomes, strict=True):
        receiver(*outcome)


def _map(mapper: Mapper, records: list[bytes]) -> list[Outcome]:
    mapped = mapper.map_all([parse_clean(xml) for xml in records])
    return [(pickle.dumps(item) if item else None, verdict) for item, verdict in mapped]


def assist(descriptor: int) -> None:
    """A helper's whole life."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    writer = Connection(descriptor)
    with suppress(EOFError, OSError), few_collections():
        mapper = Mapper(writer.recv())
        while True:
            try:
                writer.send(_map(mapper, writer.recv()))
            except GraphsvcError as error:
                writer.send(error)


@contextmanager
def few_collections() -> Iterator[None]:
    """Mapping makes millions of small objects and no cycles, so searching is wasted."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000, 50, 50)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
