"""One run of the writer: the locked archive, and the rules that it was judged by."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from graphsvc.archive import database
from graphsvc.archive.records import Stored, unpack
from graphsvc.mapping.admin import AdminFile, read_admin_file
from graphsvc.mapping.item import Item
from graphsvc.mapping.mapper import Mapper
from graphsvc.pipeline.report import Progress
from graphsvc.pipeline.spool import Spool
from graphsvc.settings import DEFAULT_BASE_URL, Settings
from graphsvc.sources.parsing import parse_clean


class Writer(NamedTuple):
    settings: Settings
    base_url: str
    archive: database.Archive
    mapper: Mapper
    spool: Spool
    progress: Progress

    def item(self, stored: Stored) -> Item | None:
        if stored.version is None or stored.packed is None:
            return None
        spooled = self.spool.get(stored.version)
        return spooled or self.mapper.map(parse_clean(unpack(stored.packed))).item

    def admin_files(self) -> dict[str, AdminFile]:
        return {
            stored.partner: read_admin_file(parse_clean(stored.xml), self.mapper)
            for stored in self.archive.admin_files.in_force()
        }


@contextmanager
def open_writer(settings: Settings, progress: Progress) -> Iterator[Writer]:
    mapper = Mapper(settings.data / "mappings")
    with (
        database.writing(settings.data) as archive,
        tempfile.TemporaryFile(dir=settings.data) as scratch,
    ):
        base_url = settings.base_url or archive.recall("base_url") or DEFAULT_BASE_URL
        archive.remember("base_url", base_url)
        writer = Writer(settings, base_url, archive, mapper, Spool(scratch), progress)
        if archive.recall("rules") != mapper.fingerprint:
            _judge_again(writer)
        yield writer


def _judge_again(writer: Writer) -> None:
    """New rules may find a title where the old ones found none, so refusals are reconsidered."""
    records = writer.archive.records
    total = records.count_versions()
    for done, (version, xml) in enumerate(records.to_judge_again(), 1):
        item, verdict = writer.mapper.map(parse_clean(xml))
        records.revise(version, verdict)
        if item:
            writer.spool.put(version, item)
        writer.progress("Applying new rules", done, total)
    writer.archive.remember("rules", writer.mapper.fingerprint)
    writer.archive.commit()
