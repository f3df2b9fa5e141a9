"""Keeps mapped items on disk between taking them in and publishing, so each is mapped once."""

import pickle
from typing import IO

from graphsvc.mapping.item import Item


class Spool:
    def __init__(self, scratch: IO[bytes]) -> None:
        self._file = scratch
        self._offsets: dict[int, int] = {}

    def __contains__(self, version: object) -> bool:
        return version in self._offsets

    def put(self, version: int, pickled: bytes | None) -> None:
        self._offsets[version] = self._file.seek(0, 2)
        self._file.write(pickled or pickle.dumps(None))

    def get(self, version: int) -> Item | None:
        self._file.seek(self._offsets[version])
        item: Item | None = pickle.load(self._file)
        return item
