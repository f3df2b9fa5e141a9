"""Writes the next snapshot: finds what has changed, and has a draft brought in line with it."""

import hashlib
from contextlib import closing
from dataclasses import asdict
from functools import cache, partial
from importlib.metadata import version
from itertools import starmap
from pathlib import Path

from graphsvc.archive.database import Run
from graphsvc.archive.decisions import WITHDRAW, Decision, RecordKey
from graphsvc.model.iris import id_of
from graphsvc.model.kinds import KINDS
from graphsvc.runs.consortium import gather_consortium
from graphsvc.runs.publishing.active_decisions import ActiveDecisions
from graphsvc.runs.publishing.affected_items import touched_by
from graphsvc.runs.publishing.affiliating import Affiliator
from graphsvc.runs.publishing.ledger import InterimLedger, Ledger
from graphsvc.runs.publishing.redirects import Redirects
from graphsvc.runs.publishing.supplements import write_supplements
from graphsvc.runs.publishing.update import Changes, Update
from graphsvc.runs.publishing.usage_totals import write_usage
from graphsvc.runs.writer import Writer
from graphsvc.settings.shown import last_shown_change
from graphsvc.store.graph.neighbourhood import items_around
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot import inventory
from graphsvc.store.snapshot.draft import Draft
from graphsvc.store.snapshot.manifest import FORMAT, REVISION, Manifest
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system import clock
from graphsvc.system.timings import stage

# Patching an item costs about three times as much as loading it in bulk.
_ALWAYS_PATCHED = 1000
_ENGINES = "duckdb", "pyoxigraph", "tantivy"


