"""Writes the next snapshot: finds what has changed, and has a draft brought in line with it."""

import hashlib
import json
import tempfile
import time
from contextlib import closing
from dataclasses import asdict
from functools import partial
from importlib.metadata import version
from itertools import starmap
from pathlib import Path

from graphsvc import clock
from graphsvc.archive import backups
from graphsvc.archive.database import Run
from graphsvc.archive.decisions import WITHDRAW, Decision, RecordKey
from graphsvc.archive.records import Stored
from graphsvc.graph.neighbourhood import Neighbourhood
from graphsvc.graph.view import View
from graphsvc.oai import offer
from graphsvc.pipeline.active_decisions import ActiveDecisions
from graphsvc.pipeline.bearers import items_with, touched_by
from graphsvc.pipeline.cited_works import write_citations
from graphsvc.pipeline.consortium import gather_consortium
from graphsvc.pipeline.redirects import Redirects
from graphsvc.pipeline.spool import Spool
from graphsvc.pipeline.update import Changes, Update
from graphsvc.pipeline.usage_totals import write_usage
from graphsvc.pipeline.writer import Writer
from graphsvc.rdf.iris import id_of
from graphsvc.rdf.kinds import KINDS
from graphsvc.repec.tree import offered_series
from graphsvc.settings.shown import last_shown_change
from graphsvc.snapshot import inventory
from graphsvc.snapshot.draft import Draft
from graphsvc.snapshot.manifest import FORMAT, Manifest
from graphsvc.snapshot.snapshot import Snapshot

# Raise this when a change to the code gives other triples or another catalog; the graph is then
# rebuilt at the next run. The catalog holds pickles of `Item`, so that includes a change to it.
REVISION = 15
# Each patch leaves more files in the store for a query to look through.
_PATCHES_PER_COMPACTION = 8
# Patching an item costs about three times as much as loading it in bulk.
_ALWAYS_PATCHED = 1000
_ENGINES = "duckdb", "pyoxigraph", "tantivy"


