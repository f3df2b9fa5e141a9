"""`decisions --from`: turns the answers in a review of doubtful pairs into merges and splits."""

import re
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

from graphsvc.archive.decisions import SPLIT, Decision
from graphsvc.derive.linking.members import LINKED_KINDS
from graphsvc.derive.linking.name_forms import block_of, fit, form_of
from graphsvc.derive.mapping.values.names import from_whole
from graphsvc.derive.mapping.values.text import folded
from graphsvc.derive.mapping.values.words import any_of
from graphsvc.read.forms import FilledRow, read_form
from graphsvc.runs.deciding import merging
from graphsvc.runs.deciding.naming import Finder
from graphsvc.store.graph import lookup
from graphsvc.system.errors import SettingsError, WrongRows

_HEADINGS = {
    "same": ("sameyesorno", "same", "yesorno", "yesno", "answer", "decision"),
    "link": ("link", "node"),
    "other link": ("otherlink", "other"),
    "note": ("note", "notes", "comment", "reason"),
}


class _Verdict(NamedTuple):
    are_one: bool
    paths: tuple[str, str]
    row: FilledRow


def read_review(path: Path) -> list[FilledRow]:
    """The rows that have an answer."""
    rows = read_form(path, _HEADINGS, list(_HEADINGS)[:3], has_text=False)
    if answered := [row for row in rows if not re.fullmatch(any_of("undecided"), _answer(row))]:
        return answered
    raise SettingsError(f'{path}: no row has a yes or a no in the column "Same? yes or no"')


def decisions_in(finder: Finder, rows: Sequence[FilledRow]) -> list[Decision]:
    """A decision for each answer that is new. Raises, with every fault, if any row is wrong."""
    faults, verdicts = {}, []
    for row in rows:
        try:
            verdicts.append(_verdict(finder, row))
        except SettingsError as error:
            faults[row.place] = error
    joined: dict[str, list[str]] = {}  # each node, with all that the rows so far make one with it
    found: dict[frozenset[str], Decision | None] = {}
    for verdict in sorted(verdicts, key=lambda verdict: not verdict.are_one):
        try:
            decide = _merge if verdict.are_one else _split
            found.setdefault(frozenset(verdict.paths), decide(finder, verdict, joined))
        except SettingsError as error:
            faults[verdict.row.place] = error
    if faults:
        raise WrongRows.of(
            [f"{row.place}: {faults[row.place]}" for row in rows if row.place in faults]
        )
    return list(filter(None, found.values()))


def _answer(row: FilledRow) -> str:
    return folded(row.cells[0]) or row.cells[0]


def _verdict(finder: Finder, row: FilledRow) -> _Verdict:
    said, *links, _ = row.cells
    are_one, are_two = (re.fullmatch(any_of(word), _answer(row)) for word in ("yes", "no"))
    if row.fault or not (are_one or are_two):
        raise SettingsError(
            row.fault or f"the answer is {said!r}; give yes or no, or leave it empty"
        )
    if not all(links):
        raise SettingsError("a link is missing")
    one, other = (finder.node(link, *LINKED_KINDS) for link in links)
    return _Verdict(bool(are_one), (one, other), row)


def _merge(finder: Finder, verdict: _Verdict, joined: dict[str, list[str]]) -> Decision | None:
    ours, theirs = (joined.get(path, [path]) for path in verdict.paths)
    if verdict.paths[0] in theirs:
        return None
    merging.merge(finder, group := ours + theirs)  # raises if the other rows rule this one out
    if verdict.paths[0].startswith("author/"):
        _check_names(finder, set(product(ours, theirs)) - {verdict.paths})
    joined |= dict.fromkeys(group, group)
    return merging.merge(finder, verdict.paths)._replace(reason=verdict.row.cells[-1])


def _check_names(finder: Finder, pairs: set[tuple[str, str]]) -> None:
    """Refuse to make Jan and Joke Smit one because each was said to be J. Smit."""
    for pair in sorted(pairs):
        labels = [lookup.label(finder.snapshot, path) for path in pair]
        one, other = (form_of(from_whole(label)) for label in labels)
        if block_of(one) == block_of(other) and not fit(one, other):
            raise SettingsError(f"with other rows, this makes {' and '.join(labels)} one person")


def _split(finder: Finder, verdict: _Verdict, joined: dict[str, list[str]]) -> Decision | None:
    one, other = verdict.paths
    if one == other:
        raise SettingsError(f"they have become one, {one}; undo that, or split it by its items")
    if other in joined.get(one, ()):
        raise SettingsError("the answer is no, but other rows make them one")
    decision = merging.split(finder, one, [other])
    is_in_force = any(_parts(earlier, decision) for earlier in finder.decisions)
    return None if is_in_force else decision._replace(reason=verdict.row.cells[-1])


def _parts(earlier: Decision, split: Decision) -> bool:
    """Whether an earlier decision keeps the two sides of a split apart already."""
    if (earlier.action, earlier.kind) != (SPLIT, split.kind):
        return False
    ours, theirs = map(earlier.sides_with, split.sides)
    return bool(ours and theirs) and ours != theirs
