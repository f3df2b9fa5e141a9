"""Keeps mapped items on disk between taking them in and publishing, so each is mapped once."""

from collections.abc import Sequence
from typing import IO, NamedTuple

from msgspec import msgpack

from graphsvc.archive.versions import Verdict
from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.model.packing import pack_item
from graphsvc.read.parsing import parse_clean


class MappingResult(NamedTuple):
    item: bytes  # packed; empty if the record has no item
    verdict: Verdict
    affiliations: Sequence[str] = ()  # the item's, which the writer matches without unpacking it
    dois: Sequence[str] = ()  # and by which it looks up the registries' answers


def map_records(mapper: Mapper, records: list[bytes]) -> list[MappingResult]:
    mapped = mapper.map_all([parse_clean(xml) for xml in records])
    return [
        MappingResult(pack_item(item), verdict, *((item.affiliations, item.dois) if item else ()))
        for item, verdict in mapped
    ]


class Spool:
    """Packed items, by the id of their record's version."""

    def __init__(self, scratch: IO[bytes]) -> None:
        self._file = scratch
        self._offsets: dict[int, int] = {}
        self._end = 0

    def __contains__(self, version: object) -> bool:
        return version in self._offsets

    def put(self, version: int, mapped: MappingResult) -> None:
        packed = msgpack.encode((mapped.item, mapped.affiliations, mapped.dois))
        self._offsets[version] = self._file.seek(self._end)
        self._end += self._file.write(len(packed).to_bytes(4) + packed)

    def get(self, version: int) -> tuple[bytes, Sequence[str], Sequence[str]]:
        """The item, its affiliations and its DOIs."""
        self._file.seek(self._offsets[version])
        item, affiliations, dois = msgpack.decode(
            self._file.read(int.from_bytes(self._file.read(4)))
        )
        return item, affiliations, dois
