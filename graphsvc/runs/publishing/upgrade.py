"""Publishes again where the graph is an earlier release's, is lost, or is a restored backup's.

A command does that at once, and a server in the background.
"""

import logging
import os
import pickle
import subprocess
import sys
import threading
import time
import weakref
from contextlib import suppress
from dataclasses import replace

from graphsvc.archive import backups, database
from graphsvc.runs.publishing.publish import publish
from graphsvc.runs.writer import open_writer
from graphsvc.settings import Settings
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.store.snapshot.snapshots import Snapshots
from graphsvc.system.errors import DataFolderError, GraphsvcError
from graphsvc.system.processes import end_with_starter, python_command
from graphsvc.system.progress import no_progress

_SECONDS_BEFORE_A_RETRY = 60
_log = logging.getLogger(__name__)


class Upgrade:
    def __init__(self, settings: Settings, snapshots: Snapshots) -> None:
        self._settings, self._snapshots = replace(settings, base_url=None), snapshots
        self._stop: weakref.finalize[..., Upgrade] | None = None
        self._process: subprocess.Popen[bytes] | None = None
        self._lock, self._not_before = threading.Lock(), 0.0

    def readable(self, may_wait: bool = True) -> Snapshot | None:
        """The current snapshot, rebuilt if outdated. On a replica, an outdated one stays in use."""
        data = self._settings.data
        database.refuse_newer(data)
        snapshot = self._snapshots.current()
        if not snapshot:
            return None
        if snapshot.is_current or self._stop or not database.exists(data):
            return snapshot
        if may_wait:
            with suppress(DataFolderError):  # as when a run is at work; SPARQL can still be asked
                _rebuild(self._settings)
        else:
            self._start()
        return self._snapshots.current()

    def is_lost(self) -> bool:
        """Whether this folder has had a graph, of which no snapshot is left."""
        data = self._settings.data
        if self._snapshots.has_any():
            return False
        if not database.exists(data):
            return (data / database.LOCK).exists()  # a replica, which `replicate` has written to
        with database.reading(data) as archive:
            return archive.minted.has_any()

    def is_restored(self) -> bool:
        """Whether this is a backup that has not yet published as a data folder of its own."""
        return bool(backups.time_taken(self._settings.data))

    def prepare_to_serve(self) -> None:
        """Start any rebuild that is needed. A restored backup takes only a patch, done at once."""
        snapshot = self.readable(may_wait=False)
        if self.is_lost():
            self.recover()
        elif self.is_restored() and snapshot and snapshot.is_current:
            try:
                _rebuild(self._settings)
            except DataFolderError as error:
                _log.warning("Mirrors and portals must wait until this backup publishes: %s", error)

    def recover(self) -> None:
        """Publish in the background, unless that is under way or has just been tried."""
        with self._lock:
            is_idle = not self._process or self._process.returncode is not None
            if (
                is_idle
                and time.monotonic() > self._not_before
                and database.exists(self._settings.data)
            ):
                self._not_before = time.monotonic() + _SECONDS_BEFORE_A_RETRY
                self._start()

    def close(self) -> None:
        """Stop a background rebuild. An unfinished one starts over the next time."""
        if self._stop:
            self._stop()
        self._stop = None

    def _start(self) -> None:
        """Start the rebuild in a subprocess, to keep its work and memory out of the server."""
        process = subprocess.Popen(python_command(in_the_background), stdin=subprocess.PIPE)
        assert process.stdin is not None
        self._process = process
        pickle.dump(self._settings, process.stdin)
        process.stdin.flush()
        threading.Thread(target=process.wait, daemon=True).start()
        self._stop = weakref.finalize(self, _end, process, os.getpid())


def _end(process: subprocess.Popen[bytes], starter: int) -> None:
    if os.getpid() == starter:  # and not a server's worker that was forked from it
        with process:
            process.kill()


def in_the_background() -> None:
    settings = pickle.load(sys.stdin.buffer)
    end_with_starter()
    os.nice(10)  # nobody is waiting for it
    try:
        _rebuild(settings)
    except GraphsvcError as error:
        _log.warning("The graph is not made again until the next run: %s", error)
    else:
        _log.warning("The graph is ready.")


def _rebuild(settings: Settings) -> None:
    with open_writer(settings, no_progress) as writer:
        _log.warning("Making the graph again.")
        publish(writer)
