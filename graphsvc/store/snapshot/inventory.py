"""Lists a snapshot's files with checksums, to detect damage before it is served."""

from collections.abc import Container, Mapping
from functools import lru_cache
from pathlib import Path

from isal.isal_zlib import crc32

Inventory = Mapping[str, list[int]]  # for each file its size, its mtime and its checksum


def take(folder: Path, earlier: Inventory) -> Inventory:
    """List a folder's files. Hard links to files of the `earlier` snapshot are not read again."""
    found = {}
    for path in sorted(folder.rglob("*")):
        if path.is_file() and not path.name.lower().endswith("lock") and path.name[:3] != "LOG":
            name, stamp = path.relative_to(folder).as_posix(), _stamp(path)
            is_known = earlier.get(name, [])[:2] == stamp
            found[name] = earlier[name] if is_known else [*stamp, _checksum(path)]
    return found


def check(folder: Path, inventory: Inventory, read_in_full: Container[str] = ()) -> None:
    """Raise OSError if a file differs from the inventory.

    A checksum is verified only if the file's mtime has changed or its name is in `read_in_full`.
    """
    for name, (size, time, checksum) in inventory.items():
        found = _stamp(path := folder / name)
        if found[0] != size:
            raise OSError(f"{name} has {found[0]:,} bytes instead of {size:,}")
        if name in read_in_full or found[1] != time:
            read = _checksum(path) if name in read_in_full else _cached_checksum(path, found[1])
            if read != checksum:
                raise OSError(f"{name} has been altered")


def _stamp(path: Path) -> list[int]:
    found = path.stat()
    return [found.st_size, found.st_mtime_ns]


@lru_cache(maxsize=4096)
def _cached_checksum(path: Path, time: int) -> int:
    return _checksum(path)


def _checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb", buffering=0) as file:
        while block := file.read(1 << 18):
            checksum = crc32(block, checksum)
    return checksum
