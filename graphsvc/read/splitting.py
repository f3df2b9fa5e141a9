"""Cuts a stream into records before any XML parser sees it.

A parser stops at the first fault in a document. Parsing each record by itself limits a fault to
one record, keeps memory use constant, and avoids clashes between records with the same `xs:ID`.
"""

import re
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from graphsvc.read.layouts import LAYOUTS, OAI, PREFIX, Layout
from graphsvc.read.parsing import MAX_BYTES
from graphsvc.system.errors import Unusable

GIVE_UP_BYTES = 10 * MAX_BYTES
KEPT_OF_OVERSIZE = 65_536

_ROOT = re.compile(rb"(?:[^<]++|<[?!](?:--.*?--|[^>]*)>)*+<%s([\w.-]+)" % PREFIX, re.S)


class Kind(Enum):
    OPENING = auto()  # whatever precedes the first response or record: often the whole file
    RESPONSE = auto()  # from an OAI-PMH start tag
    RECORD = auto()  # from a record's start tag; closing tags of the list may follow it


class Piece(NamedTuple):
    kind: Kind
    data: bytes
    line: int
    oversize: bool  # if true, `data` holds only the beginning of the piece
    last: bool
    layout: Layout


def split(blocks: Iterable[bytes]) -> Iterator[Piece]:
    window = _Window(blocks)
    kind = Kind.OPENING
    while True:
        line, skipped, beginning = window.line, 0, b""
        while (boundary := window.boundary(at_start=kind is Kind.OPENING or skipped > 0)) is None:
            passed = window.take(MAX_BYTES)
            beginning = beginning or passed[:KEPT_OF_OVERSIZE]
            skipped += len(passed)
            if skipped >= GIVE_UP_BYTES or kind is not Kind.RECORD:
                yield Piece(kind, beginning, line, True, last=True, layout=window.layout)
                raise Unusable(f"gave up at line {window.line}: no record in {skipped:,} bytes")
        length, following = boundary
        data = window.take(length)
        yield Piece(kind, beginning or data, line, skipped > 0, following is None, window.layout)
        if following is None:
            return
        kind = following


class _Window:
    """A buffer that always holds at least one piece of the maximum size, or all that is left."""

    _LOOKAHEAD = MAX_BYTES + KEPT_OF_OVERSIZE

    def __init__(self, blocks: Iterable[bytes]) -> None:
        self._blocks = iter(blocks)
        self._data = bytearray()
        self.line = 1
        self._fill()
        root = _ROOT.match(bytes(self._data[:KEPT_OF_OVERSIZE]))
        self.layout = LAYOUTS.get(root[1].decode(), OAI) if root else OAI

    def _fill(self) -> None:
        while len(self._data) < self._LOOKAHEAD and (block := next(self._blocks, None)) is not None:
            self._data += block

    def take(self, length: int) -> bytes:
        taken = bytes(self._data[:length])
        del self._data[:length]
        self.line += taken.count(b"\n")
        return taken

    def boundary(self, at_start: bool) -> tuple[int, Kind | None] | None:
        """The current piece's length and the next one's kind, or None if it is too long."""
        self._fill()
        data = self._data
        at, unclosed = 0 if at_start else 1, set()
        while (mark := self.layout.mark.search(data, at)) and mark.start() <= MAX_BYTES:
            comment, cdata, response = mark.groups()
            at = mark.end()
            if response:
                return mark.start(), Kind.RESPONSE
            if not (comment or cdata):
                if self.layout.start.match(data, mark.start()):
                    return mark.start(), Kind.RECORD
            elif (closer := b"-->" if comment else b"]]>") not in unclosed:
                end = data.find(closer, at)
                if end < 0:
                    unclosed.add(closer)
                else:
                    at = end
        return (len(data), None) if len(data) <= MAX_BYTES else None
