"""Copies of a data folder that is in use: a backup, or a replica that only serves."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from graphsvc.archive import backups, database
from graphsvc.settings import FILE_NAME, Settings
from graphsvc.settings.shown import SHOWN_FILE
from graphsvc.store.snapshot import inventory
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.store.snapshot.snapshots import Snapshots
from graphsvc.system import clock
from graphsvc.system.disk import link_or_copy, sync
from graphsvc.system.errors import Damaged, DataFolderError, SettingsError


def back_up(settings: Settings, target: Path, with_snapshot: bool) -> None:
    """Copy the data folder to `target`, which appears complete or not at all."""
    database.require(data := settings.data)
    bundles = (own.ca_bundle for own in settings.repositories.values() if own.ca_bundle)
    inside = [path for path in bundles if not path.is_absolute() and ".." not in path.parts]
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise SettingsError(f"{target} is not empty; give a new folder for each backup")
    taken = backups.time_taken(data) or clock.stamp()
    # The snapshot is taken first, so that it is never ahead of the archive.
    snapshot = Snapshots(data).current() if with_snapshot else None
    with explained(target), backups.scratch_for(target, data) as draft:
        database.copy(data, draft)
        own = FILE_NAME, SHOWN_FILE, "mappings", "queries", "pages", backups.OWN_FILES
        _copy_own_files(data, draft, *own, *inside)
        _copy_registered_files(data, draft)
        (draft / backups.TAKEN).write_text(taken)
        for path in (draft, *draft.rglob("*")):
            sync(path)
        if snapshot:
            copy_snapshot(snapshot, Snapshots(draft))
        draft.replace(target)
        sync(target.parent)


def _copy_registered_files(data: Path, target: Path) -> None:
    """Copy the Admin files and staff lists that were added by path, and what those include."""
    paths = [
        p for source in database.sources_in(target) for p in (source.address, *source.included)
    ]
    for path in (Path(p) for p in paths if "://" not in p and Path(p).is_file()):
        copies = [backups.copy_of(str(path), target)]
        if path.resolve().is_relative_to(data.resolve()):
            copies.append(target / path.resolve().relative_to(data.resolve()))
        for copy in copies:
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(path, copy)


def replicate(data: Path, snapshot: Snapshot, target: Path) -> None:
    """Copy the snapshot, queries and pages, but not the settings, which may hold passwords."""
    if database.exists(target) or target.resolve() == data.resolve():
        raise SettingsError(f"{target} is a data folder of its own; choose another for the replica")
    with explained(target), database.locked(target):
        _copy_own_files(data, target, "queries", "pages")
        for copy in (*target.glob("queries/**/*.rq"), *target.glob("pages/**/*")):
            if copy.is_file() and not (data / copy.relative_to(target)).exists():
                copy.unlink()
        copy_snapshot(snapshot, Snapshots(target))


def _copy_own_files(data: Path, target: Path, *names: str | Path) -> None:
    for name in names:
        if (data / name).is_dir():
            shutil.copytree(data / name, target / name, dirs_exist_ok=True)
        elif (data / name).is_file():
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(data / name, target / name)


def copy_snapshot(snapshot: Snapshot, snapshots: Snapshots) -> None:
    """Copy and publish a snapshot, hard-linking the files that the target already has."""
    assert snapshot.folder is not None
    last, manifest = None, snapshot.manifest
    with suppress(Damaged):
        if found := snapshots.current():
            found.check(found.manifest.files)
            last = found
    if last and last.manifest == manifest and not snapshots.damage:
        return
    with snapshots.draft() as draft:
        for name, stamp in manifest.files.items():
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            if last and last.folder and last.manifest.files.get(name) == stamp:
                link_or_copy(last.folder / name, draft / name)
            else:
                shutil.copy2(snapshot.folder / name, draft / name)
        try:
            inventory.check(draft, manifest.files, read_in_full=manifest.files)
        except OSError as error:
            raise Damaged(snapshot.folder, error) from None
        snapshots.publish(draft, manifest)


@contextmanager
def explained(target: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, database.Error) as error:
        raise DataFolderError(f"the copy in {target} could not be made: {error}") from error
