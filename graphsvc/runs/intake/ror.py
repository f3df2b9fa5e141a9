"""Checks a dump of ROR's and stores it in place of the last."""

from graphsvc.archive.database import Archive
from graphsvc.model.organisations import Organisation
from graphsvc.read import ror
from graphsvc.read.documents import RorDump
from graphsvc.read.problems import Problem, Summary
from graphsvc.system.errors import Unusable


def review_dump(dump: RorDump) -> tuple[list[Organisation], list[Problem]]:
    origin = str(dump.origin)
    try:
        found = list(ror.organisations(dump.received))
    except Unusable as error:
        return [], [Problem(origin, "", str(error), refused=True)]
    usable = [one for one in found if isinstance(one, Organisation)]
    problems = [Problem(origin, "", str(one), False) for one in found if isinstance(one, Unusable)]
    return usable, problems if usable else [Problem(origin, "", "it has no organisation", True)]


def take_dump(archive: Archive, dump: RorDump, summary: Summary) -> list[Problem]:
    """Returns its problems. If it is refused, the last one stays in force."""
    organisations, problems = ([], []) if archive.ror.has(dump.received) else review_dump(dump)
    if organisations:
        archive.ror.replace(dump.origin.source, dump.received, organisations)
    if archive.ror.has(dump.received) and (stored := archive.ror.dump()):
        archive.ror.note_source(dump.origin.source)
        summary.organisations = stored.organisations
    return problems
