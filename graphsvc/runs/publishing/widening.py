"""Widens a take-down to whatever its item, work, file or person has become since.

A take-down only ever grows: it gains the records that are counterparts of its own, and the
fingerprints ("marks") of each new form. So it fails closed through any series of changes.
"""

from collections.abc import Collection, Container, Iterable, Iterator
from urllib.parse import unquote, urlsplit

from graphsvc.archive.decisions import Decision, RecordKey
from graphsvc.derive.consortium.placement import Consortium
from graphsvc.derive.curation import fingerprints
from graphsvc.derive.curation.item_decisions import ItemDecisions
from graphsvc.derive.curation.profiles import Profiles
from graphsvc.derive.curation.succession import Succession
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.item import Item
from graphsvc.runs.consortium import earlier_staff_lists
from graphsvc.runs.writer import Writer


def with_more(
    decision: Decision, records: Iterable[RecordKey] = (), more_marks: Iterable[str] = ()
) -> Decision:
    """The take-down with these records and marks too. A purge has yet to erase new records."""
    old, new_records = decision.withdrawal, sorted(set(records).difference(decision.records))
    withdrawal = old._replace(
        marks=[*old.marks, *sorted(set(more_marks).difference(old.marks))],
        is_erased=old.is_erased and not new_records,
    )
    return decision._replace(records=[*decision.records, *new_records], withdrawal=withdrawal)


class Widening:
    """It needs the corrections, as a work is known by its corrected title and year too."""

    def __init__(
        self,
        writer: Writer,
        consortium: Consortium,
        profiles: Profiles,
        succession: Succession,
        item_decisions: ItemDecisions,
    ) -> None:
        self._writer, self._archive, self._item_id = writer, writer.archive, consortium.item_id
        self._profiles, self._succession, self._item_decisions = (
            profiles,
            succession,
            item_decisions,
        )

    def widened(self, decision: Decision, changed: Container[RecordKey] | None = None) -> Decision:
        """Widen a take-down. Its records are not read again unless one of them is in `changed`."""
        if decision.kind == "author":
            return self._of_a_person(decision)
        records = self._succession.with_counterparts(decision.records)
        if decision.kind == "item":
            return with_more(decision, records)
        alike = self._archive.records.names.titled_like(records)
        if changed is not None and not any(key in changed for key in records | alike):
            return decision
        if decision.kind == "file":
            return with_more(decision, records, self._moved_files(decision, records))
        return self._of_a_work(decision, records, alike - records)

    def _of_a_person(self, decision: Decision) -> Decision:
        known = set(decision.withdrawal.marks)
        # An earlier release noted only the person's place in a list, which they may have left.
        if not decision.withdrawal.hides_page and not self._profiles.with_marks(known):
            for earlier in earlier_staff_lists(self._writer):
                known |= Profiles(earlier).new_marks(known)
        return with_more(decision, (), known | self._profiles.new_marks(known))

    def _of_a_work(
        self, decision: Decision, records: set[RecordKey], alike: set[RecordKey]
    ) -> Decision:
        """Add the marks of every version, and the deposits that their repositories have deleted."""
        found = {mark for key in records for mark in self._marks_of(key)}
        found.update(decision.withdrawal.marks)
        spared = set(decision.withdrawal.spared)
        others = self._succession.with_counterparts(k for k in alike if self._item_id(*k) in spared)
        spared.update(self._item_id(*key) for key in others)
        deleted = [
            key
            for key in alike - others
            if not self._archive.records.get(*key).packed and found & self._marks_of(key)
        ]
        decision = decision._replace(withdrawal=decision.withdrawal._replace(spared=sorted(spared)))
        return with_more(decision, self._succession.with_counterparts([*records, *deleted]), found)

    def _marks_of(self, key: RecordKey) -> set[str]:
        items = list(self._versions_of(key))
        items += [self._item_decisions.corrected(key, item) for item in items]
        return {mark for item in items for mark in fingerprints.of_work(item)}

    def _moved_files(self, decision: Decision, records: Collection[RecordKey]) -> Iterator[str]:
        """The marks of what may be the withdrawn file at another address.

        That is a file of the same name. In a new counterpart that has no such file, it is any file
        that the earlier record did not have beside the withdrawn one.
        """
        withdrawn = set(decision.withdrawal.marks)
        versions = [
            (key, {fingerprints.of_file(file.url): _name_of(file.url) for file in item.files})
            for key in records
            for item in self._versions_of(key)
        ]
        listed = {
            m: n for _, files in versions if withdrawn & files.keys() for m, n in files.items()
        }
        names = {name for mark, name in listed.items() if mark in withdrawn}
        for key, files in versions:
            new = {mark: name for mark, name in files.items() if mark not in listed}
            yield from (mark for mark, name in new.items() if name in names)
            if key not in decision.records and names.isdisjoint(files.values()):
                yield from (mark for mark, name in new.items() if name not in listed.values())

    def _versions_of(self, key: RecordKey) -> Iterator[Item]:
        return filter(None, map(self._writer.item_in, self._archive.records.all_versions(key)))


def _name_of(url: str) -> str:
    """A file's name, without the spaces and signs that platforms spell in their own ways."""
    return folded(unquote(urlsplit(url).path.rpartition("/")[2])).replace(" ", "")
