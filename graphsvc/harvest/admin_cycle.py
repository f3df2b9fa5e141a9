"""Fetches registered Admin files and staff lists again. Only a usable version comes into force."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path

from graphsvc import clock
from graphsvc.archive.sources import ADMIN_FILE, STAFF_LIST, Source
from graphsvc.errors import SettingsError, Unusable
from graphsvc.fetching.client import Client, Response
from graphsvc.fetching.failures import FetchError, Paused
from graphsvc.fetching.visit import Visit
from graphsvc.harvest.recognition import is_web, partner_document
from graphsvc.mapping.admin import AdminFile
from graphsvc.mapping.admin_changes import changes
from graphsvc.pipeline.admin_intake import partner_of, put_in_force
from graphsvc.pipeline.admin_review import expand, review
from graphsvc.pipeline.staff_intake import StaffIntake
from graphsvc.pipeline.writer import Writer
from graphsvc.problems import Problem, Summary
from graphsvc.reading.documents import AdminDocument, StaffDocument
from graphsvc.reading.parsing import MAX_BYTES
from graphsvc.settings import Settings

_NAMES = {ADMIN_FILE: "the Admin file", STAFF_LIST: "the staff list"}
_AT_ONCE = 16
_ATTEMPTS = 2  # few, as the last valid version stays in force and the harvest is waiting


def refresh(writer: Writer, sources: Sequence[Source], summary: Summary) -> None:
    in_force, staff = writer.admin_files(), StaffIntake(writer.archive, summary)
    with ThreadPoolExecutor(_AT_ONCE) as threads:
        fetched = threads.map(partial(fetch, writer.settings), sources)
        for done, (source, outcome) in enumerate(zip(sources, fetched, strict=True), 1):
            if isinstance(outcome, Problem):
                problems = [outcome]
            elif isinstance(outcome, StaffDocument):
                problems = staff.take(outcome)
            else:
                problems = _offer(writer, source, outcome, in_force, summary)
            source.checked = clock.stamp()
            source.problems = [
                (p.origin, p.message, p.failed) for p in problems if p.severity != "warning"
            ]
            source.warnings = [(p.origin, p.message) for p in problems if p.severity == "warning"]
            for problem in problems:
                summary.note(problem)
            writer.archive.sources.save(source)
            writer.archive.commit()
            writer.progress("Admin files", done, len(sources))


def fetch(settings: Settings, source: Source) -> AdminDocument | StaffDocument | Problem:
    address, about = source.address, source.private or source.address

    def interpret(response: Response) -> tuple[AdminDocument | StaffDocument, str]:
        return partner_document(address, response), response.url

    try:
        with closing(Client(settings, [address], about, settings.fetch_timeout)) as client:
            if is_web(address):
                visit = Visit(
                    client,
                    settings.harvest_delay,
                    min(_ATTEMPTS, settings.harvest_attempts),
                    longest_wait=30,
                )
                document, location = visit.ask(address, interpret)
            else:
                with Path(address).open("rb") as file:
                    content = file.read(MAX_BYTES + 1)
                document, location = partner_document(address, content), address
            if isinstance(document, StaffDocument) != (source.kind == STAFF_LIST):
                raise Unusable(f"this is no longer {_NAMES[source.kind]}")
            if isinstance(document, StaffDocument):
                return document
            return expand(document, location, client)[0]
    except (FetchError, Paused, SettingsError, OSError) as error:
        reason = getattr(error, "strerror", None) or error
        return Problem(
            address, "", f"{_NAMES[source.kind]} cannot be fetched: {reason}", False, True
        )
    except Unusable as error:
        return Problem(address, "", str(error), refused=True)


def _offer(
    writer: Writer,
    source: Source,
    document: AdminDocument,
    in_force: dict[str, AdminFile],
    summary: Summary,
) -> list[Problem]:
    """Put the document in force, or return why not."""
    try:
        offer = review(document, writer.mapper)
    except Unusable as error:
        problems = [Problem(source.address, "", str(error), refused=True)]
    else:
        partner = source.partner or partner_of(offer.file, in_force, writer)
        offer = offer.among(file for key, file in in_force.items() if key != partner)
        problems = [problem for problem in offer.problems(refusing=True) if problem.refused]
        for other in writer.archive.sources.all():
            if other.partner == partner and other.address != source.address:
                message = (
                    f"this institution is registered already, from {other.address}; if the file has"
                    " moved, remove that address with --keep-items"
                )
                problems.append(Problem(source.address, "", message, refused=True))
        if not problems:
            if differences := changes(in_force.get(partner), offer.file):
                source.changed, source.changes = clock.stamp(), differences
            put_in_force(writer, partner, offer, in_force.get(partner), summary)
            source.partner, in_force[partner] = partner, offer.file
    if problems:
        writer.archive.rejects.keep(source.address, problems[0].message, document.received)
    return problems
