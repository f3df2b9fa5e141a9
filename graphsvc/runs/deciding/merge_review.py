"""`merge --suggest` and `--explain`: weighs the people and works of a published graph again."""

import heapq
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from graphsvc.archive import database
from graphsvc.archive.decisions import Decision, Place
from graphsvc.derive.curation.inheritance import with_inherited_sides
from graphsvc.derive.linking import explanation, numbered
from graphsvc.derive.linking.clusters import MergeSuggestion
from graphsvc.derive.linking.members import AUTHOR, NUMBERED, WORK, MemberKind
from graphsvc.derive.linking.name_forms import fit
from graphsvc.derive.linking.people import People, PeopleModel
from graphsvc.derive.linking.suggestions import suggest_merges
from graphsvc.derive.linking.works import Works
from graphsvc.derive.mapping.mapper import load_mapper
from graphsvc.derive.mapping.matching_rules import Weights
from graphsvc.model.iris import id_of
from graphsvc.query.sparql.results import Result
from graphsvc.settings import Settings
from graphsvc.store.catalog.members import MemberIndex, MemberRow
from graphsvc.store.graph import lookup
from graphsvc.store.graph.choosing import choose
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system.errors import SettingsError

_OF_A_SUGGESTION = [
    "kind",
    "name",
    "other_name",
    "evidence",
    "node",
    "other",
    "probability",
    "items",
]


class _Linked(NamedTuple):
    """A snapshot's members, with the weights and decisions that they were linked by."""

    members: MemberIndex
    people: PeopleModel
    works: Weights
    decisions: Sequence[Decision]

    def clusters(self, kind: MemberKind, rows: Sequence[MemberRow]) -> People | Works:
        members = [kind.unpack(*row[:4]) for row in rows]
        if kind is AUTHOR:
            return People(members, self.people, self.decisions)
        return Works(members, self.works)


@contextmanager
def _linked(settings: Settings, snapshot: Snapshot) -> Iterator[_Linked]:
    with database.reading(settings.data) as archive:
        logged = archive.decisions.get(snapshot.manifest.decisions)
    decisions = [with_inherited_sides(decision, snapshot.manifest.heirs) for decision in logged]
    rules = load_mapper(settings.data).matching
    with snapshot.linking_tables() as (members, names):
        model = PeopleModel(rules.people, names.frequency(rules.common_names))
        yield _Linked(members, model, rules.works, decisions)


def suggestions(
    settings: Settings, snapshot: Snapshot, kind: str | None, limit: int, institution: str | None
) -> Result:
    kinds = [found for found in (AUTHOR, WORK, *NUMBERED) if kind in (None, found.name)]
    with _linked(settings, snapshot) as linked:
        linked.members.mark_all_stale()
        found = ((of.name, pair) for of in kinds for pair in _doubtful(linked, of))
        if institution is not None:
            items = _items_of(snapshot, choose(snapshot, institution, "institution"))
            found = (one for one in found if _concerns(snapshot, *one, items))
        first = heapq.nsmallest(limit, found, lambda p: (-p[1].impact, p[0], p[1][:2]))
    rows = []
    for of, pair in first:
        paths = f"{of}/{pair.one}", f"{of}/{pair.other}"
        labels = (lookup.label(snapshot, path) for path in paths)
        rows.append((of, *labels, pair.evidence, *paths, pair.probability, pair.items))
    return Result.of(_OF_A_SUGGESTION, rows)


def _items_of(snapshot: Snapshot, institution: str) -> set[str]:
    """The ids of the items that it has deposited, or that its scholars wrote."""
    deposits = (deposit for work in snapshot.catalog.works.all() for deposit in work.deposits)
    return {one.item for one in deposits if id_of(institution) in one.depositors + one.employers}


def _concerns(snapshot: Snapshot, kind: str, pair: MergeSuggestion, items: set[str]) -> bool:
    members = (snapshot.catalog.members_of(f"{kind}/{id}") for id in (pair.one, pair.other))
    return any(owner in items for side in members for owner, _ in side)


def _doubtful(linked: _Linked, kind: MemberKind) -> Iterator[MergeSuggestion]:
    for rows, decisions in linked.members.stale_components(kind, linked.decisions):
        if len(set(nodes := [node for *_, node, _ in rows])) == 1:
            continue
        if kind in NUMBERED:
            found = numbered.suggest_merges([kind.unpack(*row[:4]) for row in rows], decisions)
        else:
            clusters = linked.clusters(kind, rows)
            clusters.apply_decisions(decisions)
            clusters.regroup(nodes)
            found = suggest_merges(clusters, nodes)
        yield from {pair[:2]: pair for pair in found}.values()


def explain(settings: Settings, snapshot: Snapshot, name: str, other_name: str) -> Result:
    paths = [lookup.find(snapshot, n, "author", "work", "item") for n in (name, other_name)]
    kind = AUTHOR if any(path.startswith("author/") for path in paths) else WORK
    with _linked(settings, snapshot) as linked:
        sides = _sides(snapshot, linked, kind, paths)
        for side in sides:
            linked.members.mark_member_stale(kind, min(side))
        components = list(linked.members.stale_components(kind, linked.decisions))
    rows = sorted(row for found, _ in components for row in found)
    side_of = {place: number for number, side in enumerate(sides) for place in side}
    groups = [side_of.get(row[:2], row[5]) for row in rows]
    clusters = linked.clusters(kind, rows)
    clusters.regroup(groups)
    one, other = (clusters.leaves[groups.index(side)].root() for side in (0, 1))
    decisions = list({d.id: d for _, concerning in components for d in concerning}.values())
    findings = list(explanation.explain(clusters, one, other, decisions))
    are_one = rows[one.number][5] == rows[other.number][5]
    outcome = f"one {kind.name}" if are_one else f"two {kind.name}s"
    return Result.of([*explanation.Finding._fields], [*findings, ("in the graph", None, outcome)])


def _sides(
    snapshot: Snapshot, linked: _Linked, kind: MemberKind, paths: list[str]
) -> list[set[Place]]:
    """The members of each side. An item is weighed against the rest of its own author or work."""
    if kind is AUTHOR and any(path.startswith("work/") for path in paths):
        raise SettingsError("they are of different kinds: author, work")
    if paths[0] == paths[1]:
        raise SettingsError("they are one already; to see why, name it and one of its items")
    nodes = {p: set(snapshot.catalog.members_of(p)) for p in paths if not p.startswith("item/")}
    whole = next(iter(nodes.values()), set())
    items = {
        path: {_name_on(linked, id_of(path), whole) if kind is AUTHOR else (id_of(path), "")}
        for path in paths
        if path not in nodes
    }
    sides = [items.get(path) or nodes[path].difference(*items.values()) for path in paths]
    if not all(sides):
        raise SettingsError(f"this {kind.name} has only that item, so there is nothing to compare")
    return sides


def _name_on(linked: _Linked, item: str, author: set[Place]) -> Place:
    """The name on an item that is an author's, or else the one that fits theirs."""
    if own := [place for place in author if place[0] == item]:
        return own[0]

    def names_on(owner: str) -> dict[Place, Any]:
        found = linked.members.of_owner(AUTHOR, owner)
        return {member[:2]: member.facts.form for member in found}

    theirs = {names_on(place[0])[place] for place in author}
    fits = {place: max(fit(form, t) for t in theirs) for place, form in names_on(item).items()}
    if not any(fits.values()):
        raise SettingsError("no name on that item fits this author's")
    return max(fits, key=fits.__getitem__)
