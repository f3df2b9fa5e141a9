"""Read-only connections to a published catalog, for any number of threads."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from graphsvc.system.deadline import check_deadline
from graphsvc.system.errors import Damaged

Rows = Callable[..., list[Any]]  # runs a query with values, and gives all its rows


def open_read_only(path: Path) -> sqlite3.Connection:
    address = path.absolute().as_uri() + "?immutable=1&mode=ro"
    return sqlite3.connect(address, uri=True, check_same_thread=False)


class Connections:
    """A pool of connections to one catalog. Without a path, every query returns no rows."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._idle: list[sqlite3.Connection] = []

    def rows(self, query: str, *values: object) -> list[Any]:
        if self._path is None:
            return []
        check_deadline()
        with self.borrow() as db:
            return db.execute(query, values).fetchall()

    @contextmanager
    def borrow(self) -> Iterator[sqlite3.Connection]:
        """A connection that no other thread is using."""
        assert self._path is not None
        try:
            try:
                db = self._idle.pop()
            except IndexError:
                db = open_read_only(self._path)
            yield db
            self._idle.append(db)
        except sqlite3.DatabaseError as error:
            raise Damaged(self._path.parent, error) from error

    def __del__(self) -> None:
        for db in self._idle:  # a reference cycle with its statements would keep each one open
            db.close()
