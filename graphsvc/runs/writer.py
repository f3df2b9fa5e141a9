"""The state of a run that changes the data: the locked archive, the mapper and the helpers."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from graphsvc.archive import database
from graphsvc.archive.records import Stored, unpack
from graphsvc.derive.mapping.admin import AdminFile, read_admin_file
from graphsvc.derive.mapping.mapper import Mapper, load_mapper
from graphsvc.derive.mapping.record_names import handle_in
from graphsvc.model.item import Item
from graphsvc.read.parsing import parse_clean
from graphsvc.runs.spool import MappingResult, Spool, map_records
from graphsvc.settings import DEFAULT_BASE_URL, Settings
from graphsvc.store.snapshot.snapshots import Snapshots
from graphsvc.system.errors import Damaged, DataFolderError
from graphsvc.system.memory import infrequent_gc
from graphsvc.system.parallel import BatchRunner, Helpers
from graphsvc.system.progress import Progress


class Writer(NamedTuple):
    settings: Settings
    base_url: str
    archive: database.Archive
    mapper: Mapper
    helpers: Helpers
    mapping: BatchRunner[bytes, MappingResult]
    spool: Spool
    progress: Progress
    matched: dict[tuple[str, str], str]  # the ROR IDs found in this run, by a dump and a text
    is_interim: bool = False  # it publishes decisions beside the writer, and only reads the archive

    def map_missing(self, items: Iterable[Stored], total: int) -> None:
        """Map and spool the records that this run has not mapped yet."""
        for done, stored in enumerate(items, 1):
            if stored.version and stored.packed and stored.version not in self.spool:
                xml = unpack(stored.packed)
                self.mapping.submit(xml, len(xml), partial(self._keep, stored.version))
                self.progress("Mapping", done, total)
        self.mapping.drain()

    def _keep(self, version: int, outcome: MappingResult) -> None:
        self.spool.put(version, outcome)

    def item_in(self, xml: bytes) -> Item | None:
        """Map one record."""
        return self.mapper.map(parse_clean(xml)).item

    def admin_files(self) -> dict[str, AdminFile]:
        return admin_files_in_force(self.archive, self.mapper)


def admin_files_in_force(archive: database.Archive, mapper: Mapper) -> dict[str, AdminFile]:
    return {
        stored.partner: read_admin_file(parse_clean(stored.xml), mapper)
        for stored in archive.admin_files.in_force()
    }


@contextmanager
def open_writer(settings: Settings, progress: Progress) -> Iterator[Writer]:
    _require_changeable(settings.data)
    mapper = load_mapper(settings.data)
    with database.writing(settings.data) as archive:
        base_url = settings.base_url or archive.recall("base_url") or DEFAULT_BASE_URL
        archive.remember("base_url", base_url)
        with _equipped(settings, base_url, archive, mapper, progress) as writer:
            if archive.recall("rules") != mapper.fingerprint:
                _apply_new_rules(writer)
            yield writer


@contextmanager
def open_interim_writer(settings: Settings, progress: Progress) -> Iterator[Writer]:
    """Wait for the sole right to decide and publish, while another process writes the archive."""
    mapper = load_mapper(settings.data)
    with database.deciding(settings.data), database.reading(settings.data) as archive:
        base_url = archive.recall("base_url") or DEFAULT_BASE_URL
        with _equipped(settings, base_url, archive, mapper, progress) as writer:
            yield writer._replace(is_interim=True)


@contextmanager
def _equipped(
    settings: Settings, base_url: str, archive: database.Archive, mapper: Mapper, progress: Progress
) -> Iterator[Writer]:
    settings = archive.moves.followed_by(settings)
    with (
        tempfile.TemporaryFile(dir=settings.data) as scratch,
        Helpers() as helpers,
        infrequent_gc(),
    ):
        mapping, spool = BatchRunner(helpers, partial(map_records, mapper)), Spool(scratch)
        yield Writer(settings, base_url, archive, mapper, helpers, mapping, spool, progress, {})


def _require_changeable(data: Path) -> None:
    """Refuse a newer release's snapshot, or a graph with no archive, which a run would lose."""
    try:
        has_graph = Snapshots(data).current() is not None
    except Damaged:
        has_graph = True
    if has_graph and not database.exists(data):
        raise DataFolderError(
            f"{data} has a graph but no archive, as a replica has, and so cannot be changed."
            " If the archive was lost, restore a backup"
        )


def _apply_new_rules(writer: Writer) -> None:
    """Map stored records again after a rule change, as new rules may accept a refused one."""
    records = writer.archive.records
    total = records.count_versions()

    def revise(version: int, outcome: MappingResult) -> None:
        records.revise(version, outcome.verdict)
        writer.spool.put(version, outcome)

    for done, (version, xml) in enumerate(records.to_judge_again(), 1):
        writer.mapping.submit(xml, len(xml), partial(revise, version))
        writer.progress("Applying new rules", done, total)
    writer.mapping.drain()
    for key in writer.archive.decisions.purged_records:  # an earlier release kept no handles
        if handle := handle_in(key[1]):
            records.names.note_handle(key, handle)
    writer.archive.remember("rules", writer.mapper.fingerprint)
    writer.archive.commit()
