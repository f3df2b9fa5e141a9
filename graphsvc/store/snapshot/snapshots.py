"""The snapshots of a data folder: which one is served, and how the next takes its place."""

import fcntl
import json
import logging
import secrets
import shutil
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, replace
from functools import lru_cache
from pathlib import Path

from graphsvc.archive.database import FILE_NAME as ARCHIVE
from graphsvc.store.snapshot.manifest import MANIFEST, Manifest
from graphsvc.store.snapshot.snapshot import CATALOG, Snapshot, lease
from graphsvc.system import clock
from graphsvc.system.disk import lock_on, replace_text, sync
from graphsvc.system.errors import Damaged, DataFolderError

PUSHES = "pushes"  # the folder with clones of the graphs that other stores were sent
_CHECK_INTERVAL = 2.0  # seconds
_BARRED = "BARRED"  # a file in a snapshot that holds something that has since been withdrawn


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

    def sound(self) -> Snapshot | None:
        """The same, but None if every snapshot is damaged."""
        with suppress(Damaged):
            return self.current()
        return None

    def has_any(self) -> bool:
        """Whether there is a snapshot at all, sound or damaged."""
        return any(self._root.glob(f"*/{MANIFEST}"))

    def settled_time(self) -> str:
        """The time now. Any snapshot that `current` does not give next is released no earlier."""
        now = clock.stamp()
        with suppress(OSError), lock_on(self._root, fcntl.LOCK_SH):
            pass
        return now

    def release(self) -> None:
        with self._lock:
            self._open = None

    def _choose(self, wanted: Path | None) -> None:
        """Open `wanted`, or else the newest undamaged snapshot. With none, keep the open one.

        A snapshot that is barred never stands in for another.
        """
        damage = None if wanted else Damaged(self._root, "CURRENT is missing")
        has_graph = wanted or self._open or self.damage or any(self._root.glob(f"*/{_BARRED}"))
        if self._open and self._open.folder != wanted and _is_barred(self._open.folder):
            self._open = None
        for folder in self._candidates(wanted):
            try:
                found = self._open if self._open and self._open.folder == folder else lease(folder)
                found.check()
            except Damaged as error:
                damage = damage or error
            else:
                self._open = found
                break
        if not has_graph and self._open is None:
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
        others = (folder for folder in times.keys() - {wanted} if not _is_barred(folder))
        yield from sorted(others, key=lambda folder: -times[folder])

    def _named(self, pointer: str) -> Path | None:
        try:
            with open(f"{self._root}/{pointer}", "rb", buffering=0) as file:  # noqa: PTH123, for speed
                name = file.read(64).decode("ascii", "replace").strip()
            return _folder(self._root, name)
        except (FileNotFoundError, NotADirectoryError):
            return self._data if (self._data / MANIFEST).is_file() else None

    @contextmanager
    def draft(self, for_a_patch: bool = False) -> Iterator[Path]:
        """A folder for the next snapshot, removed again unless it is published.

        For a patch it gets the catalog of the previous snapshot, if nobody is using that. Bringing
        that catalog up to date writes far less than copying the current one.
        """
        self._root.mkdir(exist_ok=True)
        self.sweep()
        folder = self._root / secrets.token_hex(6)
        try:
            with ExitStack() as in_use:
                with lock_on(self._root):
                    folder.mkdir()
                    in_use.enter_context(lock_on(folder))
                    if for_a_patch:
                        self._hand_on_catalog(folder)
                yield folder
        finally:
            self.sweep()

    def _hand_on_catalog(self, draft: Path) -> None:
        previous = self._named("PREVIOUS")
        if not previous or previous.parent != self._root or previous == self._named("CURRENT"):
            return
        with suppress(OSError):
            if (previous / CATALOG).stat().st_nlink == 1 and _retire(previous):
                (self._root / "PREVIOUS").unlink()
                (previous / CATALOG).rename(draft / CATALOG)

    def publish(self, draft: Path, manifest: Manifest) -> None:
        """Make a draft current. The open snapshot is kept as a fallback.

        If that is barred, only a writer keeps it, for the sake of its catalog.
        """
        parts = [draft / name for name in manifest.files]
        new = (part for part in parts if part.stat().st_nlink == 1)
        for path in (*new, *{part.parent for part in parts}):
            sync(path)
        self._bar_those_without(manifest.withdrawals)
        last = self._open or Snapshot(Manifest(""))
        with lock_on(self._root):
            released = manifest.released or max(clock.stamp(), last.manifest.released)
            (draft / MANIFEST).write_text(json.dumps(asdict(replace(manifest, released=released))))
            sync(draft / MANIFEST)
            sync(draft)
            is_writer = (self._data / ARCHIVE).exists()
            if last.folder and (is_writer or not _is_barred(last.folder)):
                replace_text(self._root / "PREVIOUS", last.folder.name)
            else:
                (self._root / "PREVIOUS").unlink(missing_ok=True)
            replace_text(self._root / "CURRENT", draft.name)

    def _bar_those_without(self, withdrawals: list[int]) -> None:
        for path in self._root.glob(f"*/{MANIFEST}") if withdrawals else ():
            with suppress(OSError, ValueError, TypeError, AttributeError, DataFolderError):
                if set(withdrawals) <= set(Manifest.read(path.parent).withdrawals):
                    continue
            with suppress(FileNotFoundError):
                replace_text(path.parent / _BARRED, "")

    def sweep(self) -> None:
        """Remove every snapshot and draft that is not CURRENT, PREVIOUS or in use."""
        if not self._root.is_dir():
            return
        with lock_on(self._root):
            kept = self._named("CURRENT"), self._named("PREVIOUS")
            folders = (path for path in self._root.glob("*") if path.is_dir())
            unused = [folder for folder in folders if folder not in kept and _retire(folder)]
        for folder in unused:
            shutil.rmtree(folder, ignore_errors=True)

    def erase_earlier(self) -> None:
        """Remove all but the current snapshot, in use or not, and the clones for other stores.

        A reader takes up the current one at its next request, and the next push starts afresh.
        """
        (self._root / "PREVIOUS").unlink(missing_ok=True)
        for folder in self._root.glob("*"):
            if folder.is_dir() and folder != self._named("CURRENT"):
                shutil.rmtree(folder)
        for lock in self._data.glob(f"{PUSHES}/*/*.lock"):
            with lock_on(lock):
                for clone in filter(Path.is_dir, lock.parent.iterdir()):
                    shutil.rmtree(clone)


def _is_barred(folder: Path | None) -> bool:
    """Whether a snapshot must not stand in for another. One that was removed may have been so."""
    return bool(folder and ((folder / _BARRED).exists() or not folder.exists()))


def _retire(folder: Path) -> bool:
    """Make a snapshot or a draft unusable, unless someone holds it. Returns whether it did."""
    at_once = fcntl.LOCK_EX | fcntl.LOCK_NB
    try:
        with lock_on(folder, at_once), lock_on(folder / MANIFEST, at_once):
            (folder / MANIFEST).unlink()
    except BlockingIOError:
        return False
    except FileNotFoundError:
        pass
    return True


@lru_cache(maxsize=8)
def _folder(root: Path, name: str) -> Path:
    return root / (name if name.isalnum() else "unreadable")
