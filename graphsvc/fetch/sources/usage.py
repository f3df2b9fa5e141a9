"""Usage repositories: OAI-PMH servers whose records are download events rather than items."""

import hashlib
from collections.abc import Iterable

from graphsvc.archive.database import Archive
from graphsvc.archive.sources import Source
from graphsvc.archive.usage import UsageRecord
from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.derive.mapping.values.dates import sortable
from graphsvc.fetch.client import Response
from graphsvc.fetch.sources.kind import KnownDatestamps, Location
from graphsvc.fetch.sources.oai_pmh import OaiPmh
from graphsvc.fetch.sources.oai_pmh.provider import OaiProvider
from graphsvc.fetch.sources.oai_pmh.responses import Page
from graphsvc.fetch.sources.provider import Provider
from graphsvc.fetch.visit import Visit
from graphsvc.read import oai, usage
from graphsvc.read.documents import BrokenRecord, Document, Record
from graphsvc.read.parsing import serialise
from graphsvc.read.problems import Problem, Summary

_KEY_START = "usage "  # keeps keys apart, as one base URL may serve both publications and usage


class UsageLog(OaiPmh):
    """A usage repository. It is registered as OAI-PMH, and recognised by its metadata prefix."""

    admin_entry = "usageRepository"
    default_prefix = "swup"
    is_repository = False

    def locate(self, address: str, response: Response, visit: Visit) -> Location | None:
        return None

    def provider(
        self, base_url: str, visit: Visit, mapper: Mapper, known: KnownDatestamps
    ) -> Provider:
        return _UsageProvider(base_url, visit, mapper, known)

    def includes(self, source: Source) -> bool:
        return source.kind == self.name and usage.is_prefix(source.prefix)

    def key(self, base_url: str, prefix: str) -> str:
        return _KEY_START + oai.repository_key(base_url)

    def needs_full_harvest(self, is_due: bool) -> bool:
        """Never, as events that a server has dropped still count."""
        return False

    def store(self, document: Document, archive: Archive, summary: Summary) -> bool:
        if not isinstance(document, Record | BrokenRecord):
            return False
        header = document.header
        # A deletion does not say whether it deletes an item or a usage record.
        deletes_events = header.deleted and archive.usage.knows(
            document.envelope.repository(header.identifier), header.identifier
        )
        if is_usage := deletes_events or usage.is_usage(document):
            _store(document, archive, summary)
        return is_usage

    def check(self, document: Document) -> list[str] | None:
        if not isinstance(document, Record) or not usage.is_usage(document):
            return None
        return [] if document.header.deleted else usage.events_in(document.element, "")[1]

    def problems(self, archive: Archive) -> Iterable[tuple[str, Problem]]:
        for repository, identifier, message in archive.usage.problems():
            yield _KEY_START + repository, Problem(repository, identifier, message, True)

    def forget(self, archive: Archive, key: str) -> None:
        if key.startswith(_KEY_START):
            archive.usage.forget(key.removeprefix(_KEY_START))


class _UsageProvider(OaiProvider):
    def set_names(self) -> dict[str, str] | None:
        return None

    def _records(self, page: Page) -> list[tuple[str, Record | BrokenRecord]]:
        """The page's records, marked as usage so that even a broken one is not read as an item."""
        return [
            (id, record._replace(envelope=record.envelope._replace(prefix=UsageLog.default_prefix)))
            for id, record in super()._records(page)
        ]


def _store(record: Record | BrokenRecord, archive: Archive, summary: Summary) -> None:
    header = record.header
    xml = record.received or (serialise(record.element) if isinstance(record, Record) else b"")
    identifier = header.identifier or hashlib.sha256(xml).hexdigest()[:32]
    repository = record.envelope.repository(identifier)
    events: list[usage.Event] = []
    problems: list[str] = []
    if isinstance(record, BrokenRecord):  # the parser's message might reveal a requester
        problems = ["the usage record is not well-formed XML, or is too large"]
    elif not header.deleted:
        events, problems = usage.events_in(record.element, f"{repository} {identifier}")
        xml = record.received if record.repairs else serialise(record.element)
    stored = UsageRecord(repository, identifier, sortable(header.datestamp), xml)
    summary.usage_events += len(events)
    if archive.usage.put(stored, events, problems):
        summary.usage_events_new += len(events)
    for problem in problems:
        summary.note(Problem(str(record.origin), header.identifier, problem, True))
