"""Publication lists in RIS, BibTeX and CSL-JSON. Each entry becomes a small XML record."""

import re
from codecs import BOM_UTF8
from collections.abc import Callable, Iterator

from graphsvc.read.documents import Fault, Origin, PublicationList, Record
from graphsvc.read.encoding import decode
from graphsvc.read.oai import Envelope, Header
from graphsvc.read.publication_lists import bibtex, csl_json, ris
from graphsvc.read.publication_lists.entries import BadEntry, Entry, as_xml

Format = Callable[[str], Iterator[Entry | BadEntry]]

# A database may put a few lines of its own before the first entry.
_PREAMBLE = rb"(?:(?:\s*+(?:%[^\r\n]*+\s*+)*+[^\s%][^\r\n]*+){0,8}?)\s*+(?:%[^\r\n]*+\s*+)*+"
_FORMATS: dict[re.Pattern[bytes], Format] = {
    re.compile(_PREAMBLE + rb"TY ? ?- ?[A-Za-z]"): ris.entries,
    re.compile(_PREAMBLE + rb"@[A-Za-z]+\s*[{(]"): bibtex.entries,
    re.compile(
        rb'\s*(?:\{\s*"items"\s*:\s*)?\[\s*\{(?=.*"type"\s*:)(?=.*"title"\s*:\s*")', re.S
    ): csl_json.entries,
}


def format_of(start: bytes) -> Format | None:
    """The reader for a file that starts with these bytes, if it is a publication list."""
    start = start.removeprefix(BOM_UTF8)  # a second one, from a file that was converted
    if start.lstrip().startswith(b"<"):
        return None
    return next((format for form, format in _FORMATS.items() if form.match(start)), None)


def read(format: Format, source: str, content: bytes, base_url: str) -> PublicationList:
    text = re.sub("\r\n?", "\n", decode(content, "utf-8")[0].replace("\ufeff", ""))
    found = PublicationList(Origin(source), Envelope(base_url), [], [], [])
    for entry in format(text):
        origin = Origin(source, entry.line)
        if isinstance(entry, BadEntry):
            found.faults.append(Fault(origin, entry.reason, entry.text.encode()))
        else:
            found.records.append(Record(origin, found.envelope, Header(), as_xml(entry), [], b""))
            found.keys.append(entry.key)
    return found
