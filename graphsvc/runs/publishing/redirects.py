"""Redirects the IRI of a node that has gone to the node that has taken its place."""

import logging
import shlex
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import starmap

from graphsvc.archive.decisions import Place, RecordKey
from graphsvc.derive.consortium.partners import admin_file_id, cris_id
from graphsvc.derive.consortium.placement import Consortium
from graphsvc.derive.curation.inheritance import respelt
from graphsvc.derive.linking.members import AUTHOR, LINKED_KINDS
from graphsvc.derive.mapping.staff_lists import slug
from graphsvc.fetch.sources.kind import Partners
from graphsvc.model.iris import mint, short_id
from graphsvc.runs.publishing.active_decisions import ActiveDecisions
from graphsvc.runs.publishing.ledger import InterimLedger
from graphsvc.runs.writer import Writer
from graphsvc.store.graph import lookup
from graphsvc.store.snapshot.draft import Draft
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system.errors import Damaged

_OWNERS_KEPT = 1000
_log = logging.getLogger(__name__)
_MAY_BE_RENAMED = "%r has left the graph. If it only has a new name, run: graphsvc rename %s"

Members = Mapping[str, list[Place]]  # of authors, works and series, by path


class Redirects:
    """Finds the successors in a draft whose nodes have all been written."""

    def __init__(
        self,
        writer: Writer,
        draft: Draft,
        partners: Partners,
        consortium: Consortium,
        active: ActiveDecisions,
        ledger: InterimLedger,
        by_ror: Mapping[str, str],
    ) -> None:
        self._by_ror = by_ror  # the path of the partner that has each ROR ID
        self._writer, self._catalog, self._active = writer, draft.catalog, active
        self._partners, self._consortium = partners, consortium
        self._ledger, self._gone = ledger, draft.catalog.nodes.gone()

    def write(self, last: Snapshot | None, written: Collection[RecordKey] | None) -> None:
        """`written` are the records that a patch has written, and None for a build."""
        just_gone = self._members_in(last) if last else {}
        found = dict(self._by_key()) | self._by_members(
            {**self._kept_members(written), **just_gone}
        )
        for id, partner in self._by_ror.items():
            found |= {old: partner for old in found if found[old] == mint("organisation", id)}
            found[mint("organisation", id)] = partner
        if last and last.is_current:
            found |= self._by_mailbox(just_gone, last)
            self._warn_of_new_names(last, found)
        new = [(path, to) for path, to in found.items() if self._gone.get(path, to) != to]
        self._catalog.nodes.mark_gone(new)
        self._ledger.note_gone(new, {p: just_gone[p] for p in just_gone if p not in found})

    def _by_key(self) -> Iterator[tuple[str, str]]:
        """Items, repositories, institutions and departments, whether they have gone or not."""
        consortium, records = self._consortium, self._ledger.successors
        for old, new in records.items():
            yield f"item/{consortium.item_id(*old)}", f"item/{consortium.item_id(*new)}"
        moved = Counter((old[0], new[0]) for old, new in records.items() if old[0] != new[0])
        for pair in sorted(moved, key=lambda pair: (moved[pair], pair)):  # the commonest is last
            yield _paths("repository", *map(consortium.iri_key, pair))
            yield from self._scholars_of_a_cris(*pair)
        for former, partner in consortium.joined.items():
            yield _paths("institution", former, partner)
            file = self._partners.get(partner)
            for unit in file.of_kind("department") if file else ():
                for id in (unit.id, *(slug(name.value) for name in unit.values.all("name"))):
                    yield _paths("department", f"{former} {id}", f"{partner} {unit.id}")

    def _scholars_of_a_cris(self, old: str, new: str) -> Iterator[tuple[str, str]]:
        """A scholar's IRI may be made of the number that the CRIS at `old` gave them."""
        for partner, file in self._partners.items():
            nodes = self._catalog.members.nodes_in(admin_file_id(partner), AUTHOR.name)
            for entry in file.of_kind("scholar"):
                for repository, _, number in (
                    id.value.partition(" ") for id in entry.values.all("DAI")
                ):
                    if repository == new:
                        yield (
                            f"author/{short_id(cris_id(old, number).key)}",
                            f"author/{nodes[entry.id]}",
                        )

    def _members_in(self, last: Snapshot) -> Members:
        """The members of the nodes that the last snapshot had, and the draft has not."""
        paths = (p for p, to in self._gone.items() if not to and p.startswith(LINKED_KINDS))
        with suppress(Damaged):
            return {path: places for path in paths if (places := last.any_catalog.members_of(path))}
        return {}

    def _kept_members(self, written: Collection[RecordKey] | None) -> Members:
        """The members of nodes that went earlier, if what was written may be their heir."""
        owners = None
        if written is not None:
            owners = {
                *starmap(self._consortium.item_id, written),
                *map(admin_file_id, self._partners),
            }
            owners.update([old for old, heir in self._active.heirs.items() if heir[0] in owners])
        kept = self._writer.archive.minted.last_members(owners)
        return {path: places for path, places in kept.items() if self._gone.get(path, "") is None}

    def _by_members(self, gone: Members) -> dict[str, str]:
        """For each of these nodes, the one that now has most of its members, or of their heirs."""
        successors, nodes_in = {}, lru_cache(_OWNERS_KEPT)(self._catalog.members.nodes_in)
        for path, members in gone.items():
            kind, _, id = path.partition("/")
            votes: Counter[str] = Counter()
            for owner, slot in members:
                heir = self._active.heirs.get(owner, [owner])[0]
                nodes = nodes_in(heir, kind)
                node = nodes.get(respelt(slot, nodes) if kind == AUTHOR.name else slot)
                if node and node != id:  # a hidden scholar is still a member of their own node
                    votes[node] += 1
            if votes:
                successors[path] = f"{kind}/{max((n, node) for node, n in votes.items())[1]}"
        return successors

    def _by_mailbox(self, gone: Members, last: Snapshot) -> dict[str, str]:
        """For scholars whose name or institution has changed, who has their e-mail address now."""
        of_a_list = admin_file_id("")
        paths = {p: path for path in gone for p in gone[path] if p[0].startswith(of_a_list)}
        if not paths:
            return {}
        holders = defaultdict(set)
        for owner in map(admin_file_id, self._partners):
            nodes = self._catalog.members.nodes_in(owner, AUTHOR.name)
            for member in self._catalog.members.of_owner(AUTHOR, owner):
                for mailbox in member.facts.emails:
                    holders[mailbox].add(f"author/{nodes[member.slot]}")
        with last.linking_tables() as (members, _):
            listed = [m for owner in {s for s, _ in paths} for m in members.of_owner(AUTHOR, owner)]
        uses = Counter(mailbox for member in listed for mailbox in member.facts.emails)
        return {
            paths[member[:2]]: min(holders[mailbox])
            for member in listed
            for mailbox in member.facts.emails
            if member[:2] in paths and len(holders[mailbox]) == uses[mailbox] == 1
        }

    def _warn_of_new_names(self, last: Snapshot, redirected: Collection[str]) -> None:
        """An institution that goes just as another comes may only have a new name."""
        before = last.manifest.partners
        come = [file.name for key, file in self._partners.items() if key not in before]
        for path in (f"institution/{short_id(key)}" for key in before if come):
            if path in self._gone and path not in redirected:
                with suppress(Damaged):
                    names = lookup.label(last, path), come[0] if len(come) == 1 else "NEW NAME"
                    _log.warning(_MAY_BE_RENAMED, names[0], shlex.join(names))


def _paths(kind: str, *keys: str) -> tuple[str, str]:
    old, new = (f"{kind}/{short_id(key)}" for key in keys)
    return old, new
