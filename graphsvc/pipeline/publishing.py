"""Brings the published graph up to date with the archive."""

import hashlib
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from datetime import timedelta
from importlib.metadata import version
from itertools import starmap

from graphsvc import clock
from graphsvc.archive.database import Run
from graphsvc.archive.harvests import HarvestState
from graphsvc.archive.records import Stored
from graphsvc.errors import DataFolderError
from graphsvc.graph.draft import Draft
from graphsvc.graph.enrichment import open_texts
from graphsvc.graph.items import describe_item
from graphsvc.graph.partners import describe_partner
from graphsvc.graph.snapshots import Manifest, Snapshot, Snapshots
from graphsvc.graph.successors import successors
from graphsvc.linking.consortium import Consortium, Facts
from graphsvc.linking.keys import admin_file_id, item_id
from graphsvc.linking.linker import Linker
from graphsvc.linking.repec import Templates
from graphsvc.mapping.item import Item
from graphsvc.pipeline.writer import Writer

# Raise this when a change to the code gives other triples or another catalog; the graph is then
# made again at the next run.
REVISION = 4
# Each patch leaves more files in the store for a query to look through.
_PATCHES_PER_COMPACTION = 8
# Patching an item costs about three times as much as loading it in bulk.
_ALWAYS_PATCHED = 1000

Items = Callable[[], Iterable[Stored]]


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
        self._consortium = Consortium(writer.admin_files(), _facts(writer, templates), templates)
        self._usage_mark = writer.archive.count_usage()
        self._live = {key: live for key, (live, _) in self._records.counts().items()}
        engines = [version(name).rpartition(".")[0] for name in ("pyoxigraph", "tantivy")]
        self._recipe = _digest(REVISION, engines, writer.mapper.fingerprint, writer.base_url)
        self._partners = {f.partner: _digest(f.xml) for f in writer.archive.admin_files.in_force()}
        self._placements = {key: _digest(self._consortium.circumstances(key)) for key in self._live}
        self._decisions = writer.archive.decisions.in_force()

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
            draft = Draft(folder, writer.base_url, parent, archive.mint)
            if parent is None:
                draft.catalog.recall(archive.minted())
                if previous:
                    draft.succeed(previous)
            self._fill(draft, last, items, total)
            writer.progress("Publishing", 0, 1)
            draft.settle()
            self._redirect(draft, previous)
            tally = draft.count_usage(archive.usage.totals())
            past = previous.manifest if previous else last
            # Validators count in seconds, so no two snapshots may have the same one.
            now = clock.stamp(max(clock.now(), clock.moment(past.published) + timedelta(seconds=1)))
            growth, counts = draft.close(now, optimise=patches == 0)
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
                repec_series=self._consortium.fed_series(),
                usage_mark=self._usage_mark,
                usage=tally._asdict(),
            )
            self._snapshots.publish(folder, manifest)
            writer.progress("Publishing", 1, 1)

    def _fill(self, draft: Draft, last: Manifest, items: Items, total: int) -> None:
        """Link what has changed; then describe that, and whatever the linking has affected."""
        writer, files = self._writer, self._consortium.files
        linker = Linker(draft.catalog.db, self._decisions, writer.mapper.common_names)
        partners = {
            p
            for p in last.partners | self._partners
            if last.partners.get(p) != self._partners.get(p)
        }
        for partner in sorted(partners):
            linker.remove(admin_file_id(partner))
            if partner in files:
                linker.add_admin_file(admin_file_id(partner), files[partner], partner)
        for source, stored, item in self._mapped(items, total, "Linking"):
            linker.remove(source)
            if item:
                placement = self._consortium.place(stored.repository, item.sets)
                linker.add_item(source, item, stored.repository, placement)
        altered = set(last.decisions) ^ {decision.id for decision in self._decisions}
        relinked = linker.settle(writer.archive.decisions.get(altered))

        for partner in partners | {p for p in files if admin_file_id(p) in relinked}:
            draft.remove(source := admin_file_id(partner))
            if partner in files:
                draft.add(
                    source,
                    describe_partner(
                        partner, files[partner], linker.links(source), writer.base_url
                    ),
                )
        affected = draft.catalog.keys_of(relinked)
        self._describe(draft, linker, items, total, "Building the graph")
        self._describe(
            draft,
            linker,
            lambda: starmap(self._records.get, affected),
            len(affected),
            "Updating links",
        )

    def _describe(self, draft: Draft, linker: Linker, items: Items, total: int, step: str) -> None:
        for source, stored, item in self._mapped(items, total, step):
            draft.remove(source)
            if item:
                links, base_url = linker.links(source), self._writer.base_url
                described = describe_item(item, stored, self._consortium, links, base_url)
                texts = open_texts(item, self._writer.archive.texts.get)
                draft.add_item(item, stored, *described, texts)

    def _mapped(
        self, items: Items, total: int, step: str
    ) -> Iterator[tuple[str, Stored, Item | None]]:
        self._writer.spool_all(items(), total)
        for done, stored in enumerate(items(), 1):
            item = (
                self._writer.spool.get(stored.version) if stored.version and stored.packed else None
            )
            item = item and self._consortium.adapt(stored.repository, stored.identifier, item)
            yield item_id(stored.repository, stored.identifier), stored, item
            self._writer.progress(step, done, total)

    def _previous(self) -> Snapshot | None:
        try:
            return self._snapshots.current()
        except DataFolderError:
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


def _facts(writer: Writer, templates: Templates) -> dict[str, Facts]:
    base_urls, states = writer.archive.records.base_urls(), writer.archive.harvests.all()
    facts = {}
    for key in {*base_urls, *writer.settings.repositories, *templates}:
        own, state = writer.settings.of_repository(key), states.get(key) or HarvestState()
        terms = tuple(filter(None, [own.terms, *state.terms]))
        default = writer.mapper.crosswalks["access"]["openAccess"] if own.open_access else None
        name = templates.get(key, {}).get("name", state.name)
        facts[key] = Facts(base_urls.get(key, ""), name, terms, default)
    return facts


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]
