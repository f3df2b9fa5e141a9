"""Brings a draft in line with the archive: prepares what has changed, links it, and writes it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import starmap
from typing import NamedTuple

from graphsvc.archive.decisions import Decision, RecordKey
from graphsvc.archive.records import Stored, pack, unpack
from graphsvc.catalog.offers import Offer
from graphsvc.consortium.partners import admin_file_id
from graphsvc.consortium.placement import Consortium
from graphsvc.curation.profiles import HIDDEN_WITHOUT_ITEMS
from graphsvc.curation.rulings import Rulings
from graphsvc.describing.enrichment import enrichment_id
from graphsvc.describing.items import link_item
from graphsvc.describing.partners import describe_partner
from graphsvc.linking.members import Links, members_of_admin_file, with_references
from graphsvc.linking.references import reference_list
from graphsvc.linking.work_ids import Kin
from graphsvc.mapping.admin import AdminFile
from graphsvc.mapping.item import Item
from graphsvc.oai.offer import unpacked
from graphsvc.parallel import BatchRunner, batches
from graphsvc.pipeline.enriching import Enricher
from graphsvc.pipeline.indexing import Indexer
from graphsvc.pipeline.linker import Linker
from graphsvc.pipeline.node_writer import NodeWriter
from graphsvc.pipeline.preparation import Outcome, PendingItem, Preparation
from graphsvc.pipeline.spool import Spool, map_records
from graphsvc.pipeline.writer import Writer
from graphsvc.search.entries import SearchEntry
from graphsvc.snapshot.draft import Draft
from graphsvc.sources.kind import Partners

_ITEMS_PER_BATCH = 100


class Changes(NamedTuple):
    """What differs from the draft. For an empty draft, that is everything."""

    partners: set[str]
    decisions: list[Decision]  # made or undone
    items: Callable[[], Iterable[Stored]]
    item_count: int
    get: Callable[[str, str], Stored]  # any other item, in the version that the draft has
    reclassified: Sequence[RecordKey] = ()  # other items, of which only the suggestions differ


class Update:
    """Applies changes to a draft. `waiting` holds items between their preparation and writing."""

    def __init__(
        self,
        writer: Writer,
        draft: Draft,
        partners: Partners,
        consortium: Consortium,
        decisions: list[Decision],
        waiting: Spool,
    ) -> None:
        self._writer, self._draft, self._consortium = writer, draft, consortium
        self._catalog, self._partners, self._waiting = draft.catalog, partners, waiting
        self._rulings = Rulings(decisions, writer.mapper)
        self._enricher = Enricher(writer, self._rulings)
        self._indexer = Indexer(draft, self._enricher.texts_of)
        self._nodes = NodeWriter(
            draft,
            self._indexer,
            (lambda _: None) if writer.is_interim else writer.archive.minted.mark_live,
        )
        # For each withdrawal, the records that its marks have found.
        self.found: dict[int, set[RecordKey]] = defaultdict(set)
        self._linker = Linker(
            draft.catalog.members,
            draft.catalog.names,
            decisions,
            writer.mapper.matching,
        )

    def apply(self, changes: Changes) -> None:
        writer, partners = self._writer, self._partners
        for partner in sorted(changes.partners):
            self._linker.remove(source := admin_file_id(partner))
            if partner in partners:
                home = self._consortium.institution_of(partner)
                self._linker.add(members_of_admin_file(source, partners[partner], home))
        self._prepare(changes.items, changes.item_count, are_changed=True)
        relinked = self._linker.link(changes.decisions, writer.helpers)
        keys = self._catalog.descriptions.record_keys(relinked)
        relinked_items = partial(starmap, changes.get, keys)
        self._prepare(relinked_items, len(keys), are_changed=False)
        writer.helpers.abandon()  # from here on, the store needs the cores and the memory
        redone = {
            p for p, file in partners.items() if admin_file_id(p) in relinked or _hidable(file)
        }
        for partner in changes.partners | redone:
            self._write_partner(partner)
        self._write_items(changes.items(), changes.item_count, "Building the graph")
        self._write_items(relinked_items(), len(keys), "Updating links")
        self._write_suggestions(changes.reclassified)
        writer.progress("Publishing", 0, 1)
        self._nodes.write_shared_nodes()
        self._draft.search_index.close()

    def applied(self) -> set[int]:
        """The corrections, merges, splits and take-downs of files that apply to the draft."""
        return self._linker.applied() | self._catalog.decisions.applied()

    def _prepare(
        self, items: Callable[[], Iterable[Stored]], total: int, are_changed: bool
    ) -> None:
        """Prepare items for writing. Only changed ones get new members."""
        writer = self._writer

        def keep(key: RecordKey, version: int, outcome: Outcome) -> None:
            for withdrawal in outcome.withdrawals:
                self.found[withdrawal].add(key)
            if prepared := outcome.prepared:
                self._waiting.put(version, prepared.waiting)
                if are_changed:
                    texts = self._enricher.texts(prepared.open_files)
                    self._linker.add(with_references(prepared.members, _reference_lists(texts)))

        writer.map_missing(items(), total)
        preparation = Preparation(self._consortium, self._rulings, writer.base_url)
        runner = BatchRunner(writer.helpers, preparation.prepare)
        for done, (repository, identifier, version, record, received) in enumerate(items(), 1):
            key = repository, identifier
            source = self._consortium.item_id(*key)
            if are_changed and self._draft.is_patch:
                self._linker.remove(source)
            if version and record:
                item = writer.spool.get(version)
                if (redacted := self._without_mailboxes(record)) != record:
                    item = map_records(writer.mapper, [unpack(redacted)])[0].pickled
                runner.submit((*key, received or "", item), len(item), partial(keep, key, version))
            writer.progress("Linking", done, total)
        runner.drain()

    def _without_mailboxes(self, packed: bytes) -> bytes:
        """A packed record without the e-mail addresses of withdrawn people."""
        if not self._rulings.mailboxes:
            return packed
        redacted = self._rulings.mailboxes.redact(xml := unpack(packed))
        return packed if redacted == xml else pack(redacted)

    def _write_partner(self, partner: str) -> None:
        self._nodes.remove(source := admin_file_id(partner))
        if file := self._partners.get(partner):
            members = self._catalog.members
            links = members.links([source]).get(source, {})
            hidden = {
                id for id in _hidable(file) if not members.is_on_an_item(links["author", id].node)
            }
            shown = [e for e in file.entries if e.kind != "scholar" or e.id not in hidden]
            file, base_url = file._replace(entries=shown), self._writer.base_url
            self._nodes.add(
                source, describe_partner(partner, file, links, self._consortium, base_url), None
            )

    def _write_items(self, items: Iterable[Stored], total: int, step: str) -> None:
        done = 0
        for batch in batches(items, _ITEMS_PER_BATCH):
            for stored in batch if self._draft.is_patch else ():
                self._nodes.remove(self._consortium.item_id(stored.repository, stored.identifier))
            self._write_batch([stored for stored in batch if stored.version in self._waiting])
            self._writer.progress(step, done := done + len(batch), total)

    def _write_batch(self, records: list[Stored]) -> None:
        """Write items, each step for the whole batch, as alternating steps evicts CPU caches."""
        catalog, base_url = self._catalog, self._writer.base_url
        items = [PendingItem.unpack(self._waiting.get(record.version or 0)) for record in records]
        links = catalog.members.links(item.description.id for item in items)
        linked = [link_item(i.description, links[i.description.id], base_url) for i in items]
        self._nodes.note_items((deposit.item, description) for description, deposit in linked)
        deposits = []
        for record, item, (description, deposit) in zip(records, items, linked, strict=True):
            texts = self._enricher.texts(item.open_files)
            self._enrich(deposit.item, record[:2], item.offer[0], texts)
            if lists := _reference_lists(texts):
                catalog.reference_lists.add(deposit.item, lists)
            packed = self._without_mailboxes(record.packed or b"")
            if item.has_withdrawn_file:
                packed = pack(self._rulings.files.redact(unpack(packed)))
            if item.decisions or item.overtaken:
                catalog.decisions.add(deposit.item, item.decisions, item.overtaken)
            self._nodes.add(deposit.item, description, record._replace(packed=packed))
            body, entry = description.own[f"<item/{deposit.item}>"], SearchEntry(*item.search_entry)
            is_alone = not Kin.read(links[deposit.item]["work", ""].detail).shared_work
            self._indexer.add_item(deposit.item, entry, body, texts, is_alone)
            deposits.append((deposit, record.repository, item.coverage))
        catalog.works.add(deposits)
        catalog.offers.add([_offer(item, links[item.description.id]) for item in items])

    def _write_suggestions(self, records: Sequence[RecordKey]) -> None:
        """Write the enrichment of these items again, without mapping or linking them."""
        # The catalog is in the order of the ids, and is read sooner in that order.
        by_id = sorted((self._consortium.item_id(*key), key) for key in records)
        for done, (id, key) in enumerate(by_id, 1):
            if offer := self._catalog.offers.get(id):
                item = unpacked(offer).item
                self._nodes.remove_enrichment(id)
                self._enrich(id, key, item, self._enricher.texts_of(item))
                self._indexer.redo_item(id, item)
            self._writer.progress("Adding suggestions", done, len(records))

    def _enrich(self, id: str, key: RecordKey, offer: bytes | Item, texts: dict[str, str]) -> None:
        if found := self._enricher.describe(id, key, offer, texts):
            self._nodes.add(enrichment_id(id), found, None)


def _hidable(file: AdminFile) -> list[str]:
    """The ids of the withdrawn scholars who have a page only while an item names them."""
    return [entry.id for entry in file.entries if entry.values.first(HIDDEN_WITHOUT_ITEMS)]


def _reference_lists(texts: dict[str, str]) -> str:
    return "\n".join(filter(None, map(reference_list, texts.values())))


def _offer(item: PendingItem, links: Links) -> Offer:
    series = (f"series:{links['series', slot].node}" for slot in item.series_slots)
    return item.description.id, *item.offer, [*item.sets, *series], item.opens
