"""The linking stage's front door: sources in, a verdict on each of their members out."""

import sqlite3
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from graphsvc.archive.decisions import Decision
from graphsvc.linking import census, identities, index, mentions, venues, works
from graphsvc.linking.consortium import Placement
from graphsvc.linking.groups import Doubt, Member, Verdict
from graphsvc.linking.index import Kind
from graphsvc.linking.name_forms import block_of, form_of
from graphsvc.mapping.admin import AdminFile
from graphsvc.mapping.item import Item
from graphsvc.mapping.values.names import Name

SCHEMA = index.SCHEMA + census.SCHEMA
WORK = Kind("work", works.Deposit._make, works.keys_of)
AUTHOR = Kind("author", mentions.Mention._make, mentions.keys_of)
SERIES = Kind("series", venues.Listing._make, venues.keys_of)

Links = dict[tuple[str, str], Verdict]  # of one source, by kind and slot
Solver = Callable[[Sequence[Member[Any]], Sequence[Decision]], list[Verdict]]


class Linker:
    def __init__(
        self, db: sqlite3.Connection, decisions: Sequence[Decision], common_names: Iterable[str]
    ) -> None:
        self._db, self._decisions = db, decisions
        self._index = index.Index(db, (WORK, AUTHOR, SERIES))
        self._census = census.Census(db, {form_of(Name("", name))[0] for name in common_names})
        self._concerned = {place[0] for d in decisions for side in d.sides for place in side}
        self._lost: set[str] = set()

    def remove(self, source: str) -> None:
        for kind, member in self._index.remove(source):
            if kind == AUTHOR.name:
                self._census.count(member.facts.form, -1)
            if source in self._concerned:
                self._lost.add(source)

    def add_item(self, source: str, item: Item, repository: str, placement: Placement) -> None:
        homes = tuple(placement.partners) or (repository,)
        self._index.add(WORK, works.of_item(source, item))
        self._add(
            mentions.of_item(source, item, homes),
            venues.of_item(source, item, placement.series, homes[0]),
        )

    def add_admin_file(self, source: str, file: AdminFile, partner: str) -> None:
        self._add(
            mentions.of_admin_file(source, file, partner),
            venues.of_admin_file(source, file, partner),
        )

    def _add(
        self, names: Iterable[Member[mentions.Mention]], listings: Iterable[Member[venues.Listing]]
    ) -> None:
        for name in names:
            self._index.add(AUTHOR, name)
            self._census.count(name.facts.form, 1)
        for listing in {listing.slot: listing for listing in listings}.values():
            self._index.add(SERIES, listing)

    def settle(self, altered: Iterable[Decision]) -> set[str]:
        """Returns the sources for which a verdict has changed. `altered` were made or undone."""
        self._index.flush()
        for decision in [*altered, *(d for d in self._decisions if self._has_lost_a_member(d))]:
            for source in {place[0] for side in decision.sides for place in side}:
                self._index.reconsider_source(source)
        changed = self._solve(WORK, works.verdicts) | self._solve(SERIES, venues.verdicts)
        if (names := self._census.close()) is None:
            self._index.reconsider_all()
        for form in names or ():
            self._index.reconsider_key(AUTHOR, block_of(form))
        return changed | self._solve(
            AUTHOR, partial(identities.verdicts, commonness=self._census.commonness())
        )

    def links(self, source: str) -> Links:
        rows = self._db.execute(
            "SELECT kind, slot, node, detail FROM members WHERE source = ?", (source,)
        )
        return {(kind, slot): Verdict(node, detail) for kind, slot, node, detail in rows}

    def doubts(self, kinds: Container[str]) -> Iterator[tuple[str, Doubt]]:
        """Pairs that were kept apart for want of evidence. This writes nothing."""
        self._index.reconsider_all()
        of_people = partial(identities.doubts, commonness=self._census.commonness())
        finders: list[tuple[Kind, Any]] = [
            (AUTHOR, of_people),
            (WORK, works.doubts),
            (SERIES, venues.doubts),
        ]
        for kind, find in (finder for finder in finders if finder[0].name in kinds):
            for entries, decisions in self._index.components(kind, self._decisions):
                if len({entry.verdict.node for entry in entries}) > 1:
                    members = [entry.member for entry in entries]
                    yield from ((kind.name, doubt) for doubt in set(find(members, decisions)))

    def _has_lost_a_member(self, decision: Decision) -> bool:
        return any(place[0] in self._lost for side in decision.sides for place in side)

    def _solve(self, kind: Kind, solver: Solver) -> set[str]:
        sources: set[str] = set()
        for entries, decisions in self._index.components(kind, self._decisions):
            verdicts = solver([entry.member for entry in entries], decisions)
            changed = [(e, v) for e, v in zip(entries, verdicts, strict=True) if e.verdict != v]
            self._index.record([(*verdict, entry.id) for entry, verdict in changed])
            sources.update(entry.member.source for entry, _ in changed if entry.verdict.node)
            for entry, verdict in changed if kind is WORK else ():
                if verdict.detail or entry.verdict.detail:
                    self._index.set_work(entry.member.source, verdict.detail)
        return sources
