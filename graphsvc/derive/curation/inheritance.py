"""Hands corrections, merges and splits on from what has gone to what has taken its place."""

from collections.abc import Callable, Collection, Mapping, Sequence

from graphsvc.archive.decisions import Decision, Place, RecordKey

# For the id of an item or a staff list that has gone: its successor's id, and for an item the
# successor's repository and identifier as well.
Heirs = Mapping[str, Sequence[str]]


def owners_in(decision: Decision) -> set[str]:
    """The ids of the items and Admin files that a merge or a split is about."""
    return {owner for side in decision.sides for owner, _ in side}


def with_inherited_sides(decision: Decision, heirs: Heirs) -> Decision:
    def inherited(place: Place) -> Place:
        return (heirs[place[0]][0], place[1]) if place[0] in heirs else place

    return decision._replace(sides=[list(map(inherited, side)) for side in decision.sides])


def inherited(decision: Decision, heirs: Heirs, item_id: Callable[[str, str], str]) -> Decision:
    """A decision as it applies to the successors. A take-down has its counterparts already."""

    def successor(key: RecordKey) -> RecordKey:
        heir = heirs.get(item_id(*key))
        return (heir[1], heir[2]) if heir else key

    if not heirs:
        return decision
    if decision.correction:
        return decision._replace(records=list(map(successor, decision.records)))
    return with_inherited_sides(decision, heirs)


def respelt(slot: str, slots: Collection[str]) -> str:
    """The slot that a name has now, as "ada exampleton" for "a exampleton". Itself if in doubt."""
    if slot in slots:
        return slot
    fitting = [other for other in slots if _is_short_for(slot, other) or _is_short_for(other, slot)]
    return fitting[0] if len(fitting) == 1 else slot


def _is_short_for(short: str, long: str) -> bool:
    """A name on an item has the form "given family", and one in a staff list "family-given"."""
    if " " not in short:
        return long.startswith(f"{short}-")
    (*given, family), (*other_given, other_family) = short.split(), long.split() or [""]
    fits = all(map(str.startswith, other_given, given))
    return family == other_family and len(given) <= len(other_given) and fits
