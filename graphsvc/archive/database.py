"""Opening the archive: for any number of readers, or for the one writer."""

import fcntl
import secrets
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from graphsvc.archive import schema
from graphsvc.archive.admin_files import AdminFiles
from graphsvc.archive.answers import Answers
from graphsvc.archive.decisions import WAITING, Decisions
from graphsvc.archive.erasure import Erasure
from graphsvc.archive.harvests import Harvests
from graphsvc.archive.institutions import Institutions
from graphsvc.archive.minted import Minted
from graphsvc.archive.moves import Moves, note_move
from graphsvc.archive.presence import Presence
from graphsvc.archive.publication_lists import PublicationLists
from graphsvc.archive.records import Records
from graphsvc.archive.rejects import Rejects
from graphsvc.archive.repec_templates import RepecTemplates
from graphsvc.archive.ror import Ror
from graphsvc.archive.sources import Source, Sources
from graphsvc.archive.staff_lists import StaffLists
from graphsvc.archive.suggestions import Suggestions
from graphsvc.archive.texts import Texts
from graphsvc.archive.usage import Usage, robots_version
from graphsvc.system import clock
from graphsvc.system.disk import lock_on
from graphsvc.system.errors import Busy, DataFolderError, SettingsError

FILE_NAME, LOCK = "archive.sqlite", "writer.lock"
Error = sqlite3.DatabaseError  # for callers who explain a damaged file or a full disk themselves


class Run(NamedTuple):
    id: int
    token: str  # tells this run from one with the same id in another copy of the archive


class Archive:
    def __init__(self, db: sqlite3.Connection, folder: Path) -> None:
        self._db = db
        run = Run(0, "")  # a reader's; a writer starts one of its own
        self.run = run
        self.records = Records(db, run.id)
        self.admin_files = AdminFiles(db)
        self.staff_lists = StaffLists(db)
        self.rejects = Rejects(db)
        self.sources = Sources(db)
        self.decisions = Decisions(db, folder)
        self.harvests = Harvests(db)
        self.repec_templates = RepecTemplates(db)
        self.usage = Usage(db)
        self.institutions = Institutions(db)
        self.minted = Minted(db)
        self.moves = Moves(db)
        self.ror = Ror(db)
        self.answers = Answers(db, run.id)
        self._published_at: int | None = None  # `total_changes` when the graph was up to date

    def next_run(self) -> None:
        """Start a new run. A snapshot covers whole runs, so writing after publishing needs one."""
        was_published = self.is_published()
        self.run = _start_run(self._db)
        self._published_at = self._db.total_changes if was_published else None
        self.records = Records(self._db, self.run.id)
        self.answers = Answers(self._db, self.run.id)

    @property
    def texts(self) -> Texts:
        return Texts(self._db, self.run.id)

    @property
    def suggestions(self) -> Suggestions:
        return Suggestions(self._db, self.run.id)

    @property
    def presence(self) -> Presence:
        return Presence(self._db, self.records)

    @property
    def publication_lists(self) -> PublicationLists:
        return PublicationLists(self._db, self.records)

    @property
    def erasure(self) -> Erasure:
        return Erasure(self._db, self.records)

    def base_urls(self) -> dict[str, str]:
        """Where each repository is now, by its key."""
        return self.records.base_urls() | self.moves.base_urls

    def move_repository(self, old: str, new: str) -> None:
        note_move(self._db, old, new)
        self.moves = Moves(self._db)

    def commit(self) -> None:
        self._db.commit()

    def recall(self, name: str) -> str | None:
        row = self._db.execute("SELECT value FROM meta WHERE name = ?", (name,)).fetchone()
        return row[0] if row else None

    def remember(self, name: str, value: str) -> None:
        if self.recall(name) != value:
            self._db.execute("REPLACE INTO meta VALUES (?, ?)", (name, value))

    def count_usage(self) -> str:
        """Bring the monthly totals up to date. Returns a token that changes when they do."""
        if self.usage.recount(robots_have_changed=self.recall("robots") != robots_version()):
            self.remember("usage", secrets.token_hex(8))
        self.remember("robots", robots_version())
        return self.recall("usage") or ""

    def mark_published(self) -> None:
        """Note that the graph holds all that this run did."""
        self.remember("settled", self.run.token)
        self.commit()

    def mark_published_if_idle(self) -> None:
        """Mark the run as published if the graph was up to date and the run changed nothing."""
        if self._published_at == self._db.total_changes:
            self.mark_published()

    def is_published(self) -> bool:
        last = self._db.execute("SELECT token FROM runs ORDER BY id DESC LIMIT 1").fetchone()
        return bool(last) and last[0] == self.recall("settled")

    def has_run(self, run: Run) -> bool:
        found = self._db.execute("SELECT 1 FROM runs WHERE id = ? AND token = ?", run)
        return found.fetchone() is not None


