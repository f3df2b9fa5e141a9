"""What a harvest needs from a repository, whichever protocol it speaks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from graphsvc.archive.harvests import Cursor, Trial, Trouble
from graphsvc.fetch.visit import Visit
from graphsvc.read.documents import BrokenRecord, Document, Notice, Origin, Record
from graphsvc.read.oai import Envelope


class Introduction(NamedTuple):
    now: str = ""  # by the repository's clock
    name: str = ""
    admin_emails: Sequence[str] = ()
    terms: Sequence[str] = ()
    earliest: str = ""  # no datestamp is earlier


class Batch(NamedTuple):
    records: Sequence[Record | BrokenRecord] = ()
    listed: Sequence[str] = ()  # identifiers that were listed without their records
    cursor: Cursor | None = None  # where to resume after this batch
    other_documents: Sequence[Document] = ()  # documents that are not records


class Provider(Protocol):
    troubles: list[Trouble]
    missed: list[str]  # identifiers that were listed, but whose records could not be fetched

    def introduce(self, prefix: str, sets: Sequence[str]) -> Introduction:
        """Ask the repository about itself. The prefix may be empty."""

    def readable(self) -> list[str]:
        """The prefixes on offer that can be read."""

    def try_formats(self, sets: Sequence[str]) -> list[Trial]:
        """Try the readable formats, and return the results with the best first."""

    def use(self, prefix: str) -> Sequence[str]:
        """Use this format for later requests. Returns its sets, if it is served only in some."""

    def set_names(self) -> dict[str, str] | None:
        """The names of the sets by setSpec, or None if they are not available."""

    def batches(self, spec: str, since: str, cursor: Cursor) -> Iterator[Batch]:
        """A set's records (all, if `spec` is empty) changed since a time. Raises if incomplete."""

    def sample(self, spec: str, since: str) -> Iterator[Record | BrokenRecord]:
        """Records for validation. Unlike a harvest, this does not work around failures."""

    def fetch_missed(self, identifiers: Sequence[str]) -> Iterator[Batch]:
        """Fetch the records that an earlier harvest missed."""

    def fetch_unlisted(self, identifiers: Sequence[str]) -> Iterator[Record | BrokenRecord]:
        """Request records that a list lacked one by one, and yield those that still exist."""


class OneFormat:
    """For a provider that has no choice of formats, and no names for its sets."""

    def __init__(self, base_url: str, visit: Visit, prefix: str = "") -> None:
        self.troubles: list[Trouble] = []
        self.missed: list[str] = []
        self._base_url, self._visit, self._prefix = base_url, visit, prefix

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
    """The records, attributed to the requested base URL, whichever one the response states."""
    records: list[Record | BrokenRecord] = []
    for found in documents:
        if isinstance(found, Record | BrokenRecord):
            envelope = Envelope(base_url, found.envelope.response_date)
            records.append(found._replace(origin=Origin(base_url), envelope=envelope))
        elif isinstance(found, Notice) and "without records" not in found.message:
            troubles.append(Trouble(found.message))
    return records
