"""Decides which jobs are due, and runs them in a loop for `serve --schedule`."""

import logging
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import timedelta
from functools import partial

from graphsvc.archive import database
from graphsvc.archive.harvests import HarvestState
from graphsvc.archive.sources import NOT_REPOSITORIES, Source
from graphsvc.derive.mapping.mapper import load_mapper
from graphsvc.runs.copying.push import push_is_due
from graphsvc.runs.harvest.targets import Target, targets
from graphsvc.runs.writer import admin_files_in_force
from graphsvc.settings import Settings
from graphsvc.store.snapshot.snapshots import Snapshots
from graphsvc.system import clock
from graphsvc.system.errors import Damaged, GraphsvcError

_AFTER_A_FAILURE = timedelta(hours=6)
_LONGEST_TICK, _BEFORE_A_RETRY = 60.0, 1800.0  # seconds
_log = logging.getLogger(__name__)


def refresh_is_due(source: Source, settings: Settings) -> bool:
    """For a file or a registry. A registry that has asked for a pause is due when that ends."""
    if source.not_before:
        return clock.stamp() >= source.not_before
    return clock.now() >= clock.moment(source.checked) + settings.refresh_every


def harvest_is_due(target: Target, state: HarvestState, settings: Settings) -> bool:
    """Whether to harvest. A paused or killed harvest does not set `last_attempt`, so stays due."""
    if reason_to_wait(target, state):
        return False
    failed = any(trouble.failed for trouble in state.troubles)
    pause = min(settings.harvest_every, _AFTER_A_FAILURE) if failed else settings.harvest_every
    return clock.now() >= clock.moment(state.last_attempt) + pause


def reason_to_wait(target: Target, state: HarvestState) -> str:
    if clock.stamp() < state.not_before:
        return f"the server asked to be left alone until {state.not_before}"
    return next((f"quiet hours, {h}" for h in target.quiet_hours if h.cover(clock.now())), "")


def anything_is_due(settings: Settings) -> bool:
    if not database.exists(settings.data):
        return False
    with database.reading(settings.data) as archive:
        sources, states = archive.sources.all(), archive.harvests.all()
        files = admin_files_in_force(archive, load_mapper(settings.data))
        moves, settings = archive.moves, archive.moves.followed_by(settings)
    return any(s.kind in NOT_REPOSITORIES and refresh_is_due(s, settings) for s in sources) or any(
        harvest_is_due(target, states.get(key) or HarvestState(), settings)
        for key, target in targets(sources, files, settings, moves).items()
    )


def _is_due(job: str, settings: Settings) -> bool:
    """Whether `fulltext` or `classify` is due. Each notes in the archive when it last ran."""
    every: timedelta | None = getattr(settings, f"{job}_every")
    if not every or not database.exists(settings.data):
        return False
    with database.reading(settings.data) as archive:
        return clock.now() >= clock.moment(archive.recall(job) or "") + every


def _is_unfinished(settings: Settings) -> bool:
    """Whether a run was interrupted or the graph is damaged. Any harvest repairs both."""
    if not database.exists(settings.data):
        return False
    with database.reading(settings.data) as archive:
        has_sources, is_published = bool(archive.sources.all()), archive.is_published()
    snapshots = Snapshots(settings.data)
    with suppress(Damaged):
        snapshots.current()
    return has_sources and (not is_published or snapshots.damage is not None)


@contextmanager
def scheduled(given: Mapping[str, object], environment: Mapping[str, str]) -> Iterator[None]:
    """Run due jobs in the background, in subprocesses, so they cannot slow or crash the server."""
    stop = threading.Event()
    variables = {f"GRAPHSVC_{name.upper()}": str(value) for name, value in given.items()}

    not_before: dict[Callable[[Settings], bool], float] = {}
    jobs: tuple[tuple[Callable[[Settings], bool], list[str], float], ...]
    jobs = (  # the test, the command, and any pause after a failure that the test does not impose
        (anything_is_due, ["harvest", "--due"], 0),
        (_is_unfinished, ["harvest", "--due"], _BEFORE_A_RETRY),
        (partial(_is_due, "fulltext"), ["fulltext"], 0),
        (partial(_is_due, "classify"), ["classify"], _BEFORE_A_RETRY),
        (push_is_due, ["push"], _BEFORE_A_RETRY),
    )

    def loop() -> None:
        tick = 0.0
        while not stop.wait(tick):
            try:
                settings = Settings.load(given)
                shortest = min(settings.refresh_every, settings.harvest_every).total_seconds()
                tick = min(shortest / 2, _LONGEST_TICK)
                for is_due, command, pause in jobs:
                    may_run = not stop.is_set() and time.monotonic() > not_before.get(is_due, 0)
                    if (
                        may_run
                        and is_due(settings)
                        and _run(command, {**environment, **variables}, stop)
                    ):
                        not_before[is_due] = time.monotonic() + pause
            except (GraphsvcError, OSError) as error:
                _log.error("The schedule cannot run: %s", error)
                tick = _LONGEST_TICK

    thread = threading.Thread(target=loop)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


def _run(arguments: list[str], environment: dict[str, str], stop: threading.Event) -> int:
    """Run a graphsvc command until it ends or `stop` is set, and return its exit status."""
    command = [sys.executable, "-P", "-m", "graphsvc", *arguments]
    with subprocess.Popen(
        command, env=environment, stdin=subprocess.DEVNULL, stdout=sys.stderr
    ) as run:
        while run.poll() is None:
            if stop.wait(0.2):
                run.terminate()
                break
    return run.returncode
