"""The decisions in force as they apply to today's records, and which of them apply to nothing."""

from collections.abc import Container, Iterable, Iterator, Mapping
from hashlib import blake2b

from graphsvc.archive.decisions import AFFILIATE, WITHDRAW, Decision, RecordKey
from graphsvc.derive.consortium.partners import admin_file_id
from graphsvc.derive.consortium.placement import Consortium
from graphsvc.derive.consortium.renamings import INSTITUTION
from graphsvc.derive.curation.inheritance import Heirs, inherited, owners_in
from graphsvc.derive.curation.item_decisions import ItemDecisions, standing_corrections
from graphsvc.derive.curation.profiles import Profiles
from graphsvc.fetch.sources.kind import Partners
from graphsvc.runs.publishing.ledger import InterimLedger
from graphsvc.runs.publishing.widening import Widening, with_more
from graphsvc.runs.writer import Writer

_STAYS_OUT = "; it stays withheld if it comes back"


class ActiveDecisions:
    def __init__(
        self,
        writer: Writer,
        logged: list[Decision],
        partners: Partners,
        consortium: Consortium,
        ledger: InterimLedger,
    ) -> None:
        self._writer, self._consortium, self._ledger = writer, consortium, ledger
        self._partners, self.profiles = partners, Profiles(partners)
        self.heirs: Heirs = {**ledger.heirs, **dict(self._heirs_of_staff_lists())}
        about = {owner for decision in logged for owner in self._inheritable(decision)}
        self.heirs_of_decisions = {s: self.heirs[s] for s in sorted(about) if s in self.heirs}
        self.all = [inherited(d, self.heirs_of_decisions, consortium.item_id) for d in logged]
        if any(decision.action == WITHDRAW for decision in logged):
            item_decisions = ItemDecisions(self.all, writer.mapper)
            widening = Widening(
                writer, consortium, self.profiles, ledger.succession, item_decisions
            )
            self.all = [self._widened(decision, widening) for decision in self.all]
        self.take_downs = {str(d.id): _digest(d) for d in self.all if d.action == WITHDRAW}

    def differing(self) -> list[Decision]:
        """Those that were made, undone, widened or handed on since the last snapshot."""
        last, log = self._ledger.last, self._writer.archive.decisions
        ids = set(last.decisions) ^ {decision.id for decision in self.all}
        ids.update(int(id) for id, _ in last.take_downs.items() ^ self.take_downs.items())
        heirs = last.heirs, self.heirs_of_decisions
        if handed_on := {s for own in heirs for s in own if heirs[0].get(s) != heirs[1].get(s)}:
            logged = log.get(decision.id for decision in self.all)
            ids.update(d.id for d in logged if handed_on & self._inheritable(d))
        forms = heirs if heirs[0] != heirs[1] else heirs[:1]
        item_id = self._consortium.item_id
        return [inherited(decision, own, item_id) for decision in log.get(ids) for own in forms]

    def add_found(self, found: Mapping[int, set[RecordKey]]) -> bool:
        """Add to each take-down the records that its marks found. Returns whether any is new."""
        log, has_grown = self._writer.archive.decisions, False
        for decision in log.get(found):
            if (wider := with_more(decision, found[decision.id])) != decision:
                self._ledger.amend(wider)
                has_grown = True
        return has_grown

    def lapsed(self, applied: Container[int]) -> dict[str, str]:
        """Why each decision that applies to nothing does not, by its number.

        `applied` has the corrections, merges, splits and take-downs of files that do apply.
        """
        standing = {decision.id for decision, _ in standing_corrections(self.all).values()}
        current = (d for d in self.all if d.id in standing or not d.correction)
        reasons = ((d.id, self._why_lapsed(d)) for d in current if d.id not in applied)
        return {str(id): reason for id, reason in reasons if reason}

    def _why_lapsed(self, decision: Decision) -> str:
        if decision.correction:
            return "the graph no longer has its item, or the item no longer has what it corrects"
        if decision.action == AFFILIATE:
            return "no item has this affiliation now, its partner has left, or it was decided again"
        if decision.kind == INSTITUTION:
            is_there = self._consortium.institution_of(decision.sides[0][0][0]) in self._partners
            return "" if is_there else "no source names this institution any longer"
        if decision.action != WITHDRAW:
            return "the graph no longer has both of its sides"
        if decision.kind == "author":
            is_listed = self.profiles.with_marks(set(decision.withdrawal.marks))
            return "" if is_listed else f"no partner lists this profile now{_STAYS_OUT}"
        if decision.kind == "file":
            return f"no item lists this file now{_STAYS_OUT}"
        if self._writer.archive.decisions.purged_records.intersection(decision.records):
            return ""  # those are not stored, so it is not known whether they are still offered
        is_offered = any(self._writer.archive.records.get(*key).packed for key in decision.records)
        return "" if is_offered else f"no repository offers this now{_STAYS_OUT}"

    def _heirs_of_staff_lists(self) -> Iterator[tuple[str, list[str]]]:
        for old, new in self._consortium.joined.items():
            if old not in self._partners:
                yield admin_file_id(old), [admin_file_id(new)]

    def _inheritable(self, decision: Decision) -> set[str]:
        corrected: Iterable[RecordKey] = decision.records if decision.correction else ()
        return owners_in(decision) | {self._consortium.item_id(*key) for key in corrected}

    def _widened(self, decision: Decision, widening: Widening) -> Decision:
        if decision.action != WITHDRAW:
            return decision
        is_published = self._ledger.last.take_downs.get(str(decision.id)) == _digest(decision)
        wider = widening.widened(decision, self._ledger.changed if is_published else None)
        if wider != decision:
            self._ledger.amend(wider)
        return wider


def _digest(decision: Decision) -> str:
    """A digest of all that a take-down covers."""
    covered = sorted(decision.records), sorted(decision.withdrawal.marks)
    return blake2b(repr(covered).encode(), digest_size=8).hexdigest()
