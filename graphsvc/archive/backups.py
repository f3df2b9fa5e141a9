"""What marks a folder as a backup, and how the remains of a killed backup are found."""

import fcntl
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from graphsvc.system.disk import lock_on

TAKEN = "backup-taken"  # a file with the time, until the copy first publishes as a data folder
OWN_FILES = "files"  # copies of the Admin files and staff lists that were added by path
_UNDER_WAY = "backups-under-way"  # links to the folders in which backups are being written
_UNFINISHED = ".part"


def time_taken(data: Path) -> str:
    """When this folder was taken as a backup. Empty if it is none, or has published since."""
    try:
        return (data / TAKEN).read_text().strip()
    except (FileNotFoundError, NotADirectoryError):
        return ""


def copy_of(path: str, data: Path) -> Path:
    """Where a backup keeps the file at an absolute path."""
    return data / OWN_FILES / Path(path).resolve().relative_to("/")


@contextmanager
def scratch_for(target: Path, data: Path) -> Iterator[Path]:
    """A folder beside `target` to write a backup in. `remove_unfinished` finds it after a kill."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with ExitStack() as held:
        held.callback(remove_unfinished, data)
        folder = tempfile.TemporaryDirectory(_UNFINISHED, f".{target.name}-", target.parent)
        scratch = Path(held.enter_context(folder)).absolute()
        held.enter_context(lock_on(scratch))
        (scratch / "data").mkdir()
        with suppress(OSError):  # whoever takes a backup need not be able to write here
            (data / _UNDER_WAY).mkdir(exist_ok=True)
            (data / _UNDER_WAY / scratch.name).symlink_to(scratch)
        remove_unfinished(data, target.parent)
        yield scratch / "data"


def remove_unfinished(data: Path, beside: Path | None = None) -> None:
    """Remove what killed backups of this data folder have left, and any others in `beside`."""
    links = list(data.glob(f"{_UNDER_WAY}/*"))
    others = beside.glob(f".*-????????{_UNFINISHED}") if beside else ()
    for scratch in [*(link.resolve() for link in links), *others]:
        with suppress(OSError), lock_on(scratch, fcntl.LOCK_EX | fcntl.LOCK_NB):
            if [path.name for path in scratch.iterdir()] == ["data"]:
                shutil.rmtree(scratch)
    with suppress(OSError):
        for link in links:
            if not link.exists():
                link.unlink()
        (data / _UNDER_WAY).rmdir()
