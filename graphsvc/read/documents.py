"""What reading a source yields."""

from typing import NamedTuple

from graphsvc.model.registries import RegistryAnswer
from graphsvc.read.oai import Envelope, Header
from graphsvc.read.parsing import Element


class Origin(NamedTuple):
    source: str
    line: int | None = None

    def __str__(self) -> str:
        return f"{self.source}:{self.line}" if self.line else self.source


class Record(NamedTuple):
    """An OAI-PMH record or a bare metadata document."""

    origin: Origin
    envelope: Envelope
    header: Header
    element: Element
    repairs: list[str]
    received: bytes  # the original bytes; equivalent to `element` unless there are repairs


class BrokenRecord(NamedTuple):
    """A record that is not XML, with as much of its header as could be made out."""

    origin: Origin
    envelope: Envelope
    header: Header
    reason: str
    received: bytes


class AdminDocument(NamedTuple):
    origin: Origin
    element: Element
    repairs: list[str]
    received: bytes
    modified: float = 0  # the file's mtime, which decides between two files read together


class StaffDocument(NamedTuple):
    origin: Origin
    received: bytes


class RorDump(NamedTuple):
    origin: Origin
    received: bytes


class AnswerDocument(NamedTuple):
    """What Crossref or OpenAlex says of one publication."""

    origin: Origin
    answer: RegistryAnswer
    received: bytes


class RepecTemplate(NamedTuple):
    """The ReDIF template that describes a RePEc archive or series."""

    origin: Origin
    handle: str
    fields: dict[str, str]


class Fault(NamedTuple):
    """A source, or the rest of it, could not be read."""

    origin: Origin
    reason: str
    received: bytes = b""


class PublicationList(NamedTuple):
    """A file in RIS, BibTeX or CSL-JSON. Its records get their identifiers when it is taken in."""

    origin: Origin
    envelope: Envelope
    records: list[Record]
    keys: list[str]  # what the list calls each record; empty where it gives no key
    faults: list[Fault]  # the entries that could not be read


class Notice(NamedTuple):
    """A message for the operator about a source. No record was lost."""

    origin: Origin
    message: str


Document = (
    Record
    | BrokenRecord
    | AdminDocument
    | StaffDocument
    | PublicationList
    | RorDump
    | AnswerDocument
    | RepecTemplate
    | Fault
    | Notice
)
