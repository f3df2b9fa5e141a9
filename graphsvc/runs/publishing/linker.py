"""Runs linking over the catalog's members, for the components that a change has touched."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain
from typing import Any

from graphsvc.archive.decisions import Decision
from graphsvc.derive.curation.inheritance import owners_in, respelt
from graphsvc.derive.linking import identities, numbered, work_ids
from graphsvc.derive.linking.clusters import Assignment, Member
from graphsvc.derive.linking.members import AUTHOR, NUMBERED, WORK, MemberKind, OwnerMembers
from graphsvc.derive.linking.name_forms import block_of
from graphsvc.derive.linking.people import PeopleModel
from graphsvc.derive.mapping.matching_rules import MatchingRules
from graphsvc.store.catalog.members import Component, MemberIndex, MemberRow
from graphsvc.store.catalog.names import NameCounts
from graphsvc.system.parallel import BatchRunner, Helpers

_ROW_BYTES = 200

Assigner = Callable[[Sequence[Member[Any]], Sequence[Decision]], list[Assignment]]


class Linker:
    def __init__(
        self,
        members: MemberIndex,
        names: NameCounts,
        decisions: Sequence[Decision],
        rules: MatchingRules,
    ) -> None:
        self._members, self._names, self._decisions = members, names, decisions
        self._rules = rules
        self._in_decisions = {owner for decision in decisions for owner in owners_in(decision)}
        self._removed_from_decisions: set[str] = set()

    def add(self, members: OwnerMembers) -> None:
        self._members.add(members.packed)
        self._names.count(members.names, 1)

    def remove(self, owner: str) -> None:
        for _, kind, slot, facts, _ in self._members.remove(owner):
            if kind == AUTHOR.name:
                self._names.count([AUTHOR.unpack(owner, slot, facts).facts.form], -1)
            if owner in self._in_decisions:
                self._removed_from_decisions.add(owner)

    def link(self, made_or_undone: Iterable[Decision], helpers: Helpers) -> set[str]:
        """Assign the stale members. Returns the sources whose earlier assignments have changed.

        Works are linked before people, as a shared work is evidence that two names are one person.
        """
        members = self._members
        members.flush()
        cut_short = [d for d in self._decisions if owners_in(d) & self._removed_from_decisions]
        self._decisions = [
            self._as_spelt_now(decision) for decision in self._decisions if decision.sides
        ]
        for decision in chain(made_or_undone, cut_short):
            for owner in owners_in(decision):
                members.mark_owner_stale(owner)
        changed = self._assign(WORK, partial(work_ids.assign, weights=self._rules.works), helpers)
        for kind in NUMBERED:
            changed |= self._assign(kind, numbered.assign, helpers)
        if (reclassed := self._names.flush()) is None:
            members.mark_all_stale()
        for name, as_a_coauthor in reclassed or ():
            members.mark_key_stale(AUTHOR, block_of(name))
            if as_a_coauthor:
                members.mark_coauthors_stale(AUTHOR, block_of(name))
        model = PeopleModel(self._rules.people, self._names.frequency(self._rules.common_names))
        changed |= self._assign(AUTHOR, partial(identities.assign, model=model), helpers)
        members.index_by_node()
        return changed

    def applied(self) -> set[int]:
        """After linking, the merges and splits of which at least two sides are still there."""
        return {d.id for d in self._decisions if sum(map(bool, d.sides)) > 1}

    def _as_spelt_now(self, decision: Decision) -> Decision:
        """The decision with only the members that exist, under the slots that they have now."""
        slots = {s: self._members.nodes_in(s, decision.kind) for s in owners_in(decision)}
        sides = decision.sides
        if decision.kind == AUTHOR.name:
            sides = [[(s, respelt(slot, slots[s])) for s, slot in side] for side in sides]
        return decision._replace(sides=[[p for p in side if p[1] in slots[p[0]]] for side in sides])

    def _assign(self, kind: MemberKind, assigner: Assigner, helpers: Helpers) -> set[str]:
        changed: set[str] = set()

        def store(rows: list[MemberRow], assignments: list[tuple[str, str]]) -> None:
            for (owner, _, _, _, id, *old), (node, detail) in zip(rows, assignments, strict=True):
                if old != [node, detail]:
                    self._members.assign(id, node, detail)
                    if old[0]:
                        changed.add(owner)
                    if kind is WORK and (detail or old[1]):
                        self._members.set_work(
                            owner, work_ids.RelatedWorks.read(detail).shared_work
                        )

        runner = BatchRunner(helpers, partial(_assign_all, kind, assigner))
        for component in self._members.stale_components(kind, self._decisions):
            rows = component[0]
            runner.submit(component, _ROW_BYTES * len(rows), partial(store, rows))
        runner.drain()
        self._members.flush()
        return changed


def _assign_all(
    kind: MemberKind, assigner: Assigner, components: list[Component]
) -> list[list[tuple[str, str]]]:
    """Assign each component's members to nodes. Runs in a helper process."""
    return [
        [found[:2] for found in assigner([kind.unpack(*row[:4]) for row in rows], decisions)]
        for rows, decisions in components
    ]
