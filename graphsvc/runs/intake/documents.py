"""Takes documents into the archive, and counts what that changes."""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property, partial
from itertools import chain

from graphsvc.archive.records import Arrival, digest_of, strict_refusal
from graphsvc.archive.versions import Verdict
from graphsvc.derive.mapping.record_names import titles_in
from graphsvc.derive.mapping.values.dates import sortable
from graphsvc.fetch.sources.kinds import SOURCE_KINDS
from graphsvc.read.documents import (
    AdminDocument,
    AnswerDocument,
    BrokenRecord,
    Document,
    Fault,
    Notice,
    Origin,
    PublicationList,
    Record,
    RorDump,
    StaffDocument,
)
from graphsvc.read.parsing import serialise
from graphsvc.read.problems import Problem, Summary
from graphsvc.runs.intake.admin_files import PartnerIntake
from graphsvc.runs.intake.doubling import doubled_repositories
from graphsvc.runs.intake.publication_lists import ListIntake
from graphsvc.runs.intake.ror import take_dump
from graphsvc.runs.intake.staff_lists import StaffIntake
from graphsvc.runs.spool import MappingResult
from graphsvc.runs.writer import Writer
from graphsvc.system import clock
from graphsvc.system.errors import Unusable

_DOCUMENTS_PER_COMMIT = 10_000


