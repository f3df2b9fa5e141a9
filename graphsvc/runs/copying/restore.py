"""`graphsvc restore`: goes back to a backup, but not on the decisions made since."""

import logging
import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from graphsvc.archive import backups, database
from graphsvc.archive.restoring import roll_back
from graphsvc.archive.sources import Source
from graphsvc.runs.copying.backup import copy_snapshot, explained
from graphsvc.store.snapshot.snapshots import Snapshots
from graphsvc.system import clock
from graphsvc.system.disk import replace_text
from graphsvc.system.errors import Busy, Damaged, DataFolderError, SettingsError

_log = logging.getLogger(__name__)


def restore(data: Path, backup: Path) -> None:
    """Put the backup's archive in place. The caller then publishes it."""
    if not database.exists(backup) or backup.resolve() == data.resolve():
        raise SettingsError(f"{backup} is not a backup; give a folder that graphsvc backup made")
    with explained(data), backups.scratch_for(data / "restoring", data) as copy:
        database.copy(backup, copy)
        with database.writing(copy) as archive:
            archive.decisions.take_in_waiting()
        if not _roll_back(data, copy):
            _replace(data, copy, backup)
        _add_own_files(backup, data)


def _roll_back(data: Path, copy: Path) -> bool:
    """Replace an archive that can still be read. False if there is none."""
    if not database.exists(data):
        return False
    try:
        with database.writing(data) as archive, database.deciding(data):
            archive.decisions.take_in_waiting()
            archive.decisions.purge_again()
            later = {source.address: source for source in archive.sources.all()}
            archive.commit()
            roll_back(data, copy)
            _move_again(archive, later)
    except DataFolderError as error:
        if isinstance(error, Busy) or not database.is_damage(error.__cause__):
            raise
        return False
    return True


def _move_again(archive: database.Archive, later: dict[str, Source]) -> None:
    """Give each repository the address, and the secrets, that it has got since the backup."""
    for source in archive.sources.all():
        if (address := archive.moves.current_address(source.address)) != source.address:
            archive.sources.remove(source.address)
            private = later[address].private if address in later else ""
            archive.sources.save(replace(source, address=address, private=private))


def _replace(data: Path, copy: Path, backup: Path) -> None:
    """Put the copy where there is no archive, or a damaged one, which is kept beside it."""
    with database.locked(data), database.deciding(data):
        # A snapshot knows what was published since, so mirrors can follow.
        if served := Snapshots(data).sound():
            with database.writing(copy) as archive, suppress(Damaged):
                archive.minted.add(served.any_catalog.all_paths())
            _log.warning(
                "Decisions made since the backup are lost with the archive: make them again."
            )
        else:
            replace_text(data / backups.TAKEN, backups.time_taken(backup) or _last_change(backup))
            if kept := Snapshots(backup).sound():
                copy_snapshot(kept, Snapshots(data))
        for path in list(data.glob(f"{database.FILE_NAME}*")):
            path.replace(data / f"damaged-{path.name}")
        (copy / database.FILE_NAME).replace(data / database.FILE_NAME)


def _last_change(backup: Path) -> str:
    """When an archive was last written, for a backup that does not say when it was taken."""
    return clock.stamp(clock.of_file(backup / database.FILE_NAME))


def _add_own_files(backup: Path, data: Path) -> None:
    """Copy the settings, rules, queries, pages and lists that the data folder lacks."""
    derived = ("snapshots", "archive.", "waiting-", backups.TAKEN)
    for path in backup.rglob("*"):
        name = path.relative_to(backup)
        if path.is_file() and not str(name).startswith(derived) and not (data / name).exists():
            (data / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(path, data / name)
