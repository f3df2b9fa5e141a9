"""Keeps mapped items on disk between taking them in and publishing, so each is mapped once."""

import pickle
from typing import IO

from graphsvc.mapping.item import Item


class Spool:
    def __init__(self, scratch: IO[bytes]) -> None:
        self._file = scratch
        self._offsets: dict[int, int] = {}

    def put(self, version: int, item: Item) -> None:
        self._offsets[version] = self._file.seek(0, 2)
        pickle.dump(item, self._file, pickle.HIGHEST_PROTOCOL)

    def get(self, version: int) -> Item | None:
        if version not in self._offsets:
            return None
        self._file.seek(self._offsets[version])
        item: Item = pickle.load(self._file)
        return item
