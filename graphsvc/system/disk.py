"""Hard-linking, copying, locking and replacing files, and flushing them to disk."""

import fcntl
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from isal.isal_zlib import crc32

_BLOCK = 1 << 17


def link_or_copy(source: str | Path, target: str | Path) -> None:
    try:
        os.link(source, target)
    except OSError:  # not every file system has hard links
        shutil.copy2(source, target)


def make_equal(source: Path, target: Path) -> int:
    """Make `target` a copy of `source`, writing only the blocks that differ. Returns its CRC-32."""
    checksum, offset = 0, 0
    target.touch()
    with source.open("rb", buffering=0) as original, target.open("r+b", buffering=0) as copy:
        while block := original.read(_BLOCK):
            checksum = crc32(block, checksum)
            if os.pread(copy.fileno(), len(block), offset) != block:
                copy.seek(offset)
                rest = memoryview(block)
                while rest:  # a write is cut short when the disk fills, and the next one raises
                    rest = rest[copy.write(rest) :]
            offset += len(block)
        copy.truncate(offset)
    return checksum


def sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def replace_text(path: Path, text: str) -> None:
    """Give a file new content, so that even after a crash it has all of the old or the new."""
    unfinished = path.with_name(f"{path.name}.next")
    unfinished.write_text(text)
    sync(unfinished)
    unfinished.replace(path)
    sync(path.parent)


@contextmanager
def lock_on(path: Path, how: int = fcntl.LOCK_EX) -> Iterator[None]:
    """Lock a file or a folder that exists. The lock is freed however the process ends."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, how)
        yield
    finally:
        os.close(descriptor)
