"""`graphsvc correct`: checks corrections against the graph, and makes the decisions for them."""

import re
from collections.abc import Sequence

from rapidfuzz import fuzz

from graphsvc.archive.decisions import CORRECT, Correction, Decision, RecordKey
from graphsvc.archive.records import unpack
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
    SYNONYMS,
)
from graphsvc.derive.curation.item_decisions import standing_corrections
from graphsvc.derive.linking.mentions import slots_of
from graphsvc.derive.linking.name_forms import fit, form_of
from graphsvc.derive.mapping.values import names
from graphsvc.derive.mapping.values.base import BadValue, quoted
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.iris import id_of
from graphsvc.model.item import Item
from graphsvc.read.corrections import Request
from graphsvc.read.parsing import NOT_IN_XML
from graphsvc.runs.deciding.naming import Finder
from graphsvc.system.errors import WrongArgument, WrongRows

LONGEST_VALUE = 5000  # characters
_FIELD = re.compile(r"((?:add|remove)[ _-]?authors?|[a-z]*)[ :=#]*(.*)", re.I | re.S)
# Of 100: how like the new name the old one must be, and by how much it must beat the others.
_LEAST_LIKENESS, _LEAST_LEAD = 70, 15


def corrections(finder: Finder, requests: Sequence[Request]) -> list[Decision]:
    """A decision for each distinct request. Raises, with every fault, if any request is wrong."""
    checker, standing = _Checker(finder), standing_corrections(finder.decisions)
    found: dict[tuple[RecordKey, str, str], tuple[Correction, str]] = {}
    wanted = []
    faults = []
    for done, request in enumerate(requests, 1):
        try:
            decision = checker.decision_for(request)
            own = standing_corrections([decision])
            if not own.keys() <= found.keys():
                wanted.append(decision)
            for about, (_, correction) in own.items():
                first, place = found.setdefault(about, (correction, request.place))
                if first != correction:
                    raise BadValue(f"this field has another value at {place}")
        except (BadValue, WrongArgument) as error:
            where = filter(None, [request.place, request.place and request.item])
            faults.append(": ".join([*where, str(error)]))
        finder.writer.progress("Checking", done, len(requests))
    if faults:
        raise WrongRows.of(faults) if requests[0].place else WrongArgument(faults[0])

    def unless_in_force(new: Decision) -> Decision:
        own = standing_corrections([new])
        old = [standing[a][0] for a, (_, c) in own.items() if a in standing and standing[a][1] == c]
        return old[0] if len(old) == len(own) else new

    return list(map(unless_in_force, wanted))


class _Checker:
    def __init__(self, finder: Finder) -> None:
        self._finder, self._writer, self._snapshot = finder, finder.writer, finder.snapshot

    def decision_for(self, request: Request) -> Decision:
        if request.fault:
            raise BadValue(request.fault)
        field, which = _field_in(request.field)
        value = " ".join(NOT_IN_XML.sub(" ", request.value).split())
        if not value or len(value) > LONGEST_VALUE:
            raise BadValue(f"give a value of 1 to {LONGEST_VALUE:,} characters")
        if field in (CONFIRM, REJECT):
            field, value, which = SUBJECT, field, _code_in(value, may_be_all=field == REJECT)
        FIELDS[field].clean(value, self._writer.mapper)
        paths = self._finder.items(request.item)
        if field == NAME:
            slots = self._slots(paths, which, value, "name:")
        elif field == REMOVE_AUTHOR:
            slots = self._slots(paths, value, value, "")
        else:
            slot = f"{_place(which)} {folded(value)}" if field == ADD_AUTHOR else which
            slots = dict.fromkeys(paths, slot)
        paths = list(slots)
        keys = self._snapshot.catalog.items.record_keys(map(id_of, paths))
        details = [
            [FIELDS[field].read(self._as_mapped(id_of(path), key), slot), slot]
            for (path, slot), key in zip(slots.items(), keys, strict=True)
        ]
        if field in OF_A_NAME and not details[0][0]:
            raise BadValue("that name was added by a correction; undo that one instead")
        (was, slot), *others = details
        said = (
            f"{field} is {quoted(value)}, not {quoted(was)}"
            if was
            else f"{field} is {quoted(value)}"
        )
        said = {
            SUBJECT: f"{value} the subject {slot}",
            ADD_AUTHOR: f"add the author {quoted(value)}",
            REMOVE_AUTHOR: f"remove the name {quoted(was)}",
        }.get(field, said)
        about, correction = (
            f"{', '.join(paths)}: {said}",
            Correction(field, value, was, slot, others),
        )
        return Decision(CORRECT, "item", about, request.reason, records=keys, correction=correction)

    def _slots(self, paths: list[str], which: str, value: str, prefix: str) -> dict[str, str]:
        """The slot of one person's name on each of these items that names them.

        A number counts among the names that lists print for the work.
        """
        catalog, faults = self._snapshot.catalog, []
        printed = catalog.works.of_item(id_of(paths[0])).source(NAME).item
        for id in sorted(map(id_of, paths), key=lambda id: id != printed):
            placed = catalog.items.get(id)
            assert placed is not None
            try:
                slot = _slot(placed.item, which, value, prefix)
            except BadValue as fault:
                faults.append(fault)
                continue
            members = catalog.members_of(f"author/{catalog.items.links(id)['author', slot].node}")
            slots = {f"item/{owner}": own for owner, own in members} | {f"item/{id}": slot}
            return {path: slots[path] for path in paths if path in slots}
        raise faults[0]

    def _as_mapped(self, id: str, key: RecordKey) -> Item:
        """The item in the published version of its record, before any decision."""
        stored = self._writer.archive.records.get(*key, self._snapshot.catalog.items.version_of(id))
        if not (item := stored.packed and self._writer.item_in(unpack(stored.packed))):
            raise BadValue("its record has been deleted, or is no longer accepted")
        return item


