"""Brings the published graph up to date with the archive."""

import hashlib
import sqlite3
from collections.abc import Callable, Iterable
from itertools import starmap

import pyoxigraph

from graphsvc import clock
from graphsvc.archive.database import Run
from graphsvc.archive.harvests import HarvestState
from graphsvc.archive.records import Stored
from graphsvc.errors import DataFolderError
from graphsvc.graph.draft import Draft
from graphsvc.graph.iris import mint
from graphsvc.graph.items import describe_item
from graphsvc.graph.partners import describe_partner
from graphsvc.graph.snapshots import Manifest, Snapshot, Snapshots
from graphsvc.linking import keys
from graphsvc.linking.consortium import Consortium, Facts
from graphsvc.pipeline.writer import Writer

# Raise this when a change to the code gives other triples or another catalog; the graph is then
# made again at the next run.
REVISION = 1
# Each patch leaves more files in the store for a query to look through.
_PATCHES_PER_COMPACTION = 8
# Patching an item costs about three times as much as loading it in bulk.
_ALWAYS_PATCHED = 1000


def publish(writer: Writer, rebuild: bool = False) -> None:
    snapshots = Snapshots(writer.settings.data)
    publication = _Publication(writer, snapshots)
    try:
        patched = not rebuild and publication.patch()
    except (DataFolderError, sqlite3.DatabaseError, RuntimeError):
        patched = False  # the last snapshot is damaged
    if not patched:
        publication.build()
    writer.archive.settle()
    snapshots.release()
    snapshots.sweep()


class _Publication:
    def __init__(self, writer: Writer, snapshots: Snapshots) -> None:
        self._writer, self._snapshots = writer, snapshots
        self._records = writer.archive.records
        self._consortium = Consortium(writer.admin_files(), _facts(writer))
        self._live = {key: live for key, (live, _) in self._records.counts().items()}
        engine = pyoxigraph.__version__.rpartition(".")[0]
        self._recipe = _digest(REVISION, engine, writer.mapper.fingerprint, writer.base_url)
        self._partners = {f.partner: _digest(f.xml) for f in writer.archive.admin_files.in_force()}
        self._placements = {
            key: _digest(self._consortium.declarations(key), self._consortium.facts(key))
            for key in self._live
        }

    def build(self) -> None:
        self._write(None, self._records.live, sum(self._live.values()))

    def patch(self) -> bool:
        """Update the last snapshot, unless that is impossible or slower than starting afresh."""
        parent = self._snapshots.current()
        if parent is None or parent.manifest.recipe != self._recipe:
            return False
        last = parent.manifest
        if not self._writer.archive.had(Run(*last.run)):
            return False
        stale = set(self._records.changed_since(last.run[0]))
        for repository, digest in self._placements.items():
            if last.placements.get(repository, digest) != digest:
                stale.update(self._records.identifiers(repository))
        if last.partners != self._partners:
            stale.update(parent.rows("SELECT repository, identifier FROM watchers"))
        elif not stale:
            return True
        if len(stale) > max(_ALWAYS_PATCHED, sum(self._live.values()) // 3):
            return False
        self._write(parent, lambda: starmap(self._records.get, sorted(stale)), len(stale))
        return True

    def _write(
        self, parent: Snapshot | None, items: Callable[[], Iterable[Stored]], total: int
    ) -> None:
        writer = self._writer
        writer.spool_all(items(), total)
        last = parent.manifest if parent else Manifest(writer.base_url, patches=-1)
        patches = (last.patches + 1) % _PATCHES_PER_COMPACTION
        with self._snapshots.draft() as folder:
            draft = Draft(folder, writer.base_url, parent, writer.archive.mint)
            if parent is None:
                draft.catalog.mark(writer.archive.minted(), live=False)
            for partner in last.partners.keys() | self._partners.keys():
                if last.partners.get(partner) != self._partners.get(partner):
                    self._write_partner(draft, partner)
            for done, stored in enumerate(items(), 1):
                self._write_item(draft, stored)
                writer.progress("Building the graph", done, total)
            writer.progress("Publishing", 0, 1)
            growth, counts = draft.finish(optimise=patches == 0)
            writer.archive.commit()
            manifest = Manifest(
                base_url=writer.base_url,
                recipe=self._recipe,
                run=writer.archive.run,
                published=clock.stamp(),
                triples=last.triples + growth,
                counts=counts,
                patches=patches,
                placements=self._placements,
                partners=self._partners,
            )
            self._snapshots.publish(folder, manifest)
            writer.progress("Publishing", 1, 1)

    def _write_partner(self, draft: Draft, partner: str) -> None:
        source = f"admin {partner}"
        draft.remove(source)
        if file := self._consortium.files.get(partner):
            draft.add(source, describe_partner(partner, file, self._writer.base_url))

    def _write_item(self, draft: Draft, stored: Stored) -> None:
        key = stored.repository, stored.identifier
        source = mint("item", keys.item(*key))[1:-1]
        draft.remove(source)
        if stored.version and stored.packed and (item := self._writer.spool.get(stored.version)):
            description = describe_item(item, *key, self._consortium, self._writer.base_url)
            draft.add(source, description, stored)
            if any(len(signature.ids) > 1 for signature in item.signatures):
                draft.catalog.watch(*key)


def _facts(writer: Writer) -> dict[str, Facts]:
    base_urls, states = writer.archive.records.base_urls(), writer.archive.harvests.all()
    facts = {}
    for key in base_urls.keys() | writer.settings.repositories.keys():
        own, state = writer.settings.of_repository(key), states.get(key) or HarvestState()
        terms = tuple(filter(None, [own.terms, *state.terms]))
        default = writer.mapper.crosswalks["access"]["openAccess"] if own.open_access else None
        facts[key] = Facts(base_urls.get(key, ""), state.name, terms, default)
    return facts


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]
