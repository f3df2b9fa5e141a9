"""Takes the profiles of withdrawn people out of the partners' Admin files and staff lists."""

from collections.abc import Iterable, Mapping

from graphsvc.archive.decisions import WITHDRAW, Decision
from graphsvc.curation import marks
from graphsvc.mapping.admin import AdminFile, Entry
from graphsvc.mapping.reader import Values

_OF_THE_NAME = ("foaf:name", "foaf:givenName", "foaf:familyName", "foaf:title")


def without_profiles(
    partners: Mapping[str, AdminFile], decisions: Iterable[Decision]
) -> dict[str, AdminFile]:
    """The partners' files, in which a withdrawn scholar has only a name, identifiers and units."""
    withdrawals = (d for d in decisions if d.action == WITHDRAW and d.kind == "author")
    withdrawn = {mark for decision in withdrawals for mark in decision.withdrawal.marks}

    def shown(partner: str, entry: Entry) -> Entry:
        if entry.kind != "scholar" or withdrawn.isdisjoint(marks.of_scholar(partner, entry)):
            return entry
        kept = [statement for statement in entry.values.statements if statement[0] in _OF_THE_NAME]
        return entry._replace(values=Values.of(entry.values.element, entry.values.found, kept))

    return {
        key: file._replace(entries=[shown(key, e) for e in file.entries]) if withdrawn else file
        for key, file in partners.items()
    }
