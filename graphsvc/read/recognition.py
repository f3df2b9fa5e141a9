"""Recognises a source by its content and yields what it holds."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice, pairwise
from xml.sax.saxutils import quoteattr

from lxml import etree

from graphsvc.read import oai, publication_lists, redif, registries, ror
from graphsvc.read.credentials import Credentials
from graphsvc.read.documents import (
    AdminDocument,
    BrokenRecord,
    Document,
    Fault,
    Notice,
    Origin,
    Record,
    RorDump,
    StaffDocument,
)
from graphsvc.read.encoding import decode, to_ascii_compatible
from graphsvc.read.layouts import LAYOUTS, OAI
from graphsvc.read.namespaces import xml_name
from graphsvc.read.parsing import MAX_BYTES, Element, internal_entities, local_name, parse, text_of
from graphsvc.read.splitting import Kind, Piece, split
from graphsvc.read.staff_lists import HOW_TO_MAP, Headings, StaffLists
from graphsvc.read.tables import ZIP_MAGIC, headings_in, is_workbook
from graphsvc.system.errors import Unusable

_TAG = re.compile(
    r"""<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:]]>|\Z)"""
    r"""|<(/?)([^\W\d][\w.:-]*+)((?:[^<>"']|"[^"<]*+"|'[^'<]*+')*+)>""",
    re.S,
)
_LOOKS_LIKE_A_DOCUMENT = re.compile(r"<[\w:.-]+\s[^<>]*xmlns")
_FIRST_RECORD_MARKER = "first-record"
_MOST_INNER_RECORDS = 3
_BLOCK = 65_536
_IF_A_STAFF_LIST = f"; if it is a staff list, {HOW_TO_MAP}"
_PACKED = "a tar or zip archive, or packed in a like way; unpack it and ingest the folder"
_OTHER_PACKERS = (b"7z\xbc\xaf", b"Rar!\x1a", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"BZh91AY")
_TOO_LARGE = f"larger than the limit of {MAX_BYTES:,} bytes"
# Only rdf:RDF is the root of a whole Admin file; the others are roots of files that one includes.
_ADMIN_ROOTS = tuple(
    map(xml_name, ("rdf:RDF", "rdf:Description", "rdf:Bag", "foaf:Person", "foaf:Organization"))
)


class NotXml(Unusable):
    """The source does not even begin like XML."""


def read(
    source: str, blocks: Iterable[bytes], base_url: str = "", headings: Headings | None = None
) -> Iterator[Document]:
    """Yield every document in a source. `base_url` is used if the source names no repository."""
    piece = None
    try:
        first = next(blocks := iter(blocks), b"")
        blocks = chain([first], blocks)
        if first[257:262] == b"ustar" or first.startswith(_OTHER_PACKERS):
            raise Unusable(_PACKED)
        staff = StaffLists(headings or {})
        if ror.is_dump(first):
            yield RorDump(Origin(source), _whole(blocks, ror.MOST_BYTES))
            return
        if first.startswith(ZIP_MAGIC) or (not _is_markup(first) and staff.is_one(first[:_BLOCK])):
            yield _staff_list(source, blocks, staff)
            return
        blocks, encoding = to_ascii_compatible(blocks)
        start = next(blocks, b"")
        blocks = chain([start], blocks)
        format, head = publication_lists.format_of(start[:_BLOCK]), start[:_BLOCK]
        if registries.are_from_openalex(head) or (
            not format and registries.are_from_crossref(head)
        ):
            yield from registries.read(source, blocks)
            return
        if format:
            yield publication_lists.read(format, source, _whole(blocks), base_url)
            return
        if redif.is_redif(start):
            yield from redif.read(source, blocks)
            return
        if not _is_markup(start) and (own := headings_in(start[:_BLOCK])):
            raise NotXml(f"a table with the headings {', '.join(own[:10])}{_IF_A_STAFF_LIST}")
        reader = _Reader(source, encoding, base_url)
        for piece in split(blocks):
            yield from reader.read(piece)
    except NotXml:
        raise
    except Unusable as error:
        yield Fault(Origin(source), str(error), piece.data if piece else b"")


def _is_markup(start: bytes) -> bool:
    return b"<" in start[:8] or start.lstrip().startswith(b"<")  # a byte order mark may lead


def _whole(blocks: Iterable[bytes], most: int = MAX_BYTES) -> bytes:
    received = bytearray()
    for block in blocks:
        received += block
        if len(received) > most:
            if most > MAX_BYTES:
                raise Unusable(f"more than {most:,} bytes")
            raise Unusable(_PACKED if received.startswith(ZIP_MAGIC) else f"{_TOO_LARGE}; split it")
    return bytes(received)


def _staff_list(source: str, blocks: Iterable[bytes], staff: StaffLists) -> Document:
    content = _whole(blocks)
    if content.startswith(ZIP_MAGIC) and not is_workbook(content):
        raise Unusable(_PACKED)
    if staff.read(source, content):
        return StaffDocument(Origin(source), content)
    raise NotXml(f"a workbook without the columns of a staff list{_IF_A_STAFF_LIST}")


def without_records(response: bytes) -> Element:
    """Parse an OAI-PMH response without its records, to get its resumption token and errors."""
    blocks, encoding = to_ascii_compatible([response])
    data = b"".join(blocks)
    if (first := OAI.start.search(data)) and (last := OAI.up_to_end.match(data, first.start())):
        data = data[: first.start()] + data[last.end() :]
    text = decode(data, encoding)[0]
    start = re.search(r"<(?:[\w.-]+:)?OAI-PMH[\s>]", text[:4096])
    return parse(internal_entities(text) + text[start.start() :] if start else text)[0]


class _Reader:
    def __init__(self, source: str, encoding: str, base_url: str) -> None:
        self._source, self._encoding, self._base_url = source, encoding, base_url
        self._envelope = oai.Envelope(base_url)
        self._credentials = Credentials("")  # from the URL in the response's <request>
        self._doctype = ""
        self._namespaces = ""  # the xmlns declarations in scope for the records
        self._unclosed = ""  # the name of the root element, until its end tag is seen

    def read(self, piece: Piece) -> Iterator[Document]:
        if piece.kind is Kind.RECORD:
            yield from self._read_record(piece)
            yield from self._read_trailer(piece)
        else:
            yield from self._read_surroundings(piece)
        if piece.last and self._unclosed and not piece.oversize:
            raise Unusable(f"cut off before </{self._unclosed}>; its whole records were read")

    def _read_surroundings(self, piece: Piece) -> Iterator[Document]:
        text, repairs = decode(piece.data, self._encoding)
        if piece.kind is Kind.OPENING:
            if text.lstrip()[:1] != "<" and (piece.last or len(text) > 4096):
                raise NotXml("not XML" if text.strip() else "the file is empty")
            self._doctype = internal_entities(text)
        else:
            text = self._doctype + text
        if piece.oversize:
            raise Unusable(_TOO_LARGE)
        if re.match(r"\s*(<\?.*\?>\s*)?(<!DOCTYPE\s+html|<html)", text[:512], re.I):
            raise Unusable("a web page, not an OAI-PMH response, a record or an Admin file")
        if not piece.last:
            if names := _open_elements(text):
                text += f"<{_FIRST_RECORD_MARKER}/>" + "".join(
                    f"</{name}>" for name in reversed(names)
                )
                self._unclosed = names[0]
            elif piece.kind is Kind.OPENING and not _LOOKS_LIKE_A_DOCUMENT.search(text):
                return  # a prolog, or what a server script printed ahead of its response
        try:
            root, mended = parse(text, piece.line)
            yield from self._read_root(root, piece, repairs + mended)
        except Unusable as error:
            if self._unclosed:
                raise
            yield Fault(Origin(self._source), str(error), piece.data)

    def _read_root(self, root: Element, piece: Piece, repairs: list[str]) -> Iterator[Document]:
        origin = Origin(self._source)
        here = next(root.iter(f"{{*}}{_FIRST_RECORD_MARKER}"), None)
        if here is not None:
            self._namespaces = "".join(
                f" xmlns{':' + prefix if prefix else ''}={quoteattr(namespace)}"
                for prefix, namespace in here.nsmap.items()
            )
        if local_name(root) == "OAI-PMH":
            yield from (Notice(origin, remark) for remark in repairs)
            yield from self._read_response(root, has_records=here is not None)
        elif root.tag in _ADMIN_ROOTS:
            yield AdminDocument(origin, root, repairs, piece.data)
        elif local_name(root) == "Disseminate" and (inner := root.find("*")) is not None:
            yield Record(origin, self._envelope, oai.Header(), inner, repairs, piece.data)
        elif here is not None or local_name(root) in LAYOUTS:
            return
        elif root.tag == "record" or any(
            "}" in str(e.tag) for e in (root, *root.iterchildren("*"))
        ):
            # Every metadata format has a namespace. The mapping stage identifies the format.
            header = oai.Header.from_xml(root)
            yield Record(origin, self._envelope, header, root, repairs, piece.data)
        else:
            raise Unusable(
                f"<{local_name(root)}> is not an OAI-PMH response, a record or an Admin file"
            )

    def _read_response(self, root: Element, has_records: bool) -> Iterator[Document]:
        origin, namespace = Origin(self._source), etree.QName(root).namespace
        if namespace == oai.HTTPS_NAMESPACE:
            yield Notice(origin, "the OAI-PMH namespace should begin with http:, not https:")
        elif namespace != oai.NAMESPACE:
            raise Unusable(f"the namespace of OAI-PMH is {oai.NAMESPACE}, not {namespace}")
        envelope = oai.Envelope.from_xml(root)
        self._credentials = Credentials.in_address(text_of(root.findtext("{*}request", "")))
        self._envelope = envelope._replace(base_url=envelope.base_url or self._base_url)
        for error in root.iterfind("{*}error"):
            if error.get("code") != "noRecordsMatch":
                raise Unusable(f"an OAI-PMH error response: {error.get('code')}: {text_of(error)}")
        empty = list(root.iterfind("{*}*/{*}record"))
        for record in empty:
            yield Record(origin, self._envelope, oai.Header.from_xml(record), record, [], b"")
        if not has_records and not empty:
            yield Notice(origin, "an OAI-PMH response without records")

    def _read_trailer(self, piece: Piece) -> Iterator[Document]:
        """Check what follows a record. When a response ends, its base URL stops applying."""
        if not self._unclosed:
            rest = piece.data[len(_up_to_end_tag(piece)) :]
        else:
            _, end_tag, rest = piece.data.partition(f"</{self._unclosed}".encode())
            if not end_tag:
                return
            self._unclosed, self._envelope = "", oai.Envelope(self._base_url)
        if _LOOKS_LIKE_A_DOCUMENT.search(rest.decode("latin-1")):
            reason = "another document follows the records; give it a file of its own"
            yield Fault(Origin(self._source), reason, rest.removeprefix(b">"))

    def _read_record(self, piece: Piece) -> Iterator[Document]:
        origin = Origin(self._source, piece.line)
        received = piece.data if piece.oversize else _up_to_end_tag(piece)
        received = self._credentials.removed_from(received)
        text, repairs = decode(received, self._encoding)
        try:
            if piece.oversize:
                raise Unusable(_TOO_LARGE)
            if _has_runaway_cdata(piece):
                raise Unusable("a CDATA section is not closed")
            wrapper, mended = self._parse_records(text, piece.line)
        except Unusable as error:
            if not piece.oversize and (
                parts := _split_run_on_records(piece) or self._split_after_first_record(piece)
            ):
                for part in parts:
                    yield from self._read_record(part)
            else:
                header = piece.layout.salvage(text)
                yield BrokenRecord(origin, self._envelope, header, str(error), received)
            return
        for element in wrapper.iterchildren("{*}record", "{*}mods"):
            header, record, reason = piece.layout.unwrap(element)
            if reason:
                yield BrokenRecord(origin, self._envelope, header, reason, received)
            else:
                yield Record(origin, self._envelope, header, record, repairs + mended, received)

    def _parse_records(self, text: str, line: int) -> tuple[Element, list[str]]:
        return parse(f"{self._doctype}<list{self._namespaces}>{text}</list>", line)

    def _split_after_first_record(self, piece: Piece) -> list[Piece]:
        """Split a whole record from a next one with a damaged start tag; [] if there is none."""
        for end in islice(piece.layout.end.finditer(piece.data), _MOST_INNER_RECORDS):
            whole, rest = piece.data[: end.end()], piece.data[end.end() :]
            with suppress(Unusable):
                if piece.layout.end.search(rest):
                    self._parse_records(decode(whole, self._encoding)[0], piece.line)
                    line = piece.line + whole.count(b"\n")
                    return [piece._replace(data=whole), piece._replace(data=rest, line=line)]
        return []


def _open_elements(text: str) -> list[str]:
    """The names of the elements still open at the end of `text`."""
    names: list[str] = []
    for closing, name, rest in _TAG.findall(text):
        if closing:
            del names[-1:]
        elif name and not rest.endswith("/"):
            names.append(name)
    return names


def _up_to_end_tag(piece: Piece) -> bytes:
    """A piece's bytes up to its record's end tag, ignoring commented-out records after it."""
    data, end = piece.data, len(piece.data)
    while found := piece.layout.up_to_end.match(data, 0, end):
        comment = data.rfind(b"<!--", 0, found.end())
        if comment < 0 or data.find(b"-->", comment) < found.end():
            return found[0]
        end = comment
    return data


def _has_runaway_cdata(piece: Piece) -> bool:
    """Whether an unclosed CDATA section ends in a later record, and so parses by accident."""
    sections = piece.data.split(b"]]>")[:-1]
    return any(
        section.count(b"<![CDATA[") > 1
        and piece.layout.start.search(section, section.index(b"<![CDATA["))
        for section in sections
    )


def _split_run_on_records(piece: Piece) -> list[Piece]:
    """The records in a piece that ran on because of an unclosed comment or CDATA section."""
    starts = [found.start() for found in piece.layout.start.finditer(piece.data)]
    parts, line = [], piece.line
    for start, end in pairwise([*starts, len(piece.data)] if len(starts) > 1 else []):
        parts.append(piece._replace(data=piece.data[start:end], line=line))
        line += parts[-1].data.count(b"\n")
    return parts
