"""`graphsvc ingest`: files in, a snapshot out."""

from collections.abc import Sequence
from pathlib import Path

from graphsvc.read import files, oai
from graphsvc.read.credentials import public
from graphsvc.read.problems import Problem, Summary
from graphsvc.runs.intake.documents import Intake
from graphsvc.runs.publishing.misfits import publish_and_warn
from graphsvc.runs.writer import open_writer
from graphsvc.settings import Settings
from graphsvc.system.errors import SettingsError
from graphsvc.system.progress import Progress
from graphsvc.system.timings import stage

_NOTHING = "nothing was read: it has no record, publication list, staff list or Admin file"


def checked_repository(given: str | None) -> str:
    """The base URL that the operator gave with --repository; empty if none was given."""
    if not (base_url := oai.base_url(given or "")) and given:
        raise SettingsError(f"the repository must be an http(s) base URL, not {public(given)!r}")
    return base_url


def ingest_files(
    settings: Settings,
    paths: Sequence[Path],
    strict: bool,
    repository: str | None,
    progress: Progress,
) -> Summary:
    base_url = checked_repository(repository)
    found = files.find(paths, leave_out=settings.data)
    with open_writer(settings, progress) as writer:
        intake = Intake(writer, strict)
        done, total = 0, sum(file.size for file in found)

        def advance(length: int) -> None:
            nonlocal done
            done += length
            progress("Reading", done, total)

        found_any = False
        with stage("Reading and mapping"):
            for file in found:
                for document in files.read_file(file, base_url, advance, settings.staff_headings):
                    intake.take(document)
                    found_any = found_any or not files.is_skipped(document)
        for path in () if found_any else paths:
            intake.summary.note(Problem(str(path), "", _NOTHING, refused=False, failed=True))
        progress("Reading", total, total)
        summary = intake.finish()
        publish_and_warn(writer, summary)
    return summary
