"""Logs the operator's decisions and publishes them, whether or not a run is under way."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager

from graphsvc.archive import database
from graphsvc.archive.decisions import Decision
from graphsvc.runs.deciding.naming import Finder
from graphsvc.runs.deciding.withdrawing import WithdrawnAlready
from graphsvc.runs.publishing import purging
from graphsvc.runs.publishing.publish import publish, publish_decisions, up_to_date
from graphsvc.runs.writer import Writer, open_interim_writer, open_writer
from graphsvc.settings import Settings
from graphsvc.store.snapshot.snapshots import Snapshots
from graphsvc.system.errors import Busy, DataFolderError, SettingsError
from graphsvc.system.progress import Progress, no_progress

# Checks what the operator asked for against the graph, and gives the decisions that say it.
# One that has a number is in force already.
Proposal = Callable[[Finder], Sequence[Decision]]
_log = logging.getLogger(__name__)


def decide(settings: Settings, propose: Proposal, by: str, progress: Progress) -> list[int]:
    """Log and publish decisions. Returns their numbers."""
    with _any_writer(settings, progress) as writer:
        published = _published_decisions(settings)
        snapshot = Snapshots(settings.data).current() if writer.is_interim else up_to_date(writer)
        if snapshot is None:
            raise DataFolderError(
                f"{settings.data} has no graph yet: wait for its first run to end"
            )
        try:
            proposed = propose(Finder(writer, snapshot))
        except WithdrawnAlready as already:
            if already.decision.id in published:
                raise
            proposed = [already.decision]  # its command was stopped, and this one finishes it
        del snapshot  # so that it can be removed once it is replaced
        with _changing_the_log(writer):
            numbers = iter(writer.archive.decisions.add([d for d in proposed if not d.id], by))
        return [decision.id or next(numbers) for decision in proposed]


def undo(settings: Settings, numbers: Sequence[int]) -> None:
    with _any_writer(settings, no_progress) as writer, _changing_the_log(writer):
        log = writer.archive.decisions
        if unknown := set(numbers) - {decision.id for decision in log.in_force()}:
            raise SettingsError(f"no decision {min(unknown)} is in force; see graphsvc decisions")
        if any(d.removes_items and d.withdrawal.is_erased for d in log.get(numbers)):
            _log.warning("What was purged comes back when it is next read: run harvest --full.")
        log.undo(numbers)


def _published_decisions(settings: Settings) -> list[int]:
    served = Snapshots(settings.data).sound()
    return served.manifest.decisions if served else []


@contextmanager
def _any_writer(settings: Settings, progress: Progress) -> Iterator[Writer]:
    """The writer, or an interim one if another process is the writer."""
    database.require(settings.data)
    with ExitStack() as opened:
        try:
            writer = opened.enter_context(open_writer(settings, progress))
        except Busy:
            writer = opened.enter_context(open_interim_writer(settings, progress))
        yield writer


@contextmanager
def _changing_the_log(writer: Writer) -> Iterator[None]:
    """Hold the log, and publish afterwards. An interim writer holds it throughout."""
    if not writer.is_interim:
        with database.deciding(writer.settings.data):
            yield
        publish(writer)
        return
    yield
    has_purge = purging.unfinished(writer.archive.decisions.in_force())
    if not publish_decisions(writer):
        _log.warning("The graph is being made again; the decision is published together with it.")
    elif has_purge:
        _log.warning("A run is under way. Erasing waits for its end, or for the next run.")
