"""The snapshots of a data folder: which one is served, and how the next takes its place."""

import fcntl
import json
import logging
import secrets
import shutil
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path

from graphsvc.disk import sync
from graphsvc.errors import Damaged, DataFolderError
from graphsvc.snapshot.manifest import MANIFEST, Manifest
from graphsvc.snapshot.snapshot import Snapshot, lease

_CHECK_INTERVAL = 2.0  # seconds


class Snapshots:
    """Finds and publishes snapshots. `data` is a data folder, or a copy of a snapshot's folder."""

    def __init__(self, data: Path) -> None:
        self._data, self._root = data, data / "snapshots"
        self._lock = threading.Lock()
        self._open: Snapshot | None = None
        self._wanted: Path | None = None
        self._next_check = 0.0
        self.damage: DataFolderError | None = None  # why the newest snapshot cannot be served

    def current(self) -> Snapshot | None:
        """The newest undamaged snapshot. Cheap enough to call for every request."""
        with self._lock:
            while (wanted := self._named("CURRENT")) != self._wanted or (
                time.monotonic() > self._next_check or self._open is None
            ):
                self._wanted = wanted
                self._choose(wanted)
                self._next_check = time.monotonic() + _CHECK_INTERVAL
                if self._named("CURRENT") == wanted:  # else a writer has just replaced it
                    break
            if self.damage and self._open is None:
                raise self.damage
            return self._open

    def release(self) -> None:
        with self._lock:
            self._open = None

    def _choose(self, wanted: Path | None) -> None:
        """Open `wanted`, or else the newest undamaged snapshot. With none, keep the open one."""
        damage = None if wanted else Damaged(self._root, "CURRENT is missing")
        for folder in self._candidates(wanted):
            try:
                found = self._open if self._open and self._open.folder == folder else lease(folder)
                found.check()
            except Damaged as error:
                damage = damage or error
            else:
                self._open = found
                break
        if not wanted and self._open is None:
            damage = None
        if damage and not self.damage and self._named("CURRENT") == wanted:
            logging.getLogger(__name__).warning("%s", damage)
        self.damage = damage

    def _candidates(self, wanted: Path | None) -> Iterator[Path]:
        if wanted:
            yield wanted
        times = {}
        for manifest in self._root.glob(f"*/{MANIFEST}"):
            with suppress(OSError):
                times[manifest.parent] = manifest.stat().st_mtime_ns
        yield from sorted(times.keys() - {wanted}, key=lambda folder: -times[folder])

    def _named(self, pointer: str) -> Path | None:
        try:
            with open(f"{self._root}/{pointer}", "rb", buffering=0) as file:  # noqa: PTH123, for speed
                name = file.read(64).decode("ascii", "replace").strip()
            return _folder(self._root, name)
        except (FileNotFoundError, NotADirectoryError):
            return self._data if (self._data / MANIFEST).is_file() else None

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
        """Make a draft current. The open snapshot is kept as a fallback in case of damage."""
        parts = [draft / name for name in manifest.files]
        new = (part for part in parts if part.stat().st_nlink == 1)
        for path in (*new, *{part.parent for part in parts}):
            sync(path)
        (draft / MANIFEST).write_text(json.dumps(asdict(manifest)))
        sync(draft / MANIFEST)
        sync(draft)
        if self._open and self._open.folder:
            self._point("PREVIOUS", self._open.folder)
        self._point("CURRENT", draft)

    def _point(self, pointer: str, folder: Path) -> None:
        (self._root / "NEXT").write_text(folder.name)
        sync(self._root / "NEXT")
        (self._root / "NEXT").replace(self._root / pointer)
        sync(self._root)

    def sweep(self) -> None:
        """Remove every snapshot and draft that is not CURRENT, PREVIOUS or in use."""
        kept = self._named("CURRENT"), self._named("PREVIOUS")
        for folder in self._root.glob("*"):
            if folder.is_dir() and folder not in kept:
                try:
                    with (folder / MANIFEST).open() as held:
                        fcntl.flock(held, fcntl.LOCK_EX | fcntl.LOCK_NB)
                        (folder / MANIFEST).unlink()
                except BlockingIOError:
                    continue
                except FileNotFoundError:
                    pass
                shutil.rmtree(folder, ignore_errors=True)


@lru_cache(maxsize=8)
def _folder(root: Path, name: str) -> Path:
    return root / (name if name.isalnum() else "unreadable")
