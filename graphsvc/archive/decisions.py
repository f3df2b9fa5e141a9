"""The operator's decisions to merge or split authors, works and series."""

import json
import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

from graphsvc import clock

# A source's id and a slot in it. Unlike an author's IRI, this does not depend on any matching.
Place = tuple[str, str]


class Decision(NamedTuple):
    id: int
    kind: str  # author, work or series
    same: bool
    sides: list[list[Place]]  # two, for a split
    description: str
    made: str


class Decisions:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def in_force(self) -> list[Decision]:
        return self._where("undone IS NULL")

    def get(self, ids: Iterable[int]) -> list[Decision]:
        return self._where("id IN (SELECT value FROM json_each(?))", json.dumps(list(ids)))

    def _where(self, condition: str, *values: str) -> list[Decision]:
        query = f"SELECT id, kind, same, sides, description, made FROM decisions WHERE {condition}"
        rows = self._db.execute(query, values)
        return [
            Decision(
                id, kind, bool(same), [list(map(tuple, side)) for side in json.loads(sides)], *rest
            )
            for id, kind, same, sides, *rest in rows
        ]

    def add(self, kind: str, same: bool, sides: list[list[Place]], description: str) -> int:
        row = kind, same, json.dumps(sides), description, clock.stamp()
        return (
            self._db.execute(
                "INSERT INTO decisions VALUES (NULL, ?, ?, ?, ?, ?, NULL)", row
            ).lastrowid
            or 0
        )

    def undo(self, id: int) -> bool:
        query = "UPDATE decisions SET undone = ? WHERE id = ? AND undone IS NULL"
        return self._db.execute(query, (clock.stamp(), id)).rowcount == 1
