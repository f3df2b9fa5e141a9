"""Fetches registered Admin files, lists and ROR again. Only a usable version comes into force."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path

from graphsvc.archive import backups
from graphsvc.archive.sources import ADMIN_FILE, PUBLICATION_LIST, ROR_DUMP, STAFF_LIST, Source
from graphsvc.derive.mapping.admin import AdminFile
from graphsvc.derive.mapping.admin_changes import changes
from graphsvc.fetch.client import Client, Response
from graphsvc.fetch.failures import FetchError, Paused
from graphsvc.fetch.ror import newest_dump
from graphsvc.fetch.visit import Visit
from graphsvc.read.documents import AdminDocument, PublicationList, RorDump, StaffDocument
from graphsvc.read.parsing import MAX_BYTES
from graphsvc.read.problems import Problem, Summary
from graphsvc.runs.harvest.recognition import (
    KINDS_OF_FILES,
    PartnerDocument,
    has_moved,
    is_web,
    partner_document,
)
from graphsvc.runs.intake.admin_files import partner_of, put_in_force
from graphsvc.runs.intake.admin_review import expand, review
from graphsvc.runs.intake.documents import Intake
from graphsvc.runs.intake.ror import take_dump
from graphsvc.runs.intake.staff_lists import StaffIntake
from graphsvc.runs.writer import Writer
from graphsvc.settings import Settings
from graphsvc.system import clock
from graphsvc.system.errors import SettingsError, Unusable

_NAMES = {
    ADMIN_FILE: "the Admin file",
    STAFF_LIST: "the staff list",
    PUBLICATION_LIST: "the publication list",
    ROR_DUMP: "ROR's dump",
}
_AT_ONCE = 16
_ATTEMPTS = 2  # few, as the last valid version stays in force and the harvest is waiting


def refresh(writer: Writer, sources: Sequence[Source], summary: Summary) -> None:
    in_force, staff = writer.admin_files(), StaffIntake(writer, summary)
    with ThreadPoolExecutor(_AT_ONCE) as threads:
        dump = writer.archive.ror.dump()
        fetched = threads.map(partial(fetch, writer.settings, dump.source if dump else ""), sources)
        for done, (source, outcome) in enumerate(zip(sources, fetched, strict=True), 1):
            if isinstance(outcome, Problem):
                problems = [outcome]
            elif outcome is None or isinstance(outcome, RorDump):
                problems = take_dump(writer.archive, outcome, summary) if outcome else []
            elif isinstance(outcome, StaffDocument):
                problems = staff.take(outcome)
            elif isinstance(outcome, PublicationList):
                problems = _take_entries(writer, outcome, summary)
            else:
                problems = _offer(writer, source, outcome, in_force, summary)
            if not is_web(source.address):
                problems += _about_the_copy(writer.settings.data, source)
            elif source.moved_to:
                problems.append(
                    Problem(
                        source.address,
                        "",
                        f"the file {has_moved(source.address, source.moved_to)}",
                        False,
                    )
                )
            source.checked = clock.stamp()
            own = (
                [] if isinstance(outcome, PublicationList) else problems
            )  # its records have theirs
            source.problems = [
                (p.origin, p.message, p.failed) for p in own if p.severity != "warning"
            ]
            source.warnings = [(p.origin, p.message) for p in own if p.severity == "warning"]
            for problem in problems:
                summary.note(problem)
            writer.archive.sources.save(source)
            writer.archive.commit()
            writer.progress("Admin files", done, len(sources))


def _take_entries(writer: Writer, listed: PublicationList, summary: Summary) -> list[Problem]:
    intake = Intake(writer, strict=False)
    intake.take(listed)
    own = intake.finish()
    for name in ("added", "changed", "unchanged", "deleted"):
        setattr(summary, name, getattr(summary, name) + getattr(own, name))
    return own.problems


def _about_the_copy(data: Path, source: Source) -> list[Problem]:
    """Say so if a file is missing and a backup's copy stands in. Else remove any such copy."""
    copy = backups.copy_of(source.address, data)
    if Path(source.address).exists():
        for path in (source.address, *source.included):
            backups.copy_of(path, data).unlink(missing_ok=True)
    elif copy.exists():
        message = f"the file is missing, so the backup's copy was read: put it back from {copy}"
        return [Problem(source.address, "", message, refused=False)]
    return []


def fetch(
    settings: Settings, known_dump: str, source: Source
) -> PartnerDocument | RorDump | Problem | None:
    """None if the source is ROR, and its newest dump is the one at the address `known_dump`."""
    address, about = source.address, source.private or source.address

    def interpret(response: Response) -> tuple[PartnerDocument, str]:
        source.moved_to = response.url if response.moved else ""
        return partner_document(
            address, response, settings.staff_headings, source.repository
        ), response.url

    try:
        if source.kind == ROR_DUMP:
            attempts = min(_ATTEMPTS, settings.harvest_attempts)
            return newest_dump(settings, source.private or address, known_dump, attempts)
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
                path, copy = Path(address), backups.copy_of(address, settings.data)
                location = str(copy if copy.exists() and not path.exists() else path)
                with Path(location).open("rb") as file:
                    document = partner_document(
                        address,
                        file.read(MAX_BYTES + 1),
                        settings.staff_headings,
                        source.repository,
                    )
            if KINDS_OF_FILES[type(document)] != source.kind:
                raise Unusable(f"this is no longer {_NAMES[source.kind]}")
            if not isinstance(document, AdminDocument):
                return document
            document, included = expand(document, location, client)
            if location == address:
                source.included = [path for path in included if not is_web(path)]
            return document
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
                    " moved, use graphsvc move"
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
