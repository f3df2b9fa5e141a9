"""Brings the published graph up to date with the archive."""

import hashlib
import logging
import re
import tempfile
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import asdict
from importlib.metadata import version
from itertools import starmap

from pyoxigraph import NamedNode

from graphsvc import clock
from graphsvc.archive import database
from graphsvc.archive.database import Run
from graphsvc.archive.records import Stored
from graphsvc.errors import Damaged, DataFolderError
from graphsvc.graph.catalog_view import CatalogView
from graphsvc.graph.neighbourhood import Neighbourhood
from graphsvc.graph.view import View
from graphsvc.pipeline.cited_works import write_citations
from graphsvc.pipeline.consortium import gather_consortium
from graphsvc.pipeline.redirects import redirect_gone_nodes
from graphsvc.pipeline.spool import Spool
from graphsvc.pipeline.update import Changes, Update
from graphsvc.pipeline.usage_totals import write_usage
from graphsvc.pipeline.writer import Writer
from graphsvc.rdf.kinds import KINDS
from graphsvc.repec.tree import offered_series
from graphsvc.settings.shown import last_shown_change
from graphsvc.snapshot import inventory
from graphsvc.snapshot.draft import Draft
from graphsvc.snapshot.manifest import FORMAT, Manifest
from graphsvc.snapshot.snapshot import Snapshot
from graphsvc.snapshot.snapshots import Snapshots

# Raise this when a change to the code gives other triples or another catalog; the graph is then
# rebuilt at the next run.
REVISION = 11
# Each patch leaves more files in the store for a query to look through.
_PATCHES_PER_COMPACTION = 8
# Patching an item costs about three times as much as loading it in bulk.
_ALWAYS_PATCHED = 1000
_ENGINES = "duckdb", "pyoxigraph", "tantivy"
# Oxigraph raises a RuntimeError for a damaged store, and no engine has a type for a full disk.
_STORAGE_ERRORS = (Damaged, database.Error, OSError, RuntimeError)
_log = logging.getLogger(__name__)
_NO_ROOM = re.compile("No space left|disk is full|quota exceeded|File too large", re.I)


def publish(writer: Writer, rebuild: bool = False) -> None:
    snapshots = Snapshots(writer.settings.data)
    publication = _Publication(writer, snapshots)
    try:
        patched = not rebuild and publication.patch()
    except _STORAGE_ERRORS as error:
        if _NO_ROOM.search(str(error)):
            raise _failure(writer, error) from error
        writer.helpers.abandon()
        _log.warning("The graph is made again, as the last one cannot be updated: %s", error)
        patched = False
    try:
        if not patched:
            publication.build()
    except _STORAGE_ERRORS as error:
        raise _failure(writer, error) from error
    writer.archive.mark_published()
    snapshots.release()
    snapshots.sweep()


def _failure(writer: Writer, error: Exception) -> DataFolderError:
    return DataFolderError(
        f"the graph cannot be written in {writer.settings.data}: {error}."
        " What was read is in the archive, and the next run publishes it"
    )


def up_to_date(writer: Writer) -> Snapshot:
    """The current snapshot, after publishing whatever a stopped run left in the archive."""
    publish(writer)
    writer.archive.next_run()
    snapshot = Snapshots(writer.settings.data).current()
    assert snapshot is not None
    return snapshot


