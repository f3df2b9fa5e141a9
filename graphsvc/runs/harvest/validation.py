"""`graphsvc validate` and the /validate page: the same checks as a harvest, with nothing stored."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from datetime import timedelta
from itertools import chain, islice
from pathlib import Path

from graphsvc.archive import database
from graphsvc.archive.sources import FILES, Source
from graphsvc.derive.mapping.admin import AdminFile
from graphsvc.derive.mapping.coverage import Coverage, ItemCoverage, coverage_of, coverage_of_item
from graphsvc.derive.mapping.genres import narrowed
from graphsvc.derive.mapping.mapper import load_mapper
from graphsvc.fetch.client import Client
from graphsvc.fetch.failures import FetchError, Paused
from graphsvc.fetch.sources.kind import SourceKind
from graphsvc.fetch.sources.kinds import SOURCE_KINDS, kind_of
from graphsvc.fetch.sources.provider import Provider
from graphsvc.fetch.visit import LONGEST_WAIT, Visit
from graphsvc.model.values import Term
from graphsvc.read import files
from graphsvc.read.credentials import public
from graphsvc.read.documents import (
    AdminDocument,
    AnswerDocument,
    BrokenRecord,
    Document,
    Fault,
    Notice,
    PublicationList,
    Record,
    RorDump,
    StaffDocument,
)
from graphsvc.read.problems import Problem
from graphsvc.read.recognition import read
from graphsvc.runs.harvest.recognition import RECORDS, is_web, partner_document, recognise
from graphsvc.runs.harvest.targets import Target, declared
from graphsvc.runs.intake.admin_review import expand, review
from graphsvc.runs.intake.ror import review_dump
from graphsvc.runs.intake.staff_lists import review_staff_list
from graphsvc.runs.writer import admin_files_in_force
from graphsvc.settings import Settings
from graphsvc.system import clock
from graphsvc.system.errors import Unusable

MOST_RECORDS = 200  # from one repository
MOST_REPOSITORIES = 20  # checked for one Admin file, at the web form
MOST_UNPACKED = 50_000_000  # bytes, of a gzipped file at the web form
_NOTHING_CHECKED = "it has no record, so nothing could be checked"


@dataclass
class Validation:
    checked: list[str] = field(default_factory=list)  # a line for each Admin file and repository
    records: int = 0
    problems: list[Problem] = field(default_factory=list)
    coverage: dict[str, Coverage] = field(default_factory=dict)  # by repository
    untested: list[str] = field(default_factory=list)  # the repositories that Admin files declare

    @property
    def valid(self) -> bool:
        """Whether nothing was refused and nothing failed. Warnings do not count."""
        return not any(problem.refused or problem.failed for problem in self.problems)


class Validator:
    """`typed` are the addresses that the operator gave; for a web form there are none."""

    def __init__(
        self, settings: Settings, repositories: bool, days: int, typed: list[str], seconds: float
    ) -> None:
        self._settings = settings if typed else _without_accounts(settings)
        self._repositories, self._days = repositories, days
        self._mapper = load_mapper(settings.data)
        self._typed, self._end = typed, clock.now() + timedelta(seconds=seconds)
        self._not_deleted = 0  # documents; a deletion says nothing about a repository's metadata
        self._result = Validation()
        self._coverage: dict[str, Counter[ItemCoverage]] = defaultdict(Counter)
        self._genres_of_sets: Mapping[str, Term] = {}

    def of_path(self, path: Path) -> Validation:
        for file in files.find([path], leave_out=self._settings.data):
            self._check_all(
                files.read_file(file, "", lambda _: None, self._settings.staff_headings),
                location=str(file.path),
            )
        return self._finished(str(path))

    def of_upload(self, name: str, content: bytes) -> Validation:
        try:
            found = files.read_upload(name, content, self._settings.staff_headings, MOST_UNPACKED)
            self._check_all(found, location="")
        except Unusable as error:
            self._note(name, str(error), refused=True)
        return self._finished(name)

    def of_address(self, given: str) -> Validation:
        address = public(given)
        try:
            if not is_web(address):
                raise FetchError("give an address that starts with http:// or https://")
            with closing(self._client(given)) as client:
                kind, found, response, prefix = recognise(
                    address, self._visit(client, delay=0), self._settings.staff_headings
                )
            if kind in FILES:
                self._check_all(
                    [partner_document(address, response, self._settings.staff_headings)],
                    response.url,
                    given,
                )
            elif kind == RECORDS:
                self._check_all(read(address, [response.body]), response.url)
            else:
                its_kind = kind_of(Source(found, kind))
                self._check_repository(Target(found, its_kind, prefix, (), (), private=given))
        except (FetchError, Paused) as error:
            self._note(address, str(error), failed=True)
        except Unusable as error:
            self._note(address, str(error), refused=True)
        return self._finished(address)

    def _check_all(self, documents: Iterable[Document], location: str, about: str = "") -> None:
        for document in documents:
            origin = str(document.origin)
            self._not_deleted += not (isinstance(document, Record) and document.header.deleted)
            if any(self._check_as(kind, document) for kind in SOURCE_KINDS):
                continue
            if isinstance(document, AdminDocument):
                self._check_admin_file(document, location, about)
            elif isinstance(document, StaffDocument):
                self._check_staff_list(document)
            elif isinstance(document, RorDump):
                organisations, problems = review_dump(document)
                self._result.checked.append(f"ROR's dump: organisations {len(organisations)}")
                for problem in problems:
                    self._result.problems.append(problem)
            elif isinstance(document, AnswerDocument):
                self._result.records += 1
            elif isinstance(document, PublicationList):
                for record in document.records:
                    record.element.set("id", "an entry")
                self._check_all([*document.records, *document.faults], location)
            elif isinstance(document, Record):
                self._check_record(document)
            elif isinstance(document, BrokenRecord):
                self._result.records += 1
                self._result.problems.append(
                    Problem(origin, document.header.identifier, document.reason, True)
                )
            elif isinstance(document, Fault):
                self._note(origin, document.reason, refused=True)
            elif isinstance(document, Notice):
                self._note(origin, document.message)

    def _check_as(self, kind: SourceKind, document: Document) -> bool:
        """Check the document if it belongs to this kind of source, and return whether it does."""
        if (faults := kind.check(document)) is None:
            return False
        self._result.records += 1
        identifier = document.header.identifier if isinstance(document, Record) else ""
        for message in faults:
            self._result.problems.append(Problem(str(document.origin), identifier, message, True))
        return True

    def _check_record(self, record: Record) -> None:
        self._result.records += 1
        try:
            identifier = self._mapper.identify(record.element, record.header)
        except Unusable as error:
            self._note(str(record.origin), str(error), refused=True)
            return
        ((item, verdict),) = self._mapper.map_all([record.element])
        if item:
            genre = narrowed(item.genre, map(self._genres_of_sets.get, item.sets))
            repository = record.envelope.repository(identifier)
            self._coverage[repository][coverage_of_item(item._replace(genre=genre))] += 1
        refusal = verdict.refusal
        for message in [refusal] if refusal else record.repairs + verdict.warnings:
            self._result.problems.append(
                Problem(str(record.origin), identifier, message, bool(refusal))
            )

    def _check_staff_list(self, document: StaffDocument) -> None:
        with ExitStack() as opened:
            data = self._settings.data
            archive = (
                opened.enter_context(database.reading(data)) if database.exists(data) else None
            )
            institutions, problems, advice = review_staff_list(document, self._settings, archive)
        for problem in problems + advice:
            self._result.problems.append(problem)
        self._result.checked += [
            f"The staff list of {name}: departments {len(staff.departments)},"
            f" scholars {len(staff.scholars)}"
            for name, _, staff in institutions
        ]

    def _check_admin_file(self, document: AdminDocument, location: str, about: str) -> None:
        try:
            with closing(self._client(about or location)) as client:
                found = review(expand(document, location, client)[0], self._mapper)
        except Unusable as error:
            self._note(str(document.origin), str(error), refused=True)
            return
        file = found.file
        others = [other for other in self._partners() if not other.is_of_partner(file)]
        for problem in found.among(others).problems(refusing=True):
            self._result.problems.append(problem)
        kinds = {"departments": "department", "scholars": "scholar", "repositories": "repository"}
        counts = ", ".join(f"{name} {len(file.of_kind(kind))}" for name, kind in kinds.items())
        self._result.checked.append(f"The Admin file of {file.name}: {counts}")
        for number, target in enumerate(declared(file, location)):
            if not self._repositories:
                self._result.untested.append(target.base_url)
            elif self._typed or number < MOST_REPOSITORIES:
                self._check_repository(target)
            else:
                message = f"not checked, as this page checks {MOST_REPOSITORIES} at a time"
                self._note(target.base_url, message, failed=True)

    def _check_repository(self, target: Target) -> None:
        since, before = clock.stamp(clock.now() - timedelta(days=self._days)), self._result.records
        not_deleted = self._not_deleted
        with closing(self._client(target.private or target.base_url)) as client:
            provider = target.provider(
                self._visit(client, self._settings.harvest_delay / 4), self._mapper
            )
            try:
                provider.introduce(target.prefix, target.sets)
                prefix = target.prefix or provider.try_formats(target.sets)[0].prefix
                own_sets = provider.use(prefix)
                self._genres_of_sets = self._mapper.genres.of_sets(provider.set_names() or {})
                self._check_all(_sample(provider, target.sets or own_sets, since), "")
                tested = f"records of the last {self._days} days: {self._result.records - before}"
                if self._not_deleted == not_deleted:
                    before = self._result.records
                    self._check_all(_sample(provider, target.sets or own_sets, ""), "")
                    tested += f", older records: {self._result.records - before}"
            except (FetchError, Paused) as error:
                self._note(target.base_url, str(error), failed=True)
            else:
                self._result.checked.append(
                    f"The repository {target.base_url}, as {prefix}; {tested}"
                )
                if self._not_deleted == not_deleted:
                    self._note(target.base_url, _NOTHING_CHECKED, failed=True)
        for trouble in dict.fromkeys(provider.troubles):
            self._note(target.base_url, trouble.message, failed=trouble.failed)

    def _finished(self, source: str) -> Validation:
        if self._result.valid and not (self._result.records or self._result.checked):
            self._note(source, _NOTHING_CHECKED, failed=True)
        found = self._coverage.items()
        self._result.coverage = {key: coverage_of(counts.items()) for key, counts in found}
        return self._result

    def _partners(self) -> list[AdminFile]:
        if not (self._settings.data / database.FILE_NAME).is_file():
            return []
        with database.reading(self._settings.data) as archive:
            return list(admin_files_in_force(archive, self._mapper).values())

    def _client(self, about: str) -> Client:
        return Client(self._settings, self._typed, about, self._seconds_left())

    def _visit(self, client: Client, delay: float) -> Visit:
        longest_wait = min(self._seconds_left() / 2, LONGEST_WAIT)
        return Visit(client, delay, attempts=1, longest_wait=longest_wait)

    def _seconds_left(self) -> float:
        return (self._end - clock.now()).total_seconds()

    def _note(self, origin: str, message: str, refused: bool = False, failed: bool = False) -> None:
        self._result.problems.append(Problem(origin, "", message, refused, failed))


def _sample(provider: Provider, sets: Sequence[str], since: str) -> Iterable[Document]:
    lists = (provider.sample(spec, since) for spec in sets or [""])
    return islice(chain.from_iterable(lists), MOST_RECORDS)


def _without_accounts(settings: Settings) -> Settings:
    """The settings without the operator's passwords, which the web form's users must not use."""
    tables = settings.repositories.items()
    own = {key: replace(table, username="", password="") for key, table in tables}
    return replace(settings, repositories=own)
