"""`withdraw --purge`: erases from the archive what has been withdrawn."""

import logging
from collections.abc import Iterable, Iterator

from graphsvc.archive.decisions import Decision, RecordKey
from graphsvc.derive.curation import fingerprints
from graphsvc.runs.consortium import gather_consortium
from graphsvc.runs.publishing.affected_items import items_under, items_with
from graphsvc.runs.publishing.withheld import keys_of_records
from graphsvc.runs.writer import Writer
from graphsvc.store.snapshot.snapshot import Snapshot

ERASED = "(erased)"
_log = logging.getLogger(__name__)


def unfinished(decisions: Iterable[Decision]) -> list[Decision]:
    return [d for d in decisions if d.withdrawal.purge and not d.withdrawal.is_erased]


def erase_from_archive(writer: Writer, purges: list[Decision], graph: Snapshot | None) -> None:
    """Erase versions, texts and answers, except those of another item in the `graph` too."""
    erasure = writer.archive.erasure
    records = {key for purge in purges if purge.removes_items for key in purge.records}
    urls = {url for key in records for url in _files_of(writer, key)}
    files = {mark for purge in purges if purge.kind == "file" for mark in purge.withdrawal.marks}
    urls = {url for url in urls if not (graph and items_with(graph, [url]))}
    urls |= {url for url in writer.archive.texts.states() if fingerprints.of_file(url) in files}
    erasure.erase_texts(urls)
    keys = keys_of_records(writer, records)
    writer.archive.answers.erase(keys, lambda own: graph and items_under(graph, own))
    erasure.erase_refused(records)
    for key in records:
        erasure.erase_record(key)
    if any(purge.kind == "author" for purge in purges):
        erasure.erase_earlier_profiles()
    _erase_from_log(writer, purges, records)
    writer.archive.commit()


def finish(writer: Writer, purges: list[Decision]) -> bool:
    """Overwrite what was erased, and note that these purges are done. False if that must wait."""
    if not writer.archive.erasure.overwrite():
        _log.warning("The archive is being read, so the purge is finished at the next run.")
        return False
    wanted = {purge.id: purge.records for purge in purges}
    for purge in writer.archive.decisions.get(wanted):
        is_erased = purge.records == wanted[purge.id]
        writer.archive.decisions.amend(
            purge._replace(withdrawal=purge.withdrawal._replace(is_erased=is_erased))
        )
    return True


def _files_of(writer: Writer, key: RecordKey) -> Iterator[str]:
    for xml in writer.archive.records.all_versions(key):
        if item := writer.item_in(xml):
            yield from (file.url for file in item.files)


def _erase_from_log(writer: Writer, purges: list[Decision], records: set[RecordKey]) -> None:
    """Take the erased items' titles and values out of the log, and undo their corrections."""
    log, consortium = writer.archive.decisions, gather_consortium(writer)[1]
    items = {consortium.item_id(*key) for key in records}
    writer.archive.minted.erase_last_members(items)
    files = {mark for purge in purges if purge.kind == "file" for mark in purge.withdrawal.marks}
    for decision in log.all():
        is_about = not (
            records.isdisjoint(decision.records) and files.isdisjoint(decision.withdrawal.marks)
        )
        if decision.correction and is_about:
            log.erase(decision.id)
        elif is_about:
            log.amend(
                decision._replace(
                    description=f"{decision.description.partition(': ')[0]}: {ERASED}"
                )
            )
        elif any(source in items for side in decision.sides for source, _ in side):
            log.amend(decision._replace(description=ERASED))
