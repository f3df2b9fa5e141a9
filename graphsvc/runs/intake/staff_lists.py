"""Checks staff lists and stores them as the ones in force."""

from pathlib import Path

from graphsvc.archive.database import Archive
from graphsvc.archive.staff_lists import StoredStaff
from graphsvc.derive.consortium.partners import partner_key
from graphsvc.derive.consortium.renamings import Renamings
from graphsvc.derive.mapping.staff_lists import Institution, read_staff_list
from graphsvc.read.documents import StaffDocument
from graphsvc.read.problems import Problem, Summary
from graphsvc.read.staff_lists import HOW_TO_MAP, StaffLists, StaffTable
from graphsvc.runs.intake.staff_encoding import in_unicode
from graphsvc.runs.writer import Writer
from graphsvc.settings import Settings
from graphsvc.system.errors import Unusable


def review_staff_list(
    document: StaffDocument, settings: Settings, archive: Archive | None
) -> tuple[list[Institution], list[Problem], list[Problem]]:
    """A list's institutions, its problems, and advice that not even --strict refuses it for."""
    origin = document.origin
    try:
        content = in_unicode(document, settings, archive)
    except Unusable as error:
        return [], [Problem(str(origin), "", str(error), refused=True)], []
    table = StaffLists(settings.staff_headings).read(origin.source, content) or StaffTable(
        [], [], []
    )
    institutions, faults, doubts = read_staff_list(table.rows)
    problems = [Problem(str(origin), "", remark, False) for remark in table.remarks]
    problems += [Problem(str(place), "", message, refused) for place, message, refused in faults]
    if not institutions:
        problems.append(Problem(str(origin), "", "the staff list has no usable row", True))
    advice = [Problem(str(place), "", message, False) for place, message, _ in doubts]
    if table.ignored:
        message = f"these columns are ignored: {', '.join(table.ignored)}; to use one, {HOW_TO_MAP}"
        advice.append(Problem(str(origin), "", message, False))
    return institutions, problems, advice


class StaffIntake:
    """Stores a run's staff lists, which together replace earlier ones for the same institutions.

    A list that is registered with `graphsvc add` is replaced only by its own next version.
    """

    def __init__(self, writer: Writer, summary: Summary, is_strict: bool = False) -> None:
        self._archive, self._settings = writer.archive, writer.settings
        self._summary, self._is_strict = summary, is_strict
        self._taken: dict[str, set[str]] = {}  # for each source, its institutions

    def take(self, document: StaffDocument) -> list[Problem]:
        """Store a list and return its problems. With no usable row, the last one stays in force."""
        institutions, problems, advice = review_staff_list(document, self._settings, self._archive)
        source = document.origin.source
        source = source if "://" in source else str(Path(source).absolute())
        if self._is_strict and problems:
            message = "under --strict, a staff list with problems is refused whole"
            institutions = []
            problems.append(Problem(str(document.origin), "", message, refused=True))
        if not institutions:
            self._archive.rejects.keep(source, problems[-1].message, document.received)
        else:
            parts = [
                StoredStaff(source, i.name, i.country, i.staff.as_json()) for i in institutions
            ]
            self._archive.staff_lists.put_in_force(source, parts, document.received)
            self._taken[source] = {institution.name for institution in institutions}
            self._summary.scholars += sum(len(i.staff.scholars) for i in institutions)
        return problems + advice

    def replace_earlier(self) -> None:
        """Withdraw earlier, unregistered lists for the institutions that this run's lists cover."""
        if not self._taken:
            return
        kept = self._taken.keys() | {source.address for source in self._archive.sources.all()}
        key_for = Renamings(self._archive.decisions.in_force()).key_for
        named = {key_for(partner_key(name)) for names in self._taken.values() for name in names}
        for part in self._archive.staff_lists.in_force():
            if part.source not in kept and key_for(partner_key(part.institution)) in named:
                self._archive.staff_lists.withdraw(part.source, part.institution)
