"""Rebuilds an earlier release's graph: at once for a command, in the background for a server."""

import logging
import os
import pickle
import subprocess
import sys
import threading
import weakref
from dataclasses import replace

from graphsvc.archive import database
from graphsvc.errors import DataFolderError, GraphsvcError
from graphsvc.pipeline.publication import REVISION
from graphsvc.pipeline.publishing import publish
from graphsvc.pipeline.writer import open_writer
from graphsvc.processes import end_with_starter, python_command
from graphsvc.progress import no_progress
from graphsvc.settings import Settings
from graphsvc.snapshot.manifest import OLDEST_FORMAT
from graphsvc.snapshot.snapshot import Snapshot
from graphsvc.snapshot.snapshots import Snapshots

_log = logging.getLogger(__name__)


class Upgrade:
    def __init__(self, settings: Settings, snapshots: Snapshots) -> None:
        self._settings, self._snapshots = replace(settings, base_url=None), snapshots
        self._stop: weakref.finalize[..., Upgrade] | None = None

    def readable(self, may_wait: bool = True) -> Snapshot | None:
        """The current snapshot, rebuilt if outdated. On a replica, an outdated one stays in use."""
        data = self._settings.data
        database.refuse_newer(data)
        snapshot = self._snapshots.current()
        if not snapshot:
            return None
        is_usable = snapshot.manifest.format >= OLDEST_FORMAT
        if is_usable and (snapshot.manifest.revision >= REVISION or self._stop):
            return snapshot
        if not database.exists(data):
            if not is_usable:
                raise DataFolderError(
                    f"{snapshot.folder} is from an earlier release; copy a new one"
                )
        elif is_usable and not may_wait:
            self._start()
        else:
            try:
                _rebuild(self._settings)
            except DataFolderError:
                if not is_usable:
                    raise
        return self._snapshots.current()

    def close(self) -> None:
        """Stop a background rebuild. An unfinished one starts over the next time."""
        if self._stop:
            self._stop()
        self._stop = None

    def _start(self) -> None:
        """Start the rebuild in a subprocess, to keep its work and memory out of the server."""
        process = subprocess.Popen(python_command(in_the_background), stdin=subprocess.PIPE)
        assert process.stdin is not None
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
        _log.warning("The earlier release's graph is served until the next run: %s", error)
    else:
        _log.warning("The graph for this release is ready.")


def _rebuild(settings: Settings) -> None:
    with open_writer(settings, no_progress) as writer:
        _log.warning("Making the graph again for this release.")
        publish(writer)
