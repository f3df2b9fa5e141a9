"""What a harvest needs from a repository, whichever protocol it speaks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from graphsvc.archive.harvests import Cursor, Trouble
from graphsvc.sources.documents import BrokenRecord, Document, Notice, Origin, Record, RepecTemplate
from graphsvc.sources.oai import Envelope


class Introduction(NamedTuple):
    prefix: str
    now: str = ""  # by the repository's clock
    name: str = ""
    admin_emails: Sequence[str] = ()
    terms: Sequence[str] = ()


class Batch(NamedTuple):
    records: Sequence[Record | BrokenRecord] = ()
    listed: Sequence[str] = ()  # identifiers that are there, but come without their records
    cursor: Cursor | None = None  # where to resume after this batch
    templates: Sequence[RepecTemplate] = ()


class Provider(Protocol):
    troubles: list[Trouble]
    missed: list[str]  # identifiers that were listed, but whose records could not be fetched

    def introduce(self, prefix: str, sets: Sequence[str]) -> Introduction:
        """Ask the repository about itself, and settle the prefix if none is given."""

    def batches(self, spec: str, since: str, cursor: Cursor) -> Iterator[Batch]:
        """All of a set, or of everything, changed since a time. Raises unless it was all."""

    def sample(self, spec: str, since: str) -> Iterator[Record | BrokenRecord]:
        """Records for a test, which stops at the first failure."""

    def again(self, identifiers: Sequence[str]) -> Iterator[Batch]:
        """Records that an earlier harvest missed."""

    def still_there(self, identifiers: Sequence[str]) -> Iterator[Record | BrokenRecord]:
        """Of records that a list lacked, those that the repository gives when asked by name."""


def records_in(
    documents: list[Document], base_url: str, troubles: list[Trouble]
) -> list[Record | BrokenRecord]:
    """The records, filed under the address that was asked, whatever the response calls itself."""
    records: list[Record | BrokenRecord] = []
    for found in documents:
        if isinstance(found, Record | BrokenRecord):
            envelope = Envelope(base_url, found.envelope.response_date)
            records.append(found._replace(origin=Origin(base_url), envelope=envelope))
        elif isinstance(found, Notice) and "without records" not in found.message:
            troubles.append(Trouble(found.message))
    return records