class Publication:
    """Makes a patch of `parent`, or without one a new graph.

    `served` is the snapshot that readers have now. It is usually the parent. An interim writer
    patches in the decisions alone, and leaves new records to the run that is taking them in.
    """

    def __init__(
        self,
        writer: Writer,
        decisions: list[Decision],
        parent: Snapshot | None,
        served: Snapshot | None,
    ) -> None:
        self._writer, self._parent, self._served = writer, parent, served
        self._records = writer.archive.records
        self._last = parent.manifest if parent else Manifest(writer.base_url, patches=-1)
        files, self._consortium = gather_consortium(writer, decisions)
        is_behind = parent and not writer.is_interim
        self._changed = set(self._records.changed_since(self._last.run[0]) if is_behind else ())
        self._active = ActiveDecisions(
            writer, decisions, files, self._consortium, self._last, self._changed
        )
        self._decisions = self._active.all
        self._admin_files = self._active.profiles.without(self._decisions)
        self._backup_taken = "" if writer.is_interim else backups.time_taken(writer.settings.data)
        self.has_widened = False  # a take-down has found more, which the next patch follows up
        self._usage_mark = (
            self._last.usage_mark if writer.is_interim else writer.archive.count_usage()
        )
        self._live = {key: live for key, (live, _) in self._records.counts().items()}
        self._partners = {
            key: _digest(file.entries, self._consortium.institution_of(key))
            for key, file in self._admin_files.items()
        }
        self._placements = {key: _digest(self._consortium.inputs(key)) for key in self._live}
        self._decided = self._active.differing()
        self._stale = sorted(self._stale_in(parent)) if parent else []
        reclassified = (
            writer.archive.suggestions.changed_since(self._last.run[0]) if is_behind else ()
        )
        self._reclassified = sorted(set(reclassified).difference(self._stale))

    def changes_nothing(self) -> bool:
        before = self._last.partners, self._last.usage_mark
        is_same = before == (self._partners, self._usage_mark) and not (
            self._stale or self._decided or self._reclassified or self._backup_taken
        )
        return bool(self._parent) and is_same

    def is_slower_than_a_build(self) -> bool:
        return len(self._stale) > max(_ALWAYS_PATCHED, sum(self._live.values()) // 3)

    def write(self, folder: Path, overtaken_since: str = "") -> Manifest:
        """Write the snapshot into an empty folder, and return its manifest.

        `overtaken_since` is for a parent that was never served, as an interim snapshot came first.
        It is when the two lines parted. All changes since, in either line, are dated now.
        """
        writer, archive, last = self._writer, self._writer.archive, self._last
        patches = (
            last.patches if writer.is_interim else (last.patches + 1) % _PATCHES_PER_COMPACTION
        )
        past = self._served.manifest if self._served else last
        with closing(Draft(folder, writer.base_url, self._parent)) as draft:
            was_published = archive.minted.has_any("item/") and past.base_url == writer.base_url
            applied = self._fill(draft)
            has_past = not draft.catalog.history.is_empty()
            counts, coverage = draft.catalog.nodes.counts(), draft.catalog.works.coverage()
            usage = self._add_usage_and_citations(draft)
            shown = last_shown_change(writer.settings.data)
            now = clock.stamp_after(last.published, past.published, shown)
            self._record_changes(draft, now, overtaken_since)
            if is_afresh := bool(self._backup_taken or (was_published and not has_past)):
                draft.catalog.history.date_all(now)
                draft.catalog.offers.date_all(now)
            draft.finish(compact=patches == 0 and not writer.is_interim)
        lost_periods = self._lost_periods()
        archive.commit()
        return Manifest(
            base_url=writer.base_url,
            recipe=_recipe(writer),
            run=last.run if writer.is_interim else archive.run,
            published=now,
            history_from=(last.history_from or past.history_from)
            if has_past and not is_afresh
            else now,
            triples=last.triples + draft.graph.growth,
            counts=counts,
            patches=patches,
            placements=self._placements,
            partners=self._partners,
            decisions=[decision.id for decision in self._decisions],
            repec_series=offered_series(self._admin_files),
            usage_mark=self._usage_mark,
            usage=usage,
            edition=draft.edition,
            files=inventory.take(folder, last.files),
            format=FORMAT,
            revision=REVISION,
            coverage={key: asdict(found) for key, found in coverage.items()},
            withdrawals=[d.id for d in self._decisions if d.action == WITHDRAW],
            is_interim=writer.is_interim,
            take_downs=self._active.take_downs,
            heirs={source: list(heir) for source, heir in self._active.heirs_of_decisions.items()},
            lapsed=self._active.lapsed(applied),
            lost_periods=lost_periods,
        )

    def _lost_periods(self) -> list[list[str]]:
        """The periods of which nothing is known, as a backup from before each was restored."""
        archive = self._writer.archive
        periods: list[list[str]] = json.loads(archive.recall("lost_periods") or "[]")
        if self._backup_taken:
            periods.append([self._backup_taken, clock.stamp()])
            archive.remember("lost_periods", json.dumps(periods))
            time.sleep(1)  # so that every response from now on is dated after that period
        return periods

    def _stale_in(self, parent: Snapshot) -> set[RecordKey]:
        """The records whose items may differ from those in the parent."""
        stale = set(self._changed)
        for decision in self._decided:
            stale.update(touched_by(parent, decision, self._consortium, self._records))
        heirs = self._last.heirs, self._active.heirs_of_decisions
        stale.update(
            parent.catalog.record_keys(h[0] for s, h in heirs[0].items() if h != heirs[1].get(s))
        )
        for repository, digest in self._placements.items():
            if self._last.placements.get(repository, digest) != digest:
                stale.update(self._records.identifiers(repository))
        if not self._writer.is_interim:
            run, catalog = self._last.run[0], parent.catalog
            stale.update(items_with(parent, self._writer.archive.texts.changed_since(run)))
            stale.update(catalog.record_keys(catalog.headers.opened_by(clock.stamp()[:10])))
        return stale

    def _changes(self) -> Changes:
        partners = {partner for partner, _ in self._last.partners.items() ^ self._partners.items()}
        get = self._as_published if self._writer.is_interim else self._records.get
        if self._parent:
            items = partial(starmap, get, self._stale)
            return Changes(
                partners, self._decided, items, len(self._stale), get, self._reclassified
            )
        return Changes(partners, self._decided, self._records.live, sum(self._live.values()), get)

    def _as_published(self, repository: str, identifier: str) -> Stored:
        """The version of a record that the parent has, or else the current one."""
        assert self._parent is not None
        version = self._parent.catalog.version_of(self._consortium.item_id(repository, identifier))
        return self._records.get(repository, identifier, version)

    def _fill(self, draft: Draft) -> set[int]:
        """Write the nodes and the redirects. Returns the numbers that `Update.applied` gives."""
        writer, last = self._writer, self._parent or self._served
        if not draft.is_patch:
            draft.catalog.nodes.mark_gone(writer.archive.minted.all())
        if last and last.manifest.base_url == writer.base_url:
            if not draft.is_patch:
                draft.continue_history_of(last)
            if last.manifest.released:
                draft.catalog.offers.note_release(last.manifest.published, last.manifest.released)
        with tempfile.TemporaryFile(dir=writer.settings.data) as scratch:
            update = Update(
                writer, draft, self._admin_files, self._consortium, self._decisions, Spool(scratch)
            )
            update.apply(self._changes())
        redirects = Redirects(writer, draft, self._admin_files, self._consortium, self._active)
        is_ours = bool(last and last.manifest.revision == REVISION)
        redirects.write(last, is_ours, self._stale if self._parent else None)
        self.has_widened = not writer.is_interim and self._active.add_found(update.found)
        return update.applied()

    def _add_usage_and_citations(self, draft: Draft) -> dict[str, int]:
        """These come last, as they look things up in the store. Returns the usage totals."""
        draft.graph.finish()
        view = View(draft.graph.store, self._writer.base_url)
        usage = write_usage(draft, view, self._writer.archive.usage.totals())
        draft.graph.finish()
        write_citations(draft, view)
        return usage

    def _record_changes(self, draft: Draft, now: str, overtaken_since: str) -> None:
        catalog = draft.catalog
        graph = Neighbourhood(draft.graph.store, self._writer.base_url)
        catalog.history.record_changes(now, graph.items_around)
        gone = [id_of(path) for path in catalog.nodes.gone() if path.startswith("item/")]
        catalog.history.add_unknown_deletions(now, gone)
        catalog.offers.record_changes(now, gone)
        if overtaken_since and self._served:
            items = self._served.catalog.maps.changed_since(overtaken_since)
            catalog.history.postdate(overtaken_since, items, now)
            catalog.offers.postdate(overtaken_since, items, now)


def can_be_patched(snapshot: Snapshot, writer: Writer) -> bool:
    """Whether a snapshot was made from this archive, with these rules and this code."""
    manifest = snapshot.manifest
    is_alike = (manifest.format, manifest.recipe) == (FORMAT, _recipe(writer))
    return is_alike and writer.archive.has_run(Run(*manifest.run))


def _recipe(writer: Writer) -> str:
    engines = [version(name).rpartition(".")[0] for name in _ENGINES]
    kinds = [kind for kind in KINDS.values() if kind.named_by]
    code = REVISION, offer.REVISION, engines, kinds
    return _digest(code, writer.mapper.fingerprint, writer.base_url)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]
