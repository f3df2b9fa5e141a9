"""Applies the withdrawals and corrections in force to an item."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from graphsvc.archive.decisions import WITHDRAW, Correction, Decision, RecordKey
from graphsvc.derive.curation import fingerprints
from graphsvc.derive.curation.fields import (
    ADD_AUTHOR,
    ALL_CODES,
    CONFIRM,
    FIELDS,
    NAME,
    OF_A_NAME,
    REJECT,
    REMOVE_AUTHOR,
    SUBJECT,
)
from graphsvc.derive.curation.files import WithdrawnFiles
from graphsvc.derive.curation.mailboxes import WithdrawnMailboxes
from graphsvc.derive.mapping.classified_text import jel_codes_of
from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.model.item import Item

# A correction's number, and what the repository says in that field now that it has changed it.
StaleCorrection = tuple[int, str]


class Ruled(NamedTuple):
    item: Item | None  # None if it is withdrawn
    withdrawals: list[int]  # the numbers of those that found the item by a mark


class _Cleaned(NamedTuple):
    id: int
    correction: Correction
    value: Any


def standing_corrections(
    decisions: Sequence[Decision],
) -> dict[tuple[RecordKey, str, str], tuple[Decision, Correction]]:
    """The latest correction for each record, field and slot."""
    return {(key, c.field, c.slot): (d, c) for d in decisions for key, c in d.corrections()}


class ItemDecisions:
    """It keeps only what items need of the decisions, and so can be sent to a helper process."""

    def __init__(self, decisions: Sequence[Decision], mapper: Mapper) -> None:
        self._withdrawn = {key for d in decisions if d.removes_items for key in d.records}
        self._by_mark: dict[str, list[Decision]] = defaultdict(list)
        for decision in (d for d in decisions if d.action == WITHDRAW and d.kind != "author"):
            for mark in decision.withdrawal.marks:
                self._by_mark[mark].append(decision)
        of_files = {mark for mark, found in self._by_mark.items() if found[0].kind == "file"}
        self._has_works = len(self._by_mark) > len(of_files)
        self.files = WithdrawnFiles(of_files, mapper.addresses)
        self._corrections: dict[RecordKey, list[_Cleaned]] = defaultdict(list)
        for (key, field, _), (decision, correction) in standing_corrections(decisions).items():
            with suppress(BadValue):  # its word has since been taken out of a crosswalk
                value = FIELDS[field].clean(correction.value, mapper)
                self._corrections[key].append(_Cleaned(decision.id, correction, value))
        self._of_people = [decision for decision in decisions if decision.withdraws_person]
        self.mailboxes = WithdrawnMailboxes(m for d in self._of_people for m in d.withdrawal.marks)

    def apply(self, key: RecordKey, id: str, as_mapped: Item) -> Ruled:
        """Correct an item, and take out what is withdrawn."""
        item = self.corrected(key, as_mapped)
        own = (
            {*fingerprints.of_work(as_mapped), *fingerprints.of_work(item)}
            if self._has_works
            else ()
        )
        works = (decision for mark in own for decision in self._by_mark.get(mark, ()))
        found = {decision.id for decision in works if id not in decision.withdrawal.spared}
        if found or key in self._withdrawn:
            return Ruled(None, sorted(found))
        if files := self.files.marks_in(item):
            found = {decision.id for mark in files for decision in self._by_mark[mark]}
            item = self.files.without(item)
        return Ruled(item, sorted(found))

    def of_mailboxes_in(self, xml: bytes) -> list[int]:
        """The take-downs of the people whose e-mail address a record has."""
        found = self.mailboxes.found_in(xml)
        return [d.id for d in self._of_people if not found.isdisjoint(d.withdrawal.marks)]

    def corrected(self, key: RecordKey, item: Item) -> Item:
        cleaned = self._corrections.get(key, ())
        for name, field in FIELDS.items() if cleaned else ():
            for _, correction, value in (c for c in cleaned if c.correction.field == name):
                if (name, value) != (SUBJECT, REJECT) and (
                    name not in OF_A_NAME or field.read(item, correction.slot)
                ):
                    item = field.put(item, value, correction.slot)
                    said = (
                        "gs:correctedField",
                        NAME if name in (ADD_AUTHOR, REMOVE_AUTHOR) else name,
                    )
                    item = item._replace(statements=[*item.statements, said])
        return item

    def corrected_dois(self, key: RecordKey) -> list[str]:
        own = self._corrections.get(key, ())
        return [value.value for _, correction, value in own if correction.field == "doi" and value]

    def applied(self, key: RecordKey, as_mapped: Item) -> list[int]:
        """The corrections that apply to an item, which are all but those of a name that is gone."""
        return [
            id
            for id, correction, _ in self._corrections.get(key, ())
            if correction.field not in OF_A_NAME or FIELDS[NAME].read(as_mapped, correction.slot)
        ]

    def still_open(self, key: RecordKey, item: Item, suggested: Iterable[str]) -> list[str]:
        """The suggested codes that have had no verdict. None, if the repository states codes."""
        verdicts = {
            c.slot: c.value for _, c, _ in self._corrections.get(key, ()) if c.field == SUBJECT
        }
        if any(verdicts.get(code) != CONFIRM for code in jel_codes_of(item)):
            return []
        rejected = tuple(
            code.replace(ALL_CODES, "") for code, said in verdicts.items() if said == REJECT
        )
        confirmed = {code[:length] for code in jel_codes_of(item) for length in (1, 2, 3)}
        return [code for code in suggested if not (code.startswith(rejected) or code in confirmed)]

    def stale(self, key: RecordKey, as_mapped: Item) -> list[StaleCorrection]:
        """The corrections of fields that the repository has changed since they were made."""
        return [
            (id, says)
            for id, correction, _ in self._corrections.get(key, ())
            if (says := FIELDS[correction.field].read(as_mapped, correction.slot)) != correction.was
        ]
