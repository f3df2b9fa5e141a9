"""Brings the published graph up to date with the archive, and with the operator's decisions."""

import logging
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from graphsvc.archive import backups, database
from graphsvc.archive.decisions import Decision
from graphsvc.runs.publishing import purging
from graphsvc.runs.publishing.ledger import InterimLedger
from graphsvc.runs.publishing.snapshot_builder import SnapshotBuilder, can_be_patched
from graphsvc.runs.writer import Writer
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.store.snapshot.snapshots import Snapshots
from graphsvc.system.errors import Damaged, DataFolderError
from graphsvc.system.timings import stage

# Oxigraph raises a RuntimeError for a damaged store, and no engine has a type for a full disk.
_STORAGE_ERRORS = (Damaged, database.Error, OSError, RuntimeError)
_log = logging.getLogger(__name__)
_NO_ROOM = re.compile("No space left|disk is full|quota exceeded|File too large", re.I)
_RESTORED = (
    "This is a backup of %s. Make again any take-down or other decision since then."
    " Mirrors and portals that have harvested since are told to start again."
)
_EVER = "0"  # sorts before every time


def publish(writer: Writer, rebuild: bool = False) -> None:
    snapshots = Snapshots(writer.settings.data)
    with _explained(writer):
        if rebuild or not _try_to_patch(writer, snapshots):
            _publish(writer, snapshots, as_a_patch=False)
        while purges := purging.unfinished(writer.archive.decisions.in_force()):
            if not _purge(writer, snapshots, purges):
                break
    writer.archive.mark_published()
    backups.remove_unfinished(writer.settings.data)
    snapshots.release()
    snapshots.sweep()


def publish_decisions(writer: Writer) -> bool:
    """Publish the decisions alone, as an interim writer. False if there is no graph to patch."""
    snapshots = Snapshots(writer.settings.data)
    served = snapshots.sound()
    if not served or snapshots.damage or not can_be_patched(served, writer):
        return False
    with _explained(writer):
        builder = SnapshotBuilder(
            writer, writer.archive.decisions.in_force(), served, served, InterimLedger
        )
        with snapshots.draft(for_a_patch=True) as folder:
            snapshots.publish(folder, builder.write(folder))
    del builder, served  # so that the snapshot can be removed
    snapshots.release()
    snapshots.sweep()
    return True


def up_to_date(writer: Writer) -> Snapshot:
    """The current snapshot, after publishing whatever a stopped run left in the archive."""
    publish(writer)
    writer.archive.next_run()
    snapshot = Snapshots(writer.settings.data).current()
    assert snapshot is not None
    return snapshot


def _try_to_patch(writer: Writer, snapshots: Snapshots) -> bool:
    try:
        return _publish(writer, snapshots, as_a_patch=True)
    except _STORAGE_ERRORS as error:
        if _NO_ROOM.search(str(error)):
            raise
        writer.helpers.abandon()
        _log.warning("The graph is made again, as the last one cannot be updated: %s", error)
        return False


def _publish(writer: Writer, snapshots: Snapshots, as_a_patch: bool) -> bool:
    """Write the next snapshot and switch to it. False if a patch is impossible, or too slow.

    Decisions may be made while it is written. They are patched in before anyone sees it.
    """
    with database.deciding(writer.settings.data):
        served, decisions = _take_in_decisions(writer, snapshots)
    if as_a_patch and (not served or snapshots.damage or not can_be_patched(served, writer)):
        return False
    with stage("Finding the changes"):
        builder = SnapshotBuilder(writer, decisions, served if as_a_patch else None, served)
    if builder.changes_nothing():
        return True
    if builder.is_slower_than_a_build():
        return False
    with ExitStack() as held:
        manifest = builder.write(folder := held.enter_context(snapshots.draft(as_a_patch)))
        held.enter_context(database.deciding(writer.settings.data))
        latest, decisions = _take_in_decisions(writer, snapshots)
        is_superseded = bool(latest and latest.manifest.is_interim and latest is not served)
        is_behind = [decision.id for decision in decisions] != manifest.decisions
        if is_superseded or is_behind or builder.has_widened:
            catching_up = SnapshotBuilder(writer, decisions, Snapshot(manifest, folder), latest)
            diverged = served.manifest.published if served else _EVER
            since = diverged if is_superseded else ""
            manifest = catching_up.write(folder := held.enter_context(snapshots.draft()), since)
        with stage("Syncing"):
            snapshots.publish(folder, manifest)
    if taken := backups.time_taken(writer.settings.data):
        (writer.settings.data / backups.TAKEN).unlink()
        _log.warning(_RESTORED, taken)
    writer.progress("Publishing", 1, 1)
    return True


def _take_in_decisions(
    writer: Writer, snapshots: Snapshots
) -> tuple[Snapshot | None, list[Decision]]:
    """Add to the archive what interim writers did. Returns the graph and the decisions in force."""
    archive, served = writer.archive, snapshots.sound()
    if (
        served
        and served.manifest.is_interim
        and archive.recall("interim") != served.manifest.edition
    ):
        with suppress(Damaged):
            archive.minted.add(served.any_catalog.all_paths())
        archive.remember("interim", served.manifest.edition)
    archive.decisions.take_in_waiting()
    return served, archive.decisions.in_force()


def _purge(writer: Writer, snapshots: Snapshots, purges: list[Decision]) -> bool:
    """Erase what these withdrawals ask for. The stores keep removed text, so all are made again."""
    writer.archive.next_run()
    purging.erase_from_archive(writer, purges, snapshots.sound())
    _publish(writer, snapshots, as_a_patch=False)
    with database.deciding(writer.settings.data):
        snapshots.erase_earlier()
    return purging.finish(writer, purges)


@contextmanager
def _explained(writer: Writer) -> Iterator[None]:
    try:
        yield
    except _STORAGE_ERRORS as error:
        raise DataFolderError(
            f"the graph cannot be written in {writer.settings.data}: {error}."
            " What was read is in the archive, and the next run publishes it"
        ) from error