class SnapshotBuilder:
    """Makes a patch of `parent`, or without one a new graph.

    `served` is the snapshot that readers have now. It is usually the parent.
    """

    def __init__(
        self,
        writer: Writer,
        decisions: list[Decision],
        parent: Snapshot | None,
        served: Snapshot | None,
        ledger: type[InterimLedger] = Ledger,
    ) -> None:
        self._writer, self._parent, self._served = writer, parent, served
        self._records = writer.archive.records
        files, self._consortium = gather_consortium(writer, decisions)
        self._ledger = ledger(writer, parent, self._consortium)
        self._last = self._ledger.last
        self._active = ActiveDecisions(writer, decisions, files, self._consortium, self._ledger)
        self._admin_files = self._active.profiles.without(self._active.all)
        self._live = {key: live for key, (live, _) in self._records.counts().items()}
        self._partners = {
            key: _digest(file.entries, self._consortium.institution_of(key))
            for key, file in self._admin_files.items()
        }
        self._placements = {key: _digest(self._consortium.inputs(key)) for key in self._live}
        self._decided = self._active.differing()
        earlier = parent or (served if served and can_be_patched(served, writer) else None)
        known = earlier.catalog.affiliations if earlier else None
        self._affiliator = Affiliator(writer, files, self._consortium, decisions, known)
        self._registry = _digest(self._affiliator.inputs)
        self._stale = sorted(self._stale_in(parent)) if parent else []
        self._reclassified = sorted(self._ledger.reclassified.difference(self._stale))
        self.has_widened = False  # a take-down has found more, which another patch must follow up

    def changes_nothing(self) -> bool:
        last, ledger = self._last, self._ledger
        is_same = (last.partners, last.usage_mark) == (self._partners, ledger.usage_mark)
        differs = self._stale or self._decided or self._reclassified or ledger.backup_taken
        is_same &= last.registry == self._registry and not ledger.has_new_answers
        return bool(self._parent) and is_same and not differs

    def is_slower_than_a_build(self) -> bool:
        return len(self._stale) > max(_ALWAYS_PATCHED, sum(self._live.values()) // 3)

    def write(self, folder: Path, diverged: str = "") -> Manifest:
        """Write the snapshot into an empty folder, and return its manifest.

        `diverged` is for a parent that was never served, because an interim snapshot came first.
        It is the time at which the two diverged. All changes since then, in either, are dated now.
        """
        writer, ledger, last = self._writer, self._ledger, self._last
        past = self._served.manifest if self._served else last
        had_items = writer.archive.minted.has_any("item/") and past.base_url == writer.base_url
        with stage("Starting the draft"):
            draft = Draft(folder, writer.base_url, self._parent)
        with closing(draft):
            update = self._fill(draft)
            applied = update.applied()
            with stage("Finishing the stores"):
                draft.graph.finish()
            with stage("Usage and citations"):
                usage = self._add_usage_and_citations(draft, update)
            with stage("Dating the changes"):
                has_past = not draft.catalog.history.is_empty()
                counts, coverage = draft.catalog.nodes.counts(), draft.catalog.works.coverage()
                shown = last_shown_change(writer.settings.data)
                now = clock.stamp_after(last.published, past.published, shown)
                self._record_changes(draft, now, diverged)
                if is_afresh := bool(ledger.backup_taken or (had_items and not has_past)):
                    draft.catalog.history.date_all(now)
                    draft.catalog.headers.date_all(now)
            with stage("Finishing the stores"):
                draft.finish(ledger.compacts)
        lost_periods = ledger.lost_periods()
        writer.archive.commit()
        with stage("Checksums"):
            files = inventory.take(folder, last.files)
        return Manifest(
            base_url=writer.base_url,
            recipe=_recipe(writer),
            run=ledger.run,
            published=now,
            history_from=(last.history_from or past.history_from)
            if has_past and not is_afresh
            else now,
            triples=last.triples + draft.graph.growth,
            counts=counts,
            patches=ledger.patches,
            placements=self._placements,
            partners=self._partners,
            decisions=[decision.id for decision in self._active.all],
            repec_series=self._repec_series(),
            usage_mark=ledger.usage_mark,
            usage=usage,
            edition=draft.edition,
            files=files,
            format=FORMAT,
            revision=REVISION,
            coverage={key: asdict(found) for key, found in coverage.items()},
            withdrawals=[d.id for d in self._active.all if d.action == WITHDRAW],
            is_interim=ledger.is_interim,
            take_downs=self._active.take_downs,
            heirs={owner: list(heir) for owner, heir in self._active.heirs_of_decisions.items()},
            lapsed=self._active.lapsed(applied),
            lost_periods=lost_periods,
            registry=self._registry,
        )

    def _stale_in(self, parent: Snapshot) -> set[RecordKey]:
        """The records whose items may differ from those in the parent."""
        stale, heirs = set(self._ledger.changed), self._active.heirs_of_decisions
        for decision in self._decided:
            stale.update(touched_by(parent, decision, self._consortium, self._records))
        affiliated = self._affiliator.changed(self._decided, self._last.registry != self._registry)
        stale.update(parent.catalog.items.record_keys(affiliated))
        former_heirs = (heir[0] for old, heir in self._last.heirs.items() if heir != heirs.get(old))
        stale.update(parent.catalog.items.record_keys(former_heirs))
        for repository, digest in self._placements.items():
            if self._last.placements.get(repository, digest) != digest:
                stale.update(self._records.identifiers(repository))
        return stale

    def _changes(self) -> Changes:
        partners = {partner for partner, _ in self._last.partners.items() ^ self._partners.items()}
        common = partners, self._live, self._decided
        if not self._parent:
            return Changes(*common, self._records.live, sum(self._live.values()))
        records = partial(starmap, self._ledger.record, self._stale)
        return Changes(*common, records, len(self._stale), self._reclassified)

    def _fill(self, draft: Draft) -> Update:
        """Write the nodes and the redirects."""
        writer, last = self._writer, self._parent or self._served
        if not draft.is_patch:
            draft.catalog.nodes.mark_gone(writer.archive.minted.all())
        if last and last.base_url == writer.base_url:
            if not draft.is_patch:
                draft.continue_history_of(last)
            if last.manifest.released:
                draft.catalog.headers.note_release(last.manifest.published, last.manifest.released)
        parts = writer, draft, self._admin_files, self._consortium
        update = Update(*parts, self._active.all, self._affiliator, self._ledger.note_live)
        update.apply(self._changes())
        with stage("Redirects"):
            Redirects(*parts, self._active, self._ledger, self._affiliator.partners).write(
                last, self._stale if self._parent else None
            )
        self.has_widened = self._active.add_found(update.found)
        return update

    def _add_usage_and_citations(self, draft: Draft, update: Update) -> dict[str, int]:
        """These come last, as they look things up in the store. Returns the usage totals."""
        usage = write_usage(
            draft, self._writer.archive.usage.totals(), self._ledger.former_identifiers
        )
        draft.graph.finish()
        update.write_citations_of_items()
        write_supplements(draft)
        return usage

    def _record_changes(self, draft: Draft, now: str, diverged: str) -> None:
        history, headers = draft.catalog.history, draft.catalog.headers
        history.record_changes(now, partial(items_around, View(draft.readable())))
        gone = [id_of(path) for path in draft.catalog.nodes.gone() if path.startswith("item/")]
        history.add_unknown_deletions(now, gone)
        headers.record_changes(now, gone)
        if diverged and self._served:
            items = self._served.catalog.maps.changed_since(diverged)
            history.postdate(diverged, items, now)
            headers.postdate(diverged, items, now)

    def _repec_series(self) -> dict[str, dict[str, str]]:
        """The template of each series that a partner sends to RePEc, by its handle."""
        files = (file for _, file in sorted(self._admin_files.items()))
        return {entry.id: entry.template for file in files for entry in file.of_kind("series")}


def can_be_patched(snapshot: Snapshot, writer: Writer) -> bool:
    """Whether a snapshot was made from this archive, with these rules and this code."""
    is_alike = snapshot.is_current and snapshot.manifest.recipe == _recipe(writer)
    return is_alike and writer.archive.has_run(Run(*snapshot.manifest.run))


def _recipe(writer: Writer) -> str:
    kinds = [kind for kind in KINDS.values() if kind.named_by]
    return _digest(_engine_versions(), kinds, writer.mapper.fingerprint, writer.base_url)


@cache
def _engine_versions() -> list[str]:
    return [version(name).rpartition(".")[0] for name in _ENGINES]


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]
