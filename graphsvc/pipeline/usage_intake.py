"""Takes usage records into the archive."""

import hashlib

from graphsvc.archive.database import Archive
from graphsvc.archive.usage import UsageRecord
from graphsvc.mapping.values.dates import sortable
from graphsvc.pipeline.report import Problem, Summary
from graphsvc.sources import usage
from graphsvc.sources.documents import BrokenRecord, Record
from graphsvc.sources.parsing import serialise

_RECORDS_PER_COMMIT = 20_000


class UsageIntake:
    def __init__(self, archive: Archive, summary: Summary) -> None:
        self._archive, self._summary = archive, summary
        self._records = 0

    def wants(self, record: Record | BrokenRecord) -> bool:
        """A deletion does not say what it is a deletion of."""
        identifier = record.header.identifier
        if record.header.deleted and self._archive.usage.knows(
            record.envelope.repository(identifier), identifier
        ):
            return True
        return usage.is_usage(record)

    def take(self, record: Record | BrokenRecord) -> None:
        header = record.header
        xml = record.received or (serialise(record.element) if isinstance(record, Record) else b"")
        identifier = header.identifier or hashlib.sha256(xml).hexdigest()[:32]
        repository = record.envelope.repository(identifier)
        events: list[usage.Event] = []
        problems: list[str] = []
        if isinstance(record, BrokenRecord):  # the parser's own words might quote a requester
            problems = ["the usage record is not well-formed XML, or is too large"]
        elif not header.deleted:
            events, problems = usage.events_in(record.element, f"{repository} {identifier}")
            xml = record.received if record.repairs else serialise(record.element)
        stored = UsageRecord(repository, identifier, sortable(header.datestamp), xml)
        self._summary.usage_events += len(events)
        if self._archive.usage.put(stored, events, problems):
            self._summary.usage_events_new += len(events)
        for problem in problems:
            self._summary.note(Problem(str(record.origin), header.identifier, problem, True))
        self._records += 1
        if self._records % _RECORDS_PER_COMMIT == 0:
            self._archive.commit()