def exists(folder: Path) -> bool:
    return (folder / FILE_NAME).is_file()


def require(folder: Path) -> Path:
    if not exists(folder):
        raise DataFolderError(
            f"{folder} holds no data yet, or is a replica: run graphsvc ingest, or give --data"
        )
    return folder / FILE_NAME


def is_damage(error: BaseException | None) -> bool:
    """Whether an error says that the file is no longer a sound database."""
    return getattr(error, "sqlite_errorname", "").startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB"))


def refuse_newer(folder: Path) -> None:
    """Raise if the archive's format is too new. Ignore a damaged one: callers use snapshots."""
    if exists(folder):
        with suppress(sqlite3.Error), closing(sqlite3.connect(folder / FILE_NAME)) as db:
            schema.check_format(db, folder / FILE_NAME)


def copy(folder: Path, target: Path) -> None:
    """Write a consistent copy of the archive to `target`, even while a writer commits."""
    path = require(folder)
    with suppress(FileNotFoundError):  # first, so that a decision is in one of the two
        shutil.copyfile(folder / WAITING, target / WAITING)
    with closing(sqlite3.connect(path, timeout=30)) as db:
        schema.check_format(db, path)
        db.execute("VACUUM INTO ?", (str(target / FILE_NAME),))


def sources_in(copy: Path) -> list[Source]:
    """The sources in a copy of the archive, which stays as it is, whatever its format."""
    with closing(sqlite3.connect(copy / FILE_NAME)) as db:
        return Sources(db).all()


@contextmanager
def reading(folder: Path) -> Iterator[Archive]:
    """Open a consistent view of the archive, unaffected by what a writer commits meanwhile."""
    path = require(folder)
    with _explained(folder), closing(sqlite3.connect(path, timeout=30)) as db:
        if schema.check_format(db, path) < schema.FORMAT:
            with writing(folder):
                pass
        db.execute("BEGIN")
        yield Archive(db, folder)


@contextmanager
def writing(folder: Path) -> Iterator[Archive]:
    """Open the archive for writing, with the data folder locked against other writers."""
    path = folder / FILE_NAME
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(path, timeout=30)) as db:
            schema.check_format(db, path)
            with locked(folder):
                schema.migrate(db, path)
                db.execute("PRAGMA cache_size = -65536")
                archive = Archive(db, folder)
                archive.next_run()
                try:
                    yield archive
                except SettingsError:
                    archive.mark_published_if_idle()
                    raise
                db.commit()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Lock the data folder against other writers. The lock is freed however the process ends."""
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / LOCK).open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise Busy(
                f"another graphsvc is writing to {folder}; try again when it has finished"
            ) from None
        yield


@contextmanager
def deciding(folder: Path) -> Iterator[None]:
    """Wait for the sole right to change the log of decisions, and to publish a snapshot."""
    (folder / "decisions.lock").touch()
    with lock_on(folder / "decisions.lock"):
        yield


def _start_run(db: sqlite3.Connection) -> Run:
    token, now = secrets.token_hex(8), clock.stamp()
    number = db.execute("INSERT INTO runs VALUES (NULL, ?, ?)", (token, now)).lastrowid
    db.commit()
    return Run(number or 0, token)


@contextmanager
def _explained(folder: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except (sqlite3.DatabaseError, OSError) as error:
        raise DataFolderError(f"the data folder {folder} cannot be used: {error}") from error
