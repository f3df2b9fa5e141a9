"""Checks staff lists and stores them as the ones in force."""

from pathlib import Path

from graphsvc.archive.database import Archive
from graphsvc.archive.staff_lists import StoredStaff
from graphsvc.derive.consortium.partners import partner_key
from graphsvc.derive.consortium.renamings import Renamings
from graphsvc.derive.mapping.staff_lists import Institution, read_staff_list
from graphsvc.read.documents import StaffDocument
from graphsvc.read.problems import Problem, Summary


def review_staff_list(document: StaffDocument) -> tuple[list[Institution], list[Problem]]:
    institutions, found = read_staff_list(document)
    problems = [Problem(str(origin), "", message, refused) for origin, message, refused in found]
    if not institutions:
        problems.append(Problem(str(document.origin), "", "the staff list has no usable row", True))
    return institutions, problems


class StaffIntake:
    """Stores a run's staff lists, which together replace earlier ones for the same institutions.

    A list that is registered with `graphsvc add` is replaced only by its own next version.
    """

    def __init__(self, archive: Archive, summary: Summary, is_strict: bool = False) -> None:
        self._archive, self._summary, self._is_strict = archive, summary, is_strict
        self._taken: dict[str, set[str]] = {}  # for each source, its institutions

    def take(self, document: StaffDocument) -> list[Problem]:
        """Store a list and return its problems. With no usable row, the last one stays in force."""
        institutions, problems = review_staff_list(document)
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
        return problems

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