class _Publication:
    def __init__(self, writer: Writer, snapshots: Snapshots) -> None:
        self._writer, self._snapshots = writer, snapshots
        self._records = writer.archive.records
        self._admin_files, self._consortium = gather_consortium(writer)
        self._usage_mark = writer.archive.count_usage()
        self._live = {key: live for key, (live, _) in self._records.counts().items()}
        engines = [version(name).rpartition(".")[0] for name in _ENGINES]
        kinds = [kind for kind in KINDS.values() if kind.named_by]
        self._recipe = _digest(REVISION, engines, kinds, writer.mapper.fingerprint, writer.base_url)
        self._partners = {key: _digest(file.entries) for key, file in self._admin_files.items()}
        self._placements = {key: _digest(self._consortium.inputs(key)) for key in self._live}
        self._decisions = writer.archive.decisions.in_force()

    def build(self) -> None:
        self._write(None, self._records.live, sum(self._live.values()))

    def patch(self) -> bool:
        """Update the last snapshot, unless that is impossible or slower than starting afresh."""
        parent = self._snapshots.current()
        if parent is None or self._snapshots.damage or parent.manifest.format != FORMAT:
            return False
        last = parent.manifest
        if last.recipe != self._recipe or not self._writer.archive.has_run(Run(*last.run)):
            return False
        stale = set(self._records.changed_since(last.run[0]))
        stale.update(_items_with(parent, self._writer.archive.texts.changed_since(last.run[0])))
        for repository, digest in self._placements.items():
            if last.placements.get(repository, digest) != digest:
                stale.update(self._records.identifiers(repository))
        decisions = [decision.id for decision in self._decisions]
        before = last.partners, last.decisions, last.usage_mark
        if not stale and before == (self._partners, decisions, self._usage_mark):
            return True
        if len(stale) > max(_ALWAYS_PATCHED, sum(self._live.values()) // 3):
            return False
        self._write(parent, lambda: starmap(self._records.get, sorted(stale)), len(stale))
        return True

    def _write(
        self, parent: Snapshot | None, items: Callable[[], Iterable[Stored]], count: int
    ) -> None:
        """Publish a patch of `parent`, or without one a new graph."""
        writer, archive = self._writer, self._writer.archive
        last = parent.manifest if parent else Manifest(writer.base_url, patches=-1)
        patches = (last.patches + 1) % _PATCHES_PER_COMPACTION
        partners = {partner for partner, _ in last.partners.items() ^ self._partners.items()}
        decisions = set(last.decisions) ^ {decision.id for decision in self._decisions}
        changes = Changes(partners, archive.decisions.get(decisions), items, count)
        previous = self._previous()
        past = previous.manifest if previous else last
        with self._snapshots.draft() as folder:
            with closing(Draft(folder, writer.base_url, parent)) as draft:
                self._fill(draft, changes, previous)
                has_past = not draft.catalog.history.is_empty()
                counts, coverage = draft.catalog.nodes.counts(), draft.catalog.works.coverage()
                usage = self._add_usage_and_citations(draft)
                now = clock.stamp_after(past.published, last_shown_change(writer.settings.data))
                draft.catalog.history.record_changes(
                    now, Neighbourhood(draft.graph.store, writer.base_url).items_around
                )
                draft.finish(compact=patches == 0)
            archive.commit()
            manifest = Manifest(
                base_url=writer.base_url,
                recipe=self._recipe,
                run=archive.run,
                published=now,
                history_from=past.history_from if has_past else now,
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
            )
            self._snapshots.publish(folder, manifest)
            writer.progress("Publishing", 1, 1)

    def _fill(self, draft: Draft, changes: Changes, previous: Snapshot | None) -> None:
        writer = self._writer
        if not draft.is_patch:
            draft.catalog.nodes.mark_gone(writer.archive.minted())
            if previous and previous.manifest.base_url == writer.base_url:
                draft.continue_history_of(previous)
        with tempfile.TemporaryFile(dir=writer.settings.data) as scratch:
            Update(writer, draft, self._admin_files, self._consortium, Spool(scratch)).apply(
                changes
            )
        if previous:
            redirect_gone_nodes(writer.archive, draft, previous)

    def _add_usage_and_citations(self, draft: Draft) -> dict[str, int]:
        """These come last, as they look things up in the store. Returns the usage totals."""
        draft.graph.finish()
        view = View(draft.graph.store, self._writer.base_url)
        usage = write_usage(draft, view, self._writer.archive.usage.totals())
        draft.graph.finish()
        write_citations(draft, view)
        return usage

    def _previous(self) -> Snapshot | None:
        try:
            return self._snapshots.current()
        except Damaged:
            return None


def _items_with(snapshot: Snapshot, files: Iterable[str]) -> list[tuple[str, str]]:
    """The repository and the identifier of each item that has one of these files."""
    view = CatalogView(snapshot)
    items = (item for url in files for item in view.sources(NamedNode(url), "ore:aggregates"))
    return snapshot.catalog.record_keys(map(view.id, items))


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]
