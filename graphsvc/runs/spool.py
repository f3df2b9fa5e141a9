"""Keeps mapped items on disk between taking them in and publishing, so each is mapped once."""

from typing import IO, NamedTuple

from graphsvc.archive.versions import Verdict
from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.model.packing import pack_item
from graphsvc.read.parsing import parse_clean


class MappingResult(NamedTuple):
    item: bytes  # packed; empty if the record has no item
    verdict: Verdict


def map_records(mapper: Mapper, records: list[bytes]) -> list[MappingResult]:
    mapped = mapper.map_all([parse_clean(xml) for xml in records])
    return [MappingResult(pack_item(item), verdict) for item, verdict in mapped]


class Spool:
    """Packed items, by the id of their record's version."""

    def __init__(self, scratch: IO[bytes]) -> None:
        self._file = scratch
        self._offsets: dict[int, int] = {}
        self._end = 0

    def __contains__(self, version: object) -> bool:
        return version in self._offsets

    def put(self, version: int, item: bytes) -> None:
        self._offsets[version] = self._file.seek(self._end)
        self._end += self._file.write(len(item).to_bytes(4) + item)

    def get(self, version: int) -> bytes:
        self._file.seek(self._offsets[version])
        return self._file.read(int.from_bytes(self._file.read(4)))
