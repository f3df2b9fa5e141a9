"""Two ways of getting descriptions into a store and its tables: in bulk, or as differences."""

import os
import sys
import threading
from collections import deque
from collections.abc import Collection, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import IO

from pyoxigraph import Quad, RdfFormat, Store

from graphsvc.model.statements import Node, Statement
from graphsvc.model.terms import terms_of
from graphsvc.model.turtle import for_loading
from graphsvc.store.tables.writing import TablesDraft
from graphsvc.system.memory import return_freed_memory
from graphsvc.system.parallel import batches

_BATCHES_AHEAD = 10
_MORE_THAN_A_PIPE_HOLDS = 200_000


class Loader:
    """Collects nodes and hands them on in batches, so that memory stays flat."""

    batch: int  # nodes

    def __init__(self, path: Path, tables: TablesDraft, base_url: str) -> None:
        self.store, self._tables = Store(path), tables
        self.growth = 0  # in triples
        self.revised: set[str] = set()  # the subjects that `replace` has changed
        self._base_url = base_url
        self._waiting: dict[str, Collection[Statement]] = {}

    def put(self, nodes: Iterable[Node]) -> None:
        """Set each node's statements, replacing any that it had."""
        for batch in batches(nodes, self.batch):
            self._waiting.update(batch)
            if len(self._waiting) >= self.batch:
                self._flush()

    def replace(self, present: set[Quad], wanted: set[Quad]) -> None:
        """Replace the triples `present` in the store with `wanted`, writing only the difference."""
        self._change_store(*self._note_difference(present, wanted))

    def finish(self) -> None:
        """Load what is pending, and wait until it is in the store."""
        self._flush()

    def save(self, compact: bool) -> None:
        self.store.flush()
        if compact:
            self.store.optimize()

    def release(self) -> None:
        del self.store  # which is how a store is closed

    def _note_difference(
        self, present: set[Quad], wanted: set[Quad]
    ) -> tuple[set[Quad], set[Quad]]:
        """Which triples are gone and which are new. The tables take them in, but not the store."""
        gone, new = present - wanted, wanted - present
        self._tables.replace(gone, new)
        self.growth += len(wanted) - len(present)
        self.revised.update(str(quad.subject)[1:-1] for quad in gone | new)
        return gone, new

    def _change_store(self, gone: set[Quad], new: set[Quad]) -> None:
        for quad in gone:
            self.store.remove(quad)
        self.store.extend(new)

    def _flush(self) -> None:
        if self._waiting:
            self._load(self._waiting.items())
        self._waiting = {}

    def _load(self, nodes: Collection[Node]) -> None:
        raise NotImplementedError


class BulkLoader(Loader):
    """Loads an empty store. Oxigraph reads from a pipe, on another core, while more is written.

    Everything goes through one bulk load. After each further load, RocksDB would merge its files
    again, which takes as long as the loading itself.
    """

    batch = 15_000

    def __init__(self, path: Path, tables: TablesDraft, base_url: str) -> None:
        super().__init__(path, tables, base_url)
        self._reader, self._writer = ThreadPoolExecutor(1), ThreadPoolExecutor(1)
        self._writes: deque[Future[int]] = deque()
        self._loading: tuple[IO[bytes], Future[None]] | None = None

    def finish(self) -> None:
        super().finish()
        self._end_load()

    def release(self) -> None:
        for write in self._writes:
            write.cancel()
        if self._loading:  # cause a syntax error, so that Oxigraph abandons the load
            self._writer.submit(self._loading[0].write, b"!")
        with suppress(OSError, RuntimeError, SyntaxError):
            self._end_load()
        super().release()

    def _load(self, nodes: Collection[Node]) -> None:
        return_freed_memory()  # for Oxigraph's threads
        self._tables.add(nodes)
        self.growth += sum(len(statements) for _, statements in nodes)
        turtle = for_loading(nodes, self._base_url)
        if self._loading is None:
            theirs, ours = os.pipe()
            # Oxigraph buffers a million triples per core that it sees at the start. One buffer
            # keeps up with the writer, so pin its thread to one core until it has begun to read.
            thread = self._reader.submit(threading.get_native_id).result()
            _limit_cores(thread, 1)
            self._loading = os.fdopen(ours, "wb"), self._reader.submit(self._read, theirs)
            self._writer.submit(self._loading[0].write, b" " * _MORE_THAN_A_PIPE_HOLDS)
            self._writer.submit(_limit_cores, thread, None)
        self._writes.append(self._writer.submit(self._loading[0].write, turtle.encode()))
        if len(self._writes) > _BATCHES_AHEAD and self._writes.popleft().exception():
            self._end_load()

    def _read(self, pipe: int) -> None:
        try:  # lenient, as the mapping has checked every IRI and language tag
            self.store.bulk_load(path=f"/dev/fd/{pipe}", format=RdfFormat.TURTLE, lenient=True)
        finally:
            os.close(pipe)

    def _end_load(self) -> None:
        """Close the pipe and wait. Raises the load's error, which is what makes a write fail."""
        if self._loading:
            (pipe, load), self._loading = self._loading, None
            self._writes.clear()
            self._writer.submit(pipe.close)
            load.result()


def _limit_cores(thread: int, count: int | None) -> None:
    if sys.platform == "linux":
        with suppress(OSError):
            os.sched_setaffinity(thread, sorted(os.sched_getaffinity(0))[:count])


class PatchLoader(Loader):
    """Writes only what differs. Oxigraph takes in a batch on another core as the next is made."""

    batch = 3000

    def __init__(self, path: Path, tables: TablesDraft, base_url: str) -> None:
        super().__init__(path, tables, base_url)
        self._writer = ThreadPoolExecutor(1)
        self._last_write: Future[None] | None = None

    def finish(self) -> None:
        super().finish()
        self._wait()

    def release(self) -> None:
        self._writer.shutdown()
        super().release()

    def _load(self, nodes: Collection[Node]) -> None:
        terms = terms_of(self._base_url)
        wanted = {Quad(*triple) for triple in terms.triples(nodes)}
        self._wait()
        about = (self.store.quads_for_pattern(terms.node(node), None, None) for node, _ in nodes)
        present = {quad for quads in about for quad in quads}
        difference = self._note_difference(present, wanted)
        self._last_write = self._writer.submit(self._change_store, *difference)

    def _wait(self) -> None:
        """Wait until the store has the last batch. Raises that write's error."""
        if self._last_write:
            self._last_write.result()
