"""One run of the writer: the locked archive, and the rules that it was judged by."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import NamedTuple

from graphsvc.archive import database
from graphsvc.archive.records import Stored, unpack
from graphsvc.archive.versions import Verdict
from graphsvc.mapping import overrides
from graphsvc.mapping.admin import AdminFile, read_admin_file
from graphsvc.mapping.mapper import Mapper
from graphsvc.pipeline.mappers import Mappers, few_collections
from graphsvc.pipeline.report import Progress
from graphsvc.pipeline.spool import Spool
from graphsvc.settings import DEFAULT_BASE_URL, Settings
from graphsvc.sources.parsing import parse_clean


class Writer(NamedTuple):
    settings: Settings
    base_url: str
    archive: database.Archive
    mapper: Mapper
    mappers: Mappers
    spool: Spool
    progress: Progress

    def spool_all(self, items: Iterable[Stored], total: int) -> None:
        """Map those that this run has not mapped yet."""
        for done, stored in enumerate(items, 1):
            if stored.version and stored.packed and stored.version not in self.spool:
                self.mappers.submit(unpack(stored.packed), partial(self._keep, stored.version))
                self.progress("Mapping", done, total)
        self.mappers.drain()

    def _keep(self, version: int, item: bytes | None, verdict: Verdict) -> None:
        self.spool.put(version, item)

    def admin_files(self) -> dict[str, AdminFile]:
        return admin_files_in_force(self.archive, self.mapper)


def admin_files_in_force(archive: database.Archive, mapper: Mapper) -> dict[str, AdminFile]:
    return {
        stored.partner: read_admin_file(parse_clean(stored.xml), mapper)
        for stored in archive.admin_files.in_force()
    }


@contextmanager
def open_writer(settings: Settings, progress: Progress) -> Iterator[Writer]:
    mapper = Mapper(overrides.load(settings.data / "mappings"))
    with (
        database.writing(settings.data) as archive,
        tempfile.TemporaryFile(dir=settings.data) as scratch,
        closing(Mappers(mapper)) as mappers,
        few_collections(),
    ):
        base_url = settings.base_url or archive.recall("base_url") or DEFAULT_BASE_URL
        archive.remember("base_url", base_url)
        writer = Writer(settings, base_url, archive, mapper, mappers, Spool(scratch), progress)
        if archive.recall("rules") != mapper.fingerprint:
            _judge_again(writer)
        yield writer


def _judge_again(writer: Writer) -> None:
    """New rules may find a title where the old ones found none, so refusals are reconsidered."""
    records = writer.archive.records
    total = records.count_versions()

    def revise(version: int, item: bytes | None, verdict: Verdict) -> None:
        records.revise(version, verdict)
        writer.spool.put(version, item)

    for done, (version, xml) in enumerate(records.to_judge_again(), 1):
        writer.mappers.submit(xml, partial(revise, version))
        writer.progress("Applying new rules", done, total)
    writer.mappers.drain()
    writer.archive.remember("rules", writer.mapper.fingerprint)
    writer.archive.commit()