def _field_in(text: str) -> tuple[str, str]:
    """The field that a text names, and for a name what follows: its number, or the old name."""
    found = _FIELD.fullmatch(text.strip())
    assert found is not None
    field = re.sub(r"[ _-]?authors?$", "-author", found[1].lower()).lstrip("-")
    field = SYNONYMS.get(field, field)
    known = [*(name for name in FIELDS if name != SUBJECT), CONFIRM, REJECT]
    if field not in known or (found[2] and field not in (NAME, ADD_AUTHOR)):
        raise BadValue(f"{quoted(text)} is not a field; choose from year, {', '.join(known)}")
    return field, found[2]


def _place(which: str) -> int:
    """The place among the authors that an added one gets; 0 for the last."""
    if which and not (which.isdecimal() and len(which) < 6 and int(which)):
        raise BadValue(f"{quoted(which)} is no place among the authors; write add-author:2")
    return int(which or 0)


def _code_in(value: str, may_be_all: bool) -> str:
    if may_be_all and value.lower() == ALL_CODES:
        return ALL_CODES
    if not re.fullmatch("[A-RYZ][0-9]{0,2}", value.upper()):
        raise BadValue(f"{quoted(value)} is not one JEL code, such as E52")
    return value.upper()


def _slot(item: Item, which: str, value: str, prefix: str) -> str:
    """The slot of the name that `which` gives, or else of the only one that is like `value`.

    `prefix` is what the operator writes before a name's number.
    """
    slots, printed = slots_of(item), [signature.printed for signature in item.signatures]
    if which.isdecimal():
        chosen = [n for n in range(len(slots)) if str(n + 1) == which]
    elif which:
        words = sorted(folded(which).split())
        spellings = ((s.printed, str(s.name), str(s.uncorrected or "")) for s in item.signatures)
        chosen = [
            n
            for n, own in enumerate(spellings)
            if any(sorted(folded(s).split()) == words for s in own)
        ]
        form = form_of(names.from_whole(which))
        chosen = chosen or [n for n, s in enumerate(item.signatures) if fit(form, form_of(s.name))]
    else:
        scores = [fuzz.token_sort_ratio(folded(value), folded(name)) for name in printed]
        best = max(scores, default=0)
        chosen = [n for n, score in enumerate(scores) if score > best - _LEAST_LEAD]
        if best < _LEAST_LIKENESS and len(scores) > 1:
            chosen = []
    if len(chosen) == 1:
        return slots[chosen[0]]
    listed = ", ".join(f"{prefix}{n} for {name!r}" for n, name in enumerate(printed[:20], 1))
    raise BadValue(f"say which name is meant, with {listed}" if slots else "the item has no names")
