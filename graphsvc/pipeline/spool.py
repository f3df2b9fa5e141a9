"""Keeps mapped items on disk between taking them in and publishing, so each is mapped once."""

import pickle
from typing import IO, NamedTuple

from graphsvc.archive.versions import Verdict
from graphsvc.mapping.item import Item
from graphsvc.mapping.mapper import Mapper
from graphsvc.reading.parsing import parse_clean


class Outcome(NamedTuple):
    """The result of mapping a record."""

    pickled: bytes  # a pickle of the item, or of None
    verdict: Verdict


def map_records(mapper: Mapper, records: list[bytes]) -> list[Outcome]:
    mapped = mapper.map_all([parse_clean(xml) for xml in records])
    return [Outcome(pickle.dumps(item), verdict) for item, verdict in mapped]


def unpickled(pickled: bytes) -> Item | None:
    item: Item | None = pickle.loads(pickled) if pickled else None
    return item


class Spool:
    def __init__(self, scratch: IO[bytes]) -> None:
        self._file = scratch
        self._offsets: dict[int, int] = {}
        self._end = 0

    def __contains__(self, version: object) -> bool:
        return version in self._offsets

    def put(self, version: int, pickled: bytes) -> None:
        self._offsets[version] = self._file.seek(self._end)
        self._end += self._file.write(len(pickled).to_bytes(4) + pickled)

    def get(self, version: int) -> bytes:
        self._file.seek(self._offsets[version])
        return self._file.read(int.from_bytes(self._file.read(4)))
