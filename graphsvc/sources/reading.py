"""Recognises an XML source by its content and yields what it holds."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from xml.sax.saxutils import quoteattr

from lxml import etree

from graphsvc.errors import Unusable
from graphsvc.namespaces import xml_name
from graphsvc.sources import oai
from graphsvc.sources.documents import (
    AdminDocument,
    BrokenRecord,
    Document,
    Fault,
    Notice,
    Origin,
    Record,
)
from graphsvc.sources.encoding import decode, narrow
from graphsvc.sources.parsing import (
    MAX_BYTES,
    Element,
    internal_entities,
    local_name,
    parse,
    text_of,
)
from graphsvc.sources.splitting import RECORD_START, Kind, Piece, split

_RECORD_END = re.compile(rb".*</(?:[\w.-]{1,40}:)?record\s*>", re.S)
_TAG = re.compile(
    r"""<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:]]>|\Z)"""
    r"""|<(/?)([^\W\d][\w.:-]*+)((?:[^<>"']|"[^"<]*+"|'[^'<]*+')*+)>""",
    re.S,
)
_HERE = "first-record"
_TOO_LARGE = f"larger than the limit of {MAX_BYTES:,} bytes"
_BARE_RECORDS = (xml_name("didl:DIDL"),)


class NotXml(Unusable):
    """The source does not even begin like XML."""


def read(source: str, blocks: Iterable[bytes], base_url: str = "") -> Iterator[Document]:
    """Every document in a source. `base_url` stands in where the source names no repository."""
    piece = None
    try:
        blocks, encoding = narrow(blocks)
        reader = _Reader(source, encoding, base_url)
        for piece in split(blocks):
            yield from reader.read(piece)
    except NotXml:
        raise
    except Unusable as error:
        yield Fault(Origin(source), str(error), piece.data if piece else b"")


class _Reader:
    def __init__(self, source: str, encoding: str, base_url: str) -> None:
        self._source, self._encoding, self._base_url = source, encoding, base_url
        self._envelope = oai.Envelope(base_url)
        self._doctype = ""
        self._namespaces = ""  # those in scope where the records stand
        self._unclosed = ""  # the name of the root element, until its end tag is seen

    def read(self, piece: Piece) -> Iterator[Document]:
        if piece.kind is Kind.RECORD:
            yield from self._read_record(piece)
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
                text += f"<{_HERE}/>" + "".join(f"</{name}>" for name in reversed(names))
                self._unclosed = names[0]
            elif piece.kind is Kind.OPENING:
                return  # a prolog, or what a server script printed ahead of its response
        root, mended = parse(text, piece.line)
        yield from self._read_root(root, piece, repairs + mended)

    def _read_root(self, root: Element, piece: Piece, repairs: list[str]) -> Iterator[Document]:
        origin = Origin(self._source)
        here = next(root.iter(f"{{*}}{_HERE}"), None)
        if here is not None:
            self._namespaces = "".join(
                f" xmlns{':' + prefix if prefix else ''}={quoteattr(namespace)}"
                for prefix, namespace in here.nsmap.items()
            )
        if local_name(root) == "OAI-PMH":
            yield from (Notice(origin, remark) for remark in repairs)
            yield from self._read_response(root, has_records=here is not None)
        elif root.tag == xml_name("rdf:RDF"):
            yield AdminDocument(origin, root, repairs, piece.data)
        elif root.tag in (*_BARE_RECORDS, *oai.RECORD_TAGS):
            yield Record(
                origin, self._envelope, oai.Header.from_xml(root), root, repairs, piece.data
            )
        elif here is None:
            raise Unusable(
                f"<{local_name(root)}> is not an OAI-PMH response, a record, DIDL or an Admin file"
            )

    def _read_response(self, root: Element, has_records: bool) -> Iterator[Document]:
        origin, namespace = Origin(self._source), etree.QName(root).namespace
        if namespace == oai.HTTPS_NAMESPACE:
            yield Notice(origin, "the OAI-PMH namespace should begin with http:, not https:")
        elif namespace != oai.NAMESPACE:
            raise Unusable(f"the namespace of OAI-PMH is {oai.NAMESPACE}, not {namespace}")
        envelope = oai.Envelope.from_xml(root)
        self._envelope = envelope._replace(base_url=envelope.base_url or self._base_url)
        for error in root.iterfind("{*}error"):
            if error.get("code") != "noRecordsMatch":
                raise Unusable(f"an OAI-PMH error response: {error.get('code')}: {text_of(error)}")
        empty = list(root.iterfind("{*}*/{*}record"))
        for record in empty:
            yield Record(origin, self._envelope, oai.Header.from_xml(record), record, [], b"")
        if not has_records and not empty:
            yield Notice(origin, "an OAI-PMH response without records")

    def _read_record(self, piece: Piece) -> Iterator[Document]:
        origin = Origin(self._source, piece.line)
        received = piece.data if piece.oversize else _up_to_end_tag(piece.data)
        if f"</{self._unclosed}".encode() in piece.data:
            self._unclosed = ""
        text, repairs = decode(received, self._encoding)
        try:
            if piece.oversize:
                raise Unusable(_TOO_LARGE)
            wrapped = f"{self._doctype}<list{self._namespaces}>{text}</list>"
            wrapper, mended = parse(wrapped, piece.line)
        except Unusable as error:
            if not piece.oversize and (parts := _swallowed(piece)):
                for part in parts:
                    yield from self._read_record(part)
            else:
                header = oai.Header.salvage(text)
                yield BrokenRecord(origin, self._envelope, header, str(error), received)
            return
        for record in wrapper.iterchildren("{*}record"):
            if record.tag in oai.RECORD_TAGS:
                header = oai.Header.from_xml(record)
                yield Record(origin, self._envelope, header, record, repairs + mended, received)
            else:
                reason = f"a record outside the OAI-PMH namespace: {record.tag!s}"
                yield BrokenRecord(origin, self._envelope, oai.Header(), reason, received)


def _open_elements(text: str) -> list[str]:
    """The names of the elements still open at the end of `text`."""
    names: list[str] = []
    for closing, name, rest in _TAG.findall(text):
        if closing:
            del names[-1:]
        elif name and not rest.endswith("/"):
            names.append(name)
    return names


def _up_to_end_tag(data: bytes) -> bytes:
    """Without what follows the record, which may be a record that was commented out."""
    end = len(data)
    while found := _RECORD_END.match(data, 0, end):
        comment = data.rfind(b"<!--", 0, found.end())
        if comment < 0 or data.find(b"-->", comment) < found.end():
            return found[0]
        end = comment
    return data


def _swallowed(piece: Piece) -> list[Piece]:
    """The records in a piece that ran on because of an unclosed comment or CDATA section."""
    starts = [found.start() for found in RECORD_START.finditer(piece.data)]
    parts, line = [], piece.line
    for start, end in pairwise([*starts, len(piece.data)] if len(starts) > 1 else []):
        parts.append(piece._replace(data=piece.data[start:end], line=line))
        line += parts[-1].data.count(b"\n")
    return parts
