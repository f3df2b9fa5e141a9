"""Detects a file's encoding, even when the declared one is wrong."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from graphsvc.system.errors import Unusable

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_WIDE = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    b"<\0\0\0": "utf-32-le",
    b"\0\0\0<": "utf-32-be",
    b"<\0": "utf-16-le",
    b"\0<": "utf-16-be",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
_SNIFF = 512
# Text labelled Latin-1 is nearly always Windows-1252, whose five unassigned bytes Python rejects.
_WINDOWS_1252 = {n: bytes([n]).decode("cp1252", "ignore") or chr(n) for n in range(256)}
_STRAY_BYTES = {0xDC00 + n: _WINDOWS_1252[n] for n in range(128, 256)}


def to_ascii_compatible(blocks: Iterable[bytes]) -> tuple[Iterator[bytes], str]:
    """Convert UTF-16 and UTF-32 to UTF-8. Returns ASCII-compatible blocks and their encoding."""
    rest, start = iter(blocks), b""
    while len(start) < _SNIFF and (block := next(rest, None)) is not None:
        start += block
    for mark, name in _WIDE.items():
        if start.startswith(mark):
            text = codecs.iterdecode(chain([start], rest), name, "replace")
            return (part.encode() for part in text), "utf-8"
    declared = _DECLARED.match(start)
    encoding = _codec(declared[1].decode()) if declared else "utf-8"
    return chain([start.removeprefix(codecs.BOM_UTF8)], rest), encoding


def _codec(label: str) -> str:
    if re.match(r"utf|ucs|unicode|(us-)?ascii|ansi$", label, re.I):
        return "utf-8"  # the label was readable as ASCII, so the text cannot be UTF-16
    try:
        if b"<a>".decode(label) == "<a>":
            return codecs.lookup(label).name
    except (LookupError, UnicodeError):
        pass
    raise Unusable(f"the declared encoding {label!r} is not known; save the file as UTF-8")


def decode(data: bytes, encoding: str) -> tuple[str, list[str]]:
    """The text, and a remark wherever its encoding had to be guessed."""
    if encoding != "utf-8" and data.isascii():
        return data.decode(encoding, "replace"), []
    try:
        text = data.decode("utf-8")
    except UnicodeDecodeError as error:
        if encoding in ("iso8859-1", "cp1252"):
            return data.decode("latin-1").translate(_WINDOWS_1252), []
        if encoding != "utf-8":
            text = data.decode(encoding, "replace")
            return text, [f"replaced bytes that are not {encoding}"] if "\ufffd" in text else []
        text = data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
        byte = f"0x{data[error.start]:02X}"
        return text, [
            f"read bytes that are not UTF-8 ({byte}) as Windows-1252; declare the encoding"
        ]
    # Legacy text with accents is practically never valid UTF-8 by accident.
    return text, [f"read as UTF-8, although {encoding} is declared"] if encoding != "utf-8" else []


def read_text(path: Path) -> str:
    """Read a small text file, in whatever encoding the operator's editor saved it."""
    blocks, encoding = to_ascii_compatible([path.read_bytes()])
    return decode(b"".join(blocks), encoding)[0]
