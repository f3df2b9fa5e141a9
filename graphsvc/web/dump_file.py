"""A snapshot's dump, as a temporary file that can be read while it is still being written.

The same snapshot always gives the same bytes, so a download can be resumed after a restart.
"""

import gzip
import io
import os
import subprocess
import sys
import tempfile
import threading
import time
import weakref
import zlib
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import IO

from pyoxigraph import RdfFormat

from graphsvc.model.iris import short_id
from graphsvc.runs.copying.export import export
from graphsvc.settings import DEFAULT_BASE_URL
from graphsvc.store.snapshot.manifest import Manifest
from graphsvc.store.snapshot.snapshot import Snapshot, lease
from graphsvc.system.errors import DataFolderError
from graphsvc.system.processes import end_with_starter, python_command

_BLOCK = 262_144
_WAIT_FOR_MORE = 0.2  # seconds


class DumpFile:
    """A dump that a subprocess writes to an unnamed file, freed when this object is dropped."""

    def __init__(self, snapshot: Snapshot, data: Path) -> None:
        self.tag, self.started = dump_tag(snapshot), time.monotonic()
        self._file = tempfile.TemporaryFile(dir=data if os.access(data, os.W_OK) else None)  # noqa: SIM115
        folder = str(snapshot.folder.absolute()) if snapshot.folder else ""
        self._process = subprocess.Popen(
            python_command(write_dump, folder, self._file.fileno()),
            pass_fds=[self._file.fileno()],
            stdin=subprocess.PIPE,
        )
        self._ended = threading.Event()
        watching = self._process, self._ended, snapshot
        threading.Thread(target=_watch, args=watching, daemon=True).start()
        weakref.finalize(self, _end, self._process, self._file)

    def is_whole(self, patience: float = 0) -> bool:
        """Whether the dump ends within `patience` seconds. Raises DataFolderError if it failed."""
        has_ended = self._ended.wait(patience)
        if self.has_failed():
            raise DataFolderError("the dump could not be written; the disk may be full")
        return has_ended

    def has_failed(self) -> bool:
        return self._ended.is_set() and self._process.returncode != 0

    def size(self) -> int:
        return os.fstat(self._file.fileno()).st_size

    def read(self, start: int, length: int) -> bytes:
        return os.pread(self._file.fileno(), length, start)

    def follow(self) -> Iterator[bytes]:
        """Yield the whole dump in blocks, waiting for those that are not written yet."""
        position, is_whole = 0, False
        while (block := self.read(position, _BLOCK)) or not is_whole:
            if block:
                position += len(block)
                yield block
            else:
                is_whole = self.is_whole(_WAIT_FOR_MORE)


class Part(io.RawIOBase):
    """A byte range of a finished dump, as a file-like object."""

    def __init__(self, dump: DumpFile, start: int, end: int) -> None:
        self._dump, self._start, self._size, self._position = dump, start, end - start, 0

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._size)[whence]
        return self._position

    def read(self, size: int = -1) -> bytes:
        left = max(self._size - self._position, 0)
        block = self._dump.read(self._start + self._position, left if size < 0 else min(size, left))
        self._position += len(block)
        return block


def dump_tag(snapshot: Snapshot) -> str:
    """The dump's ETag, which changes whenever its bytes may."""
    manifest = snapshot.manifest
    return short_id(f"{manifest.edition} {manifest.published} {_writers()}")


def write_dump(folder: str, descriptor: int) -> None:
    """Write a snapshot as gzipped N-Triples to a file descriptor. Runs in its own process."""
    end_with_starter()
    os.nice(10)  # it has no time limit, so it can yield to those that have
    try:
        snapshot = lease(Path(folder)) if folder else Snapshot(Manifest(DEFAULT_BASE_URL))
        with os.fdopen(descriptor, "wb") as file, gzip.GzipFile("", "wb", 3, file, 0) as packed:
            buffered = io.BufferedWriter(packed, _BLOCK)
            export(snapshot, buffered, RdfFormat.N_TRIPLES)
            buffered.flush()
    except (OSError, DataFolderError) as error:
        sys.exit(f"The dump could not be written: {error}")


@cache
def _writers() -> list[str]:
    return [version("pyoxigraph"), zlib.ZLIB_RUNTIME_VERSION]


def _watch(process: subprocess.Popen[bytes], ended: threading.Event, _: Snapshot) -> None:
    """Set `ended` when the process exits. Holding the snapshot keeps it on disk until then."""
    process.wait()
    ended.set()


def _end(process: subprocess.Popen[bytes], file: IO[bytes]) -> None:
    with process, file:
        process.kill()
