"""A cache of costly results, kept for as long as their snapshot is current."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from flask import current_app

from graphsvc.web.context import site, snapshot

T = TypeVar("T")
_MOST_BYTES = 128_000_000
_LEAST_BYTES = 1000


class Cache:
    """A thread-safe cache of bounded size that evicts the least recently used entry."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._bytes = 0

    def get(self, key: Hashable, compute: Callable[[], T], size: Callable[[T], int]) -> T:
        value: T
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
                value = self._entries[key][0]
                return value
        value = compute()
        with self._lock:
            if key not in self._entries:
                self._entries[key] = value, (weight := _LEAST_BYTES + len(repr(key)) + size(value))
                self._bytes += weight
            while self._bytes > _MOST_BYTES:
                self._bytes -= self._entries.popitem(last=False)[1][1]
        return value


def cached(key: Hashable, compute: Callable[[], T], size: Callable[[T], int] = lambda _: 0) -> T:
    """The cached value for `key`, computed if missing. `size` estimates a value's bytes."""
    cache: Cache
    folder, cache = current_app.extensions.get("graphsvc.cache") or (None, Cache())
    if folder != snapshot().folder:
        cache = Cache()
        if snapshot() is site().snapshots.current():
            current_app.extensions["graphsvc.cache"] = snapshot().folder, cache
    return cache.get(key, compute, size)
