"""Files, folders and gzip as sources."""

import gzip
import os
import zlib
from collections.abc import Callable, Iterable, Iterator
from io import BufferedReader, BytesIO
from pathlib import Path
from typing import NamedTuple

from graphsvc.read.documents import AdminDocument, Document, Fault, Notice, Origin
from graphsvc.read.recognition import NotXml, read
from graphsvc.read.staff_lists import Headings
from graphsvc.system.errors import Unusable

_BLOCK = 65_536
_SKIPPED = "skipped: "
_GZIP_MAGIC = b"\x1f\x8b"
_XML_SUFFIXES = {".xml", ".rdf", ".didl", ".redif"}


class File(NamedTuple):
    path: Path
    size: int
    named: bool  # by the operator, rather than found in a folder


def find(paths: Iterable[Path], leave_out: Path) -> list[File]:
    """The files at or under `paths`, each once. Hidden files in folders are left out."""
    found: dict[Path, File] = {}
    for path in paths:
        barred = {leave_out.resolve()} - {path.resolve()}
        for file in _walk(path, barred) if path.is_dir() else [path]:
            size = file.stat().st_size if file.is_file() else 0
            found.setdefault(file.absolute(), File(file, size, named=file == path))
    return list(found.values())


def _walk(folder: Path, barred: set[Path]) -> Iterator[Path]:
    if not os.access(folder, os.R_OK | os.X_OK):
        yield folder  # opening it reports why
    elif folder.resolve() not in barred:
        for entry in sorted(folder.iterdir()):
            if entry.name.startswith("."):
                continue
            if entry.is_dir():
                yield from _walk(entry, barred | {folder.resolve()})
            elif entry.is_file() or entry.is_symlink():
                yield entry


def read_file(
    file: File, base_url: str, advance: Callable[[int], None], headings: Headings | None = None
) -> Iterator[Document]:
    """The documents in a file. `advance` is called with the byte count of each read."""
    # A file name need not be valid Unicode, and the archive stores it.
    origin = Origin(os.fsencode(file.path).decode(errors="replace"))
    damage: list[str] = []
    try:
        with file.path.open("rb") as stream:
            for found in read(
                origin.source, _blocks(stream, advance, damage.append), base_url, headings
            ):
                if isinstance(found, AdminDocument):
                    found = found._replace(modified=os.fstat(stream.fileno()).st_mtime)
                yield found
    except NotXml as error:
        if file.named or _XML_SUFFIXES.intersection(map(str.lower, file.path.suffixes)):
            yield Fault(origin, str(error))
        else:
            yield Notice(origin, f"{_SKIPPED}{error}")
    except OSError as error:
        yield Fault(origin, f"cannot be read: {error.strerror}")
    yield from (Fault(origin, reason) for reason in damage)


def read_upload(name: str, content: bytes, headings: Headings, most: int) -> Iterator[Document]:
    """The documents in a file that was sent. If it is gzipped, it may unpack to `most` bytes."""
    damage: list[str] = []
    blocks, size = [], 0
    for block in _blocks(BufferedReader(BytesIO(content)), lambda _: None, damage.append):
        if (size := size + len(block)) > most:
            raise Unusable(f"it unpacks to more than the limit of {most:,} bytes")
        blocks.append(block)
    if blocks or not damage:
        yield from read(name, blocks, headings=headings)
    yield from (Fault(Origin(name), reason) for reason in damage)


def is_skipped(document: Document) -> bool:
    """Whether a document is the notice that a file in a folder was skipped as unrecognised."""
    return isinstance(document, Notice) and document.message.startswith(_SKIPPED)


def _blocks(
    stream: BufferedReader, advance: Callable[[int], None], report: Callable[[str], None]
) -> Iterator[bytes]:
    """The file's content up to the end or the first damage, so that what precedes it is kept."""
    content = gzip.open(stream) if stream.peek(2)[:2] == _GZIP_MAGIC else stream  # noqa: SIM115
    position = 0
    try:
        while block := content.read1(_BLOCK):
            if stream.seekable():
                advance(stream.tell() - position)
                position = stream.tell()
            yield block
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        report(f"damaged gzip data: {error}")
