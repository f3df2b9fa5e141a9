"""Brings the published graph up to date with the archive."""

import hashlib
import logging
import re
import sqlite3
from contextlib import closing
from dataclasses import asdict
from datetime import timedelta
from importlib.metadata import version
from itertools import starmap

from graphsvc import clock
from graphsvc.archive.database import Run
from graphsvc.errors import DataFolderError
from graphsvc.graph import inventory
from graphsvc.graph.draft import Draft
from graphsvc.graph.snapshot import FORMAT, Damaged, Manifest, Snapshot
from graphsvc.graph.snapshots import Snapshots
from graphsvc.graph.successors import successors
from graphsvc.linking.consortium import Consortium, fed_series
from graphsvc.pipeline.consortium import all_partners, facts_of_repositories
from graphsvc.pipeline.filling import Filler, Items
from graphsvc.pipeline.writer import Writer

# Raise this when a change to the code gives other triples or another catalog; the graph is then
# made again at the next run.
REVISION = 9
# Each patch leaves more files in the store for a query to look through.
_PATCHES_PER_COMPACTION = 8
# Patching an item costs about three times as much as loading it in bulk.
_ALWAYS_PATCHED = 1000
_ENGINES = "duckdb", "pyoxigraph", "tantivy"
# Oxigraph raises a RuntimeError for a damaged store, and no engine has a type for a full disk.
_STORAGE_ERRORS = (Damaged, sqlite3.DatabaseError, OSError, RuntimeError)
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
    writer.archive.settle()
    snapshots.release()
    snapshots.sweep()


def _failure(writer: Writer, error: Exception) -> DataFolderError:
    return DataFolderError(
        f"the graph cannot be written in {writer.settings.data}: {error}."
        " What was read is in the archive, and the next run publishes it"
    )


def up_to_date(writer: Writer) -> Snapshot:
    """A run that was stopped may have left the graph behind the archive."""
    publish(writer)
    writer.archive.next_run()
    snapshot = Snapshots(writer.settings.data).current()
    assert snapshot is not None
    return snapshot


class _Publication:
    def __init__(self, writer: Writer, snapshots: Snapshots) -> None:
        self._writer, self._snapshots = writer, snapshots
        self._records = writer.archive.records
        templates = writer.archive.repec_templates.all()
        facts = facts_of_repositories(writer, templates)
        self._files = all_partners(writer, facts)
        self._consortium = Consortium(self._files, facts, templates)
        self._usage_mark = writer.archive.count_usage()
        self._live = {key: live for key, (live, _) in self._records.counts().items()}
        engines = [version(name).rpartition(".")[0] for name in _ENGINES]
        self._recipe = _digest(REVISION, engines, writer.mapper.fingerprint, writer.base_url)
        self._partners = {partner: _digest(file.entries) for partner, file in self._files.items()}
        self._placements = {key: _digest(self._consortium.circumstances(key)) for key in self._live}
        self._decisions = writer.archive.decisions.in_force()

    def build(self) -> None:
        self._write(None, self._records.live, sum(self._live.values()))

    def patch(self) -> bool:
        """Update the last snapshot, unless that is impossible or slower than starting afresh."""
        parent = self._snapshots.current()
        if parent is None or self._snapshots.damage or parent.manifest.format != FORMAT:
            return False
        last = parent.manifest
        if last.recipe != self._recipe or not self._writer.archive.had(Run(*last.run)):
            return False
        stale = set(self._records.changed_since(last.run[0]))
        stale.update(parent.items_with(self._writer.archive.texts.changed_since(last.run[0])))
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

    def _write(self, parent: Snapshot | None, items: Items, total: int) -> None:
        writer, archive = self._writer, self._writer.archive
        last = parent.manifest if parent else Manifest(writer.base_url, patches=-1)
        patches = (last.patches + 1) % _PATCHES_PER_COMPACTION
        previous = self._previous()
        with self._snapshots.draft() as folder:
            with closing(Draft(folder, writer.base_url, parent, archive.mint)) as draft:
                if parent is None:
                    draft.catalog.recall(archive.minted())
                    if previous:
                        draft.succeed(previous)
                partners = {p for p, _ in last.partners.items() ^ self._partners.items()}
                altered = set(last.decisions) ^ {decision.id for decision in self._decisions}
                filler = Filler(writer, draft, self._files, self._consortium)
                filler.fill(partners, archive.decisions.get(altered), items, total)
                writer.progress("Publishing", 0, 1)
                draft.settle()
                self._redirect(draft, previous)
                tally = draft.count_usage(archive.usage.totals())
                past = previous.manifest if previous else last
                # Validators count in seconds, so no two snapshots may have the same one.
                now = clock.stamp(
                    max(clock.now(), clock.moment(past.published) + timedelta(seconds=1))
                )
                coverage = {key: asdict(found) for key, found in draft.coverage().items()}
                growth, counts = draft.finish(now, optimise=patches == 0)
            archive.commit()
            manifest = Manifest(
                base_url=writer.base_url,
                recipe=self._recipe,
                run=archive.run,
                published=now,
                history_from=past.history_from if draft.has_past else now,
                triples=last.triples + growth,
                counts=counts,
                patches=patches,
                placements=self._placements,
                partners=self._partners,
                decisions=[decision.id for decision in self._decisions],
                repec_series=fed_series(self._files),
                usage_mark=self._usage_mark,
                usage=tally._asdict(),
                edition=draft.edition,
                files=inventory.take(folder, last.files),
                format=FORMAT,
                revision=REVISION,
                coverage=coverage,
            )
            self._snapshots.publish(folder, manifest)
            writer.progress("Publishing", 1, 1)

    def _previous(self) -> Snapshot | None:
        try:
            return self._snapshots.current()
        except Damaged:
            return None

    def _redirect(self, draft: Draft, last: Snapshot | None) -> None:
        """This is history, which a rebuild could not find again, so the archive keeps it."""
        gone = draft.catalog.gone()
        try:
            heirs = successors(last, draft.catalog, gone) if last and gone else {}
        except DataFolderError:
            return
        self._writer.archive.redirect(heirs)
        draft.catalog.recall(heirs.items())


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]
