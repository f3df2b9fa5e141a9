"""`graphsvc validate` and the /validate page: the same checks as a harvest, with nothing stored."""

from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import chain, islice
from pathlib import Path

from graphsvc import clock
from graphsvc.archive import database
from graphsvc.archive.sources import ADMIN_FILE
from graphsvc.errors import Unusable
from graphsvc.fetching.client import Client
from graphsvc.fetching.failures import FetchError, Paused
from graphsvc.fetching.visit import Visit
from graphsvc.harvest.recognition import RECORDS, admin_document, is_web, recognise
from graphsvc.harvest.targets import Target, declared
from graphsvc.mapping import overrides
from graphsvc.mapping.admin import AdminFile
from graphsvc.mapping.mapper import Mapper
from graphsvc.pipeline.admin_review import expand, review
from graphsvc.pipeline.intake import NO_IDENTIFIER
from graphsvc.pipeline.report import Problem, Summary
from graphsvc.pipeline.writer import admin_files_in_force
from graphsvc.settings import Settings
from graphsvc.sources import files, usage
from graphsvc.sources.documents import AdminDocument, BrokenRecord, Document, Fault, Notice, Record
from graphsvc.sources.reading import read

MOST_RECORDS = 200  # from one repository
MOST_REPOSITORIES = 20


@dataclass
class Validation:
    checked: list[str] = field(default_factory=list)  # a line for each Admin file and repository
    records: int = 0
    problems: list[Problem] = field(default_factory=list)  # the first thousand of each severity

    @property
    def valid(self) -> bool:
        """Warnings do not count against it."""
        return not any(problem.refused or problem.failed for problem in self.problems)


class Validator:
    """`typed` are the addresses that the operator gave; for a web form there are none."""

    def __init__(
        self, settings: Settings, repositories: bool, days: int, typed: list[str], seconds: float
    ) -> None:
        self._settings, self._repositories, self._days = settings, repositories, days
        self._mapper = Mapper(overrides.load(settings.data / "mappings"))
        self._typed, self._end = typed, clock.now() + timedelta(seconds=seconds)
        self._summary = Summary()
        self._result = Validation(problems=self._summary.problems)

    def of_path(self, path: Path) -> Validation:
        for file in files.find([path], leave_out=self._settings.data):
            self._check_all(files.read_file(file, "", lambda _: None), location=str(file.path))
        return self._result

    def of_upload(self, name: str, content: bytes) -> Validation:
        try:
            self._check_all(read(name, [content]), location="")
        except Unusable as error:
            self._note(name, str(error), refused=True)
        return self._result

    def of_address(self, address: str) -> Validation:
        try:
            if not is_web(address):
                raise FetchError("give an address that starts with http:// or https://")
            with closing(self._client(address)) as client:
                kind, found, response, handle = recognise(address, Visit(client, 0, attempts=1))
            if kind == ADMIN_FILE:
                self._check_admin_file(admin_document(address, response), response.url)
            elif kind == RECORDS:
                self._check_all(read(address, [response.body]), response.url)
            else:
                self._check_repository(Target(found, kind, handle, (), ()))
        except FetchError as error:
            self._note(address, str(error), failed=True)
        except Unusable as error:
            self._note(address, str(error), refused=True)
        return self._result

    def _check_all(self, documents: Iterable[Document], location: str) -> None:
        for document in documents:
            origin = str(document.origin)
            if isinstance(document, AdminDocument):
                self._check_admin_file(document, location)
            elif isinstance(document, Record) and usage.is_usage(document):
                self._check_usage(document)
            elif isinstance(document, Record):
                self._check_record(document)
            elif isinstance(document, BrokenRecord):
                self._result.records += 1
                self._summary.note(
                    Problem(origin, document.header.identifier, document.reason, True)
                )
            elif isinstance(document, Fault):
                self._note(origin, document.reason, refused=True)
            elif isinstance(document, Notice):
                self._note(origin, document.message)

    def _check_usage(self, record: Record) -> None:
        self._result.records += 1
        for message in [] if record.header.deleted else usage.events_in(record.element, "")[1]:
            self._summary.note(Problem(str(record.origin), record.header.identifier, message, True))

    def _check_record(self, record: Record) -> None:
        self._result.records += 1
        identifier = record.header.identifier or self._mapper.own_identifier(record.element)
        ((_, verdict),) = self._mapper.map_all([record.element])
        refusal = verdict.refusal if identifier else NO_IDENTIFIER
        for message in [refusal] if refusal else record.repairs + verdict.warnings:
            self._summary.note(Problem(str(record.origin), identifier, message, bool(refusal)))

    def _check_admin_file(self, document: AdminDocument, location: str) -> None:
        try:
            with closing(self._client(location)) as client:
                found = review(expand(document, location, client)[0], self._mapper)
        except Unusable as error:
            self._note(str(document.origin), str(error), refused=True)
            return
        file = found.file
        others = [other for other in self._partners() if not other.is_of_partner(file)]
        for problem in found.among(others).problems(refusing=True):
            self._summary.note(problem)
        kinds = {"departments": "department", "scholars": "scholar", "repositories": "repository"}
        counts = ", ".join(f"{name} {len(file.of_kind(kind))}" for name, kind in kinds.items())
        self._result.checked.append(f"The Admin file of {file.name}: {counts}")
        for target in islice(declared(file, location), MOST_REPOSITORIES * self._repositories):
            self._check_repository(target)

    def _check_repository(self, target: Target) -> None:
        since, before = clock.stamp(clock.now() - timedelta(days=self._days)), self._result.records
        with closing(self._client(target.base_url)) as client:
            provider = target.provider(Visit(client, self._settings.harvest_delay / 4, attempts=1))
            try:
                prefix = provider.introduce(target.prefix, target.sets).prefix
                lists = (provider.sample(spec, since) for spec in target.sets or [""])
                self._check_all(islice(chain.from_iterable(lists), MOST_RECORDS), "")
            except (FetchError, Paused) as error:
                self._note(target.base_url, str(error), failed=True)
            else:
                tested = f"records of the last {self._days} days: {self._result.records - before}"
                self._result.checked.append(
                    f"The repository {target.base_url}, as {prefix}; {tested}"
                )
        for trouble in dict.fromkeys(provider.troubles):
            self._note(target.base_url, trouble.message)

    def _partners(self) -> list[AdminFile]:
        if not (self._settings.data / database.FILE_NAME).is_file():
            return []
        with database.reading(self._settings.data) as archive:
            return list(admin_files_in_force(archive, self._mapper).values())

    def _client(self, about: str) -> Client:
        return Client(self._settings, self._typed, about, (self._end - clock.now()).total_seconds())

    def _note(self, origin: str, message: str, refused: bool = False, failed: bool = False) -> None:
        self._summary.note(Problem(origin, "", message, refused, failed))