class Intake:
    def __init__(self, writer: Writer, strict: bool) -> None:
        self._writer, self._strict = writer, strict
        self.summary = Summary()
        self._partners = PartnerIntake(writer, strict, self.summary)
        self._staff = StaffIntake(writer, self.summary, strict)
        self._lists = ListIntake(writer.archive, writer.mapper)
        self._staff_lists: list[StaffDocument] = []
        self._accepted = 0
        self._collections: dict[str, list[int]] = defaultdict(list)  # the items of each
        self._uncommitted = 0  # documents
        self._net: dict[int, tuple[int, int]] = {}  # each item's state before and after the run
        self._with_changes: set[str] = set()  # repositories
        self._sources: set[str] = set()
        self._repositories: set[tuple[str, str]] = set()  # pairs of a source and a repository in it
        self._started = clock.stamp()
        self._sweep: int | None = None

    def take(self, document: Document, sweep: int | None = None) -> None:
        self._sweep = sweep
        if document.origin.source not in self._sources:
            self._sources.add(document.origin.source)
            self._writer.archive.rejects.close(document.origin.source)
        if isinstance(document, Record | BrokenRecord):
            document = self._filed_with_its_repository(document)
        if not any(k.store(document, self._writer.archive, self.summary) for k in SOURCE_KINDS):
            self._take_by_type(document)
        self._uncommitted += 1
        if self._uncommitted >= _DOCUMENTS_PER_COMMIT:
            self._writer.archive.commit()
            self._uncommitted = 0

    def _filed_with_its_repository(self, record: Record | BrokenRecord) -> Record | BrokenRecord:
        """A record from any address of a moved repository goes under that repository's key."""
        key = record.envelope.repository(record.header.identifier)
        if (repository := self._writer.archive.moves.repository(key)) == key:
            return record
        return record._replace(envelope=record.envelope._replace(key=repository))

    def _take_by_type(self, document: Document) -> None:
        match document:
            case Record():
                self._take_record(document)
            case BrokenRecord():
                self._take_broken(document)
            case AdminDocument():
                self._partners.take(document)
            case StaffDocument():
                self._staff_lists.append(document)
            case RorDump():
                self._note(document, take_dump(self._writer.archive, document, self.summary))
            case AnswerDocument(answer=answer, received=received):
                self.summary.answers += 1
                self.summary.answers_changed += self._writer.archive.answers.add(answer, received)
            case PublicationList():
                for part in chain(self._lists.documents(document), document.faults):
                    self.take(part)
            case Fault():
                self._reject(document.origin, document.reason, document.received)
            case Notice():
                self._reject(document.origin, document.message, b"", refused=False)

    def finish(self) -> Summary:
        self._writer.mapping.drain()
        self._partners.finish()
        while self._staff_lists:  # last, as the records may tell their code page
            self._note(document := self._staff_lists.pop(0), self._staff.take(document))
        self._staff.replace_earlier()
        self._discount_left_out()
        self._writer.archive.commit()
        summary = self.summary
        for before, after in self._net.values():
            if after > 0 and after != before:
                summary.added += before <= 0
                summary.changed += before > 0
            summary.deleted += after < 0 <= before
        summary.unchanged = self._accepted - summary.added - summary.changed - summary.deleted
        self._net.clear()
        self._lists.finish(summary)
        self._writer.archive.commit()
        for repository, problem in (
            doubled_repositories(self._writer.archive) if summary.added else ()
        ):
            if repository in self._with_changes:
                summary.note(problem)
        return summary

    def _discount_left_out(self) -> None:
        """Items that are left out of the graph count as skipped. They stay in the archive."""
        partners = self._writer.admin_files() if self._collections else {}
        messages = {c: text for kind in SOURCE_KINDS for c, text in kind.left_out(partners).items()}
        for collection in sorted(messages.keys() & self._collections.keys()):
            items = self._collections[collection]
            self._accepted -= len(items)
            for item in items:
                self._net.pop(item, None)
            message = messages[collection].format(count=len(items))
            self.summary.note(Problem(collection, "", message, False))

    def _take_record(self, record: Record) -> None:
        mapper, records = self._writer.mapper, self._writer.archive.records
        xml = serialise(record.element)
        try:
            identifier = mapper.identify(record.element, record.header)
        except Unusable as error:
            self._reject(record.origin, str(error), record.received or xml)
            return
        arrival = self._arrival(record, identifier, record.repairs, xml)
        if verdict := records.verdict_on(arrival):
            self._file(arrival, MappingResult(b"", verdict))
        else:
            self._writer.mapping.submit(xml, len(xml), partial(self._file, arrival))

    def _note(self, document: Document, problems: list[Problem]) -> None:
        rejects, source = self._writer.archive.rejects, document.origin.source
        for problem in problems:
            rejects.add(
                source, problem.origin, problem.message, problem.origin.encode(), problem.refused
            )
            self.summary.note(problem)

    def _take_broken(self, record: BrokenRecord) -> None:
        if not record.header.identifier:
            self._reject(record.origin, record.reason, record.received)
            return
        record = record._replace(received=self._unless_purged(record.received))
        verdict = Verdict(sortable(record.header.datestamp), "", [], record.reason)
        self._file(
            self._arrival(record, record.header.identifier, [], None), MappingResult(b"", verdict)
        )

    def _arrival(
        self, record: Record | BrokenRecord, identifier: str, repairs: list[str], xml: bytes | None
    ) -> Arrival:
        envelope = record.envelope
        repository = envelope.repository(identifier)
        if (
            met := (record.origin.source, envelope.base_url or repository)
        ) not in self._repositories:
            self._repositories.add(met)
            if envelope.base_url:
                self._writer.archive.records.note_base_url(repository, envelope.base_url)
            elif not envelope.key:
                message = (
                    f"names no base URL, so it is filed under {repository!r}; see --repository"
                )
                self._reject(Origin(record.origin.source), message, b"", refused=False)
        return Arrival(
            repository,
            identifier,
            str(record.origin),
            sortable(envelope.response_date) or self._started,
            record.header.deleted,
            self._strict,
            repairs,
            xml,
            record.received,
            digest_of(xml or record.received),
            self._sweep,
        )

    def _file(self, arrival: Arrival, outcome: MappingResult) -> None:
        if arrival[:2] in self._writer.archive.decisions.purged_records:
            self._accepted += 1
            return
        item, verdict, *_ = outcome
        change = self._writer.archive.records.add(arrival, verdict)
        if item:
            self._writer.spool.put(change.version, outcome)
        warnings = arrival.repairs + verdict.warnings
        refusal = verdict.refusal or (strict_refusal(warnings) if self._strict and warnings else "")
        for message in [refusal] if refusal else warnings:
            self.summary.note(Problem(arrival.origin, arrival.identifier, message, bool(refusal)))
        if change.before != change.after:
            self._with_changes.add(arrival.repository)
            self._net[change.item] = self._net.get(change.item, (change.before,))[0], change.after
        if not refusal:
            self._accepted += 1
            for kind in SOURCE_KINDS:
                if collection := kind.collection_of(arrival.repository, arrival.identifier):
                    self._collections[collection].append(change.item)

    def _reject(self, origin: Origin, reason: str, received: bytes, refused: bool = True) -> None:
        kept = self._unless_purged(received)
        self._writer.archive.rejects.add(origin.source, str(origin), reason, kept, refused)
        self.summary.note(Problem(str(origin), "", reason, refused))

    def _unless_purged(self, received: bytes) -> bytes:
        """What may be stored of refused input: nothing, if it has a purged record in it."""
        return b"" if received and self._quotes_a_purged_record(received) else received

    @cached_property
    def _quotes_a_purged_record(self) -> Callable[[bytes], bool]:
        archive = self._writer.archive
        purged = archive.decisions.purged_records
        has_a_name, titles = (
            archive.erasure.quoting(purged),
            archive.records.names.titles_of(purged),
        )
        return lambda received: (
            has_a_name(received) or bool(titles and titles & titles_in(received))
        )
