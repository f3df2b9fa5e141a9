"""Published snapshots: immutable folders, of which a small file names the current one."""

import fcntl
import json
import os
import secrets
import shutil
import sqlite3
import threading
import weakref
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from pyoxigraph import NamedNode, Store
from tantivy import Index

from graphsvc.errors import DataFolderError
from graphsvc.graph import catalog
from graphsvc.graph.view import View
from graphsvc.search import index

STORE = "graph"
_LONGEST_SUCCESSION = 100
_MANIFEST = "manifest.json"


@dataclass(frozen=True)
class Manifest:
    base_url: str
    recipe: str = ""  # a digest of everything besides the archive that the triples depend on
    run: tuple[int, str] = (0, "")  # the last run whose changes are included
    published: str = ""
    history_from: str = ""  # since when every change to a resource map is known
    triples: int = 0
    counts: dict[str, int] = field(default_factory=dict)
    patches: int = 0  # since the store was last compacted
    placements: dict[str, str] = field(default_factory=dict)  # a digest for each repository
    partners: dict[str, str] = field(default_factory=dict)  # a digest for each Admin file
    decisions: list[int] = field(default_factory=list)
    repec_series: dict[str, dict[str, str]] = field(default_factory=dict)  # partners' templates
    usage_mark: str = ""
    usage: dict[str, int] = field(default_factory=dict)


class Snapshot:
    """The folder is not removed while this object lives. Without a folder, the graph is empty."""

    def __init__(self, manifest: Manifest, folder: Path | None = None) -> None:
        self.manifest = manifest
        self.folder = folder

    @cached_property
    def store(self) -> Store:
        try:
            return Store.read_only(str(self.folder / STORE)) if self.folder else Store()
        except (OSError, RuntimeError) as error:
            raise _damaged(self.folder, error) from error

    @cached_property
    def search_index(self) -> Index | None:
        try:
            return index.open_index(self.folder / index.FOLDER) if self.folder else None
        except ValueError as error:
            raise _damaged(self.folder, error) from error

    def view(self) -> View:
        """A new one each time, as a view keeps all that it has read."""
        return View(self.store, self.manifest.base_url)

    def find(self, path: str) -> str | None:
        """The path itself or its successor; empty if it is gone, and None if it never was."""
        for step in range(_LONGEST_SUCCESSION):
            rows = self.rows("SELECT live, successor FROM nodes WHERE path = ?", path)
            if not rows:
                return "" if step else None
            if rows[0][0] or not rows[0][1]:
                return path if rows[0][0] else ""
            path = rows[0][1]
        return ""

    def record(self, item: str) -> bytes | None:
        """The XML that an item was made from."""
        rows = self.rows("SELECT record FROM sources WHERE key = ?", item)
        return zlib.decompress(rows[0][0]) if rows else None

    def items_with(self, files: Iterable[str]) -> list[tuple[str, str]]:
        """The repository and the identifier of each."""
        view = self.view()
        items = (item for url in files for item in view.sources(NamedNode(url), "ore:aggregates"))
        query = (
            "SELECT repository, identifier FROM json_each(?) JOIN sources ON sources.key = value"
        )
        return self.rows(query, json.dumps(list(map(view.id, items))))

    def modified(self, item: str) -> str:
        """When its resource map last changed."""
        return str(self.rows("SELECT modified FROM maps WHERE item = ?", item)[0][0])

    def rows(self, query: str, *values: object) -> list[Any]:
        if self.folder is None:
            return []
        with self.catalog() as db:
            return db.execute(query, values).fetchall()

    @contextmanager
    def catalog(self) -> Iterator[sqlite3.Connection]:
        assert self.folder is not None
        address = (self.folder / catalog.FILE_NAME).absolute().as_uri() + "?immutable=1"
        try:
            with closing(sqlite3.connect(address, uri=True)) as db:
                yield db
        except sqlite3.DatabaseError as error:
            raise _damaged(self.folder, error) from error


class Snapshots:
    def __init__(self, data: Path) -> None:
        self._root = data / "snapshots"
        self._lock = threading.Lock()
        self._open: Snapshot | None = None

    def current(self) -> Snapshot | None:
        """Cheap enough to call for every request."""
        with self._lock:
            while (folder := self._current_folder()) is not None:
                if self._open and self._open.folder == folder:
                    return self._open
                try:
                    self._open = _lease(folder)
                except (OSError, ValueError, TypeError) as error:
                    if self._current_folder() == folder:  # else a writer has just replaced it
                        raise _damaged(folder, error) from error
            return None

    def release(self) -> None:
        self._open = None

    def _current_folder(self) -> Path | None:
        try:
            return self._root / (self._root / "CURRENT").read_text(errors="replace").strip()
        except (FileNotFoundError, NotADirectoryError):
            return None

    @contextmanager
    def draft(self) -> Iterator[Path]:
        """A folder for the next snapshot, removed again unless it is published. For the writer."""
        self._root.mkdir(exist_ok=True)
        self.sweep()
        folder = self._root / secrets.token_hex(6)
        folder.mkdir()
        try:
            yield folder
        finally:
            self.sweep()

    def publish(self, draft: Path, manifest: Manifest) -> None:
        (draft / _MANIFEST).write_text(json.dumps(asdict(manifest)))
        pointer = self._root / "NEXT"
        pointer.write_text(draft.name)
        for path in (draft / catalog.FILE_NAME, draft / _MANIFEST, draft, pointer):
            _sync(path)
        pointer.replace(self._root / "CURRENT")
        _sync(self._root)

    def sweep(self) -> None:
        """Remove every snapshot and draft that is neither current nor in use."""
        current = self._current_folder()
        for folder in self._root.glob("*"):
            if folder.is_dir() and folder != current:
                with suppress(BlockingIOError), (folder / _MANIFEST).open("a") as lease:
                    fcntl.flock(lease, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    shutil.rmtree(folder, ignore_errors=True)


def _lease(folder: Path) -> Snapshot:
    lease: IO[str] = (folder / _MANIFEST).open()
    try:
        fcntl.flock(lease, fcntl.LOCK_SH)
        fields = json.loads((folder / _MANIFEST).read_text())  # fails if it was swept meanwhile
        snapshot = Snapshot(Manifest(**fields), folder)
    except BaseException:
        lease.close()
        raise
    weakref.finalize(snapshot, lease.close)
    return snapshot


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _damaged(folder: Path | None, error: Exception) -> DataFolderError:
    return DataFolderError(f"the snapshot {folder} cannot be read ({error}); run graphsvc rebuild")
