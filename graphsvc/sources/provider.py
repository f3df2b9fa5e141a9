"""What a harvest needs from a repository, whichever protocol it speaks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from graphsvc.archive.harvests import Cursor, Trial, Trouble
from graphsvc.reading.documents import BrokenRecord, Document, Notice, Origin, Record
from graphsvc.reading.oai import Envelope


class Introduction(NamedTuple):
    now: str = ""  # by the repository's clock
    name: str = ""
    admin_emails: Sequence[str] = ()
    terms: Sequence[str] = ()


class Batch(NamedTuple):
    records: Sequence[Record | BrokenRecord] = ()
    listed: Sequence[str] = ()  # identifiers that are there, but come without their records
    cursor: Cursor | None = None  # where to resume after this batch
    other_documents: Sequence[Document] = ()  # what the source says that is no record


class Provider(Protocol):
    troubles: list[Trouble]
    missed: list[str]  # identifiers that were listed, but whose records could not be fetched

    def introduce(self, prefix: str, sets: Sequence[str]) -> Introduction:
        """Ask the repository about itself. The prefix may be empty."""

    def readable(self) -> list[str]:
        """The prefixes on offer that can be read."""

    def try_formats(self, sets: Sequence[str]) -> list[Trial]:
        """What each of those tells, the best first."""

    def use(self, prefix: str) -> Sequence[str]:
        """Ask for this format from now on. Returns its sets, if it is served only in some."""

    def set_names(self) -> dict[str, str] | None:
        """By setSpec; None if they cannot be had."""

    def batches(self, spec: str, since: str, cursor: Cursor) -> Iterator[Batch]:
        """All of a set, or of everything, changed since a time. Raises unless it was all."""

    def sample(self, spec: str, since: str) -> Iterator[Record | BrokenRecord]:
        """Records for a test, which stops at the first failure."""

    def again(self, identifiers: Sequence[str]) -> Iterator[Batch]:
        """Records that an earlier harvest missed."""

    def still_there(self, identifiers: Sequence[str]) -> Iterator[Record | BrokenRecord]:
        """Of records that a list lacked, those that the repository gives when asked by name."""


class OneFormat:
    """For a provider that has no choice of formats, and no names for its sets."""

    _prefix: str

    def readable(self) -> list[str]:
        return [self._prefix]

    def try_formats(self, sets: Sequence[str]) -> list[Trial]:
        return [Trial(self._prefix)]

    def use(self, prefix: str) -> Sequence[str]:
        return ()

    def set_names(self) -> dict[str, str] | None:
        return None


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
