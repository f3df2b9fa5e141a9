"""Brings a draft in line with the archive: prepares what has changed, links it, and writes it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from graphsvc.archive.answers import StoredAnswer
from graphsvc.archive.decisions import Decision, RecordKey
from graphsvc.archive.records import Stored, pack, unpack
from graphsvc.derive.consortium.appointments import appointments_in
from graphsvc.derive.consortium.partners import admin_file_id
from graphsvc.derive.consortium.placement import Consortium
from graphsvc.derive.curation.item_decisions import ItemDecisions
from graphsvc.derive.curation.profiles import HIDDEN_WITHOUT_ITEMS
from graphsvc.derive.describing.partners import describe_partner
from graphsvc.derive.describing.repositories import describe_repository
from graphsvc.derive.linking.members import members_of_admin_file, with_references
from graphsvc.derive.mapping.admin import AdminFile
from graphsvc.derive.registries.additions import keys_of, texts_to_match
from graphsvc.fetch.sources.kind import Partners
from graphsvc.model.registries import DOI, OAI
from graphsvc.read.registries import read_answer
from graphsvc.runs.publishing.affiliating import Affiliator
from graphsvc.runs.publishing.enriching import Enricher, reference_lists
from graphsvc.runs.publishing.linker import Linker
from graphsvc.runs.publishing.node_writer import NodeWriter
from graphsvc.runs.publishing.preparation import (
    Preparation,
    PreparedItem,
    SpooledItem,
    describe_all,
    read_described,
)
from graphsvc.runs.publishing.withheld import withheld_keys
from graphsvc.runs.spool import map_records
from graphsvc.runs.writer import Writer
from graphsvc.store.catalog.items import ItemRow
from graphsvc.store.snapshot.draft import Draft
from graphsvc.system.parallel import BatchRunner, batches
from graphsvc.system.timings import stage

_ITEMS_PER_BATCH = 100
_WORK_PER_STORED_BYTE = 5  # in bytes of XML, by which `BatchRunner` measures work


class Changes(NamedTuple):
    """What differs from the draft. For an empty draft, that is everything."""

    partners: set[str]
    repositories: Iterable[str]  # all that have ever had a record
    decisions: list[Decision]  # made, undone or otherwise different
    records: Callable[[], Iterable[Stored]]
    record_count: int
    reclassified: Sequence[RecordKey] = ()  # other records, of which only the suggestions differ


class Update:
    """Applies changes to a draft, and calls `on_minted` with the paths of the nodes it writes."""

    def __init__(
        self,
        writer: Writer,
        draft: Draft,
        partners: Partners,
        consortium: Consortium,
        decisions: list[Decision],
        affiliator: Affiliator,
        on_minted: Callable[[Iterable[str]], None],
    ) -> None:
        self._writer, self._draft, self._consortium = writer, draft, consortium
        self._catalog, self._partners, self._affiliator = draft.catalog, partners, affiliator
        self._decisions = ItemDecisions(decisions, writer.mapper)
        self._enricher = Enricher(writer, self._decisions, draft.reader.items)
        self._nodes = NodeWriter(draft, self._enricher, on_minted)
        self._withdrawn = sorted({key for d in decisions if d.removes_items for key in d.records})
        self._has_answers = writer.archive.answers.has_any()
        self._linker = Linker(
            draft.catalog.members, draft.catalog.names, decisions, writer.mapper.matching
        )
        self._prepared: list[str] = []  # the ids of the changed items that are in the graph
        # For each withdrawal, the records that its fingerprints have found.
        self.found: dict[int, set[RecordKey]] = defaultdict(set)

    def apply(self, changes: Changes) -> None:
        with stage("Mapping"):
            self._writer.map_missing(changes.records(), changes.record_count)
        with stage("Preparing"):
            self._prepare_partners(changes.partners)
            self._prepare_records(changes.records(), changes.record_count)
            self._affiliator.finish(self._catalog.affiliations)
        with stage("Linking"):
            relinked = self._linker.link(changes.decisions, self._writer.helpers)
        with stage("Writing items"):
            self._write_partners(changes.partners, relinked)
            self._write_repositories(changes.repositories)
            for id in relinked:
                self._nodes.remove_item(id)
            self._write_items([*self._prepared, *sorted(relinked)])
            self._writer.helpers.abandon()  # the store needs the cores and the memory
            self._write_suggestions(changes.reclassified)
        self._writer.progress("Publishing", 0, 1)
        with stage("Writing shared nodes"):
            withheld = withheld_keys(self._writer, self._withdrawn)
            self._nodes.write_shared_nodes(withheld)
            self._draft.search_index.close()

    def write_citations_of_items(self) -> None:
        self._nodes.citing.write_citations_of_items()

    def applied(self) -> set[int]:
        """The decisions that apply to the draft, but for renamings and most take-downs."""
        settled = self._affiliator.applied(self._draft.reader.affiliations)
        return self._linker.applied() | self._catalog.decisions.applied() | settled

    def _prepare_partners(self, changed: set[str]) -> None:
        for partner in sorted(changed):
            self._linker.remove(owner := admin_file_id(partner))
            if file := self._partners.get(partner):
                home = self._consortium.institution_of(partner)
                self._linker.add(
                    members_of_admin_file(owner, file, home, appointments_in(partner, file))
                )

    def _prepare_records(self, records: Iterable[Stored], total: int) -> None:
        writer = self._writer
        preparation = Preparation(self._consortium, self._decisions, writer.mapper.licences)
        runner = BatchRunner(writer.helpers, preparation.prepare)
        for done, stored in enumerate(records, 1):
            key = stored.repository, stored.identifier
            id = self._consortium.item_id(*key)
            if self._draft.is_patch:
                self._nodes.remove_item(id)
                self._linker.remove(id)
                self._catalog.items.remove(id)
                self._catalog.decisions.remove(id)
                self._catalog.affiliations.remove(id)
                self._catalog.citations.remove_item(id)
            if stored.version and stored.packed:
                (item, affiliations, dois), record = writer.spool.get(stored.version), stored.packed
                if self._decisions.mailboxes and (
                    people := self._decisions.of_mailboxes_in(unpack(record))
                ):
                    xml = self._decisions.mailboxes.redact(unpack(record))
                    ((item, _, affiliations, dois),), record = (
                        map_records(writer.mapper, [xml]),
                        pack(xml),
                    )
                    self._catalog.decisions.add(id, people, ())
                if item:
                    keep = partial(self._keep, ItemRow(id, *key, stored.version, b"", record))
                    answers, texts = self._answers_on(key, dois) if self._has_answers else ([], [])
                    matches = {t: self._affiliator.match(t) for t in (*affiliations, *texts)}
                    size = len(item) + _WORK_PER_STORED_BYTE * sum(len(a.packed) for a in answers)
                    runner.submit(
                        SpooledItem(key, stored.received or "", item, matches, answers), size, keep
                    )
            writer.progress("Linking", done, total)
        runner.drain()

    def _answers_on(
        self, key: RecordKey, dois: Sequence[str]
    ) -> tuple[list[StoredAnswer], list[str]]:
        """The answers that may be about an item, and the affiliations and funders in them."""
        stored, texts = self._writer.archive.answers, []
        keys = keys_of([*dois, *self._decisions.corrected_dois(key)], key[1])
        for one in (answers := stored.about(keys)):
            answer = read_answer(one.registry, unpack(one.packed))
            texts += texts_to_match(answer)
            if one.key.startswith(OAI) and answer.doi and DOI + answer.doi not in keys:
                keys.append(DOI + answer.doi)
                answers += stored.about(keys[-1:])
        return answers, texts

    def _keep(self, row: ItemRow, prepared: PreparedItem) -> None:
        for withdrawal in prepared.withdrawals:
            self.found[withdrawal].add((row.repository, row.identifier))
        if not prepared.stored:
            return
        if prepared.withdrawals:  # the item has stayed, so they are of files
            row = row._replace(record=pack(self._decisions.files.redact(unpack(row.record))))
        self._catalog.items.add(row._replace(item=prepared.stored))
        if prepared.affiliations:
            self._affiliator.save(self._catalog.affiliations, row.id, prepared.affiliations)
        if prepared.references:
            self._catalog.citations.add_item(row.id, prepared.references)
        applied = [*prepared.corrections, *prepared.withdrawals]
        if applied or prepared.stale_corrections:
            self._catalog.decisions.add(row.id, applied, prepared.stale_corrections)
        references = reference_lists(self._enricher.texts(prepared.open_files))
        self._linker.add(with_references(prepared.members, references))
        self._prepared.append(row.id)

    def _write_partners(self, changed: set[str], relinked: set[str]) -> None:
        members, base_url = self._catalog.members, self._writer.base_url
        others = (
            p for p, f in self._partners.items() if admin_file_id(p) in relinked or _hidable(f)
        )
        for partner in changed.union(others):
            self._nodes.remove(owner := admin_file_id(partner))
            if file := self._partners.get(partner):
                links = members.links([owner]).get(owner, {})
                hidden = {
                    id
                    for id in _hidable(file)
                    if not members.is_on_an_item(links["author", id].node)
                }
                shown = [e for e in file.entries if e.kind != "scholar" or e.id not in hidden]
                file = file._replace(entries=shown)
                self._nodes.add(
                    owner, describe_partner(partner, file, links, self._consortium, base_url)
                )

    def _write_repositories(self, repositories: Iterable[str]) -> None:
        for key in repositories:
            self._nodes.remove(owner := f"repository {key}")
            if self._draft.reader.items.has_any_from(key):
                self._nodes.add(
                    owner, describe_repository(key, self._consortium, self._writer.base_url)
                )

    def _write_items(self, ids: list[str]) -> None:
        catalog, writer, done = self._catalog, self._writer, 0
        runner = BatchRunner(writer.helpers, partial(describe_all, writer.base_url))
        for batch in batches(catalog.items.packed(ids), _ITEMS_PER_BATCH):
            links = catalog.members.links(id for id, _ in batch)
            catalog.items.set_links(links.items())
            size = _WORK_PER_STORED_BYTE * sum(len(stored) for _, stored in batch)
            runner.submit([(stored, links[id]) for id, stored in batch], size, self._add_described)
            writer.progress("Building the graph", done := done + len(batch), len(ids))
        runner.drain()

    def _add_described(self, packed: bytes) -> None:
        self._nodes.add_items(read_described(packed))

    def _write_suggestions(self, records: Sequence[RecordKey]) -> None:
        # The catalog is in the order of the ids, and is read sooner in that order.
        by_id = sorted((self._consortium.item_id(*key), key) for key in records)
        for done, (id, key) in enumerate(by_id, 1):
            self._nodes.enrich_again(id, key)
            self._writer.progress("Adding suggestions", done, len(records))


def _hidable(file: AdminFile) -> list[str]:
    """The ids of the withdrawn scholars who have a page only while an item names them."""
    return [entry.id for entry in file.entries if entry.values.first(HIDDEN_WITHOUT_ITEMS)]
