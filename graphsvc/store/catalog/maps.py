"""When each item's resource map was made and last changed, from a published catalog.

Something outside the graph, such as the service's name, can change all maps at once. The methods
take the time of the last such change as `all_changed`, which is empty if there has been none.
"""

import json
from collections.abc import Iterable
from itertools import starmap
from typing import NamedTuple

from graphsvc.store.catalog.connections import Rows

_MODIFIED = "iif(change = 'deleted', modified, max(modified, ?1))"
_CHANGES = f"""
    SELECT {_MODIFIED} || item AS position, item, {_MODIFIED} AS time,
        iif({_MODIFIED} > modified, 'updated', change) AS kind
    FROM maps WHERE kind != ''
"""


class MapChange(NamedTuple):
    position: str  # the sort key in the change list: the time followed by the item id
    item: str
    time: str
    kind: str  # created, updated or deleted


class MapsReader:
    def __init__(self, rows: Rows) -> None:
        self._rows = rows

    def modified(self, item: str, all_changed: str) -> str:
        query = f"SELECT {_MODIFIED} FROM maps WHERE item = ?2"
        return str(self._rows(query, all_changed, item)[0][0])

    def live(self, start: str, end: str, all_changed: str) -> list[tuple[str, str]]:
        """The id and modification time of each live item with `start` <= id < `end`."""
        query = f"SELECT item, {_MODIFIED} FROM maps WHERE item >= ?2 AND item < ?3"
        return self._rows(f"{query} AND change != 'deleted'", all_changed, start, end)

    def changed_since(self, time: str) -> list[str]:
        return [item for (item,) in self._rows("SELECT item FROM maps WHERE modified > ?", time)]

    def newest(self, items: Iterable[str], count: int) -> list[tuple[str, str, str]]:
        """The `count` newest of these items, each with its creation and modification times."""
        query = (
            "SELECT item, created, modified FROM json_each(?) JOIN maps ON item = value"
            " ORDER BY created DESC, key LIMIT ?"
        )
        return self._rows(query, json.dumps(list(items)), count)

    def changes(self, after: str, through: str, most: int, all_changed: str) -> list[MapChange]:
        """Each item's latest change, between two positions, the oldest first."""
        query = f"{_CHANGES} AND position > ?2 AND position <= ?3 ORDER BY position LIMIT ?4"
        return list(starmap(MapChange, self._rows(query, all_changed, after, through, most)))

    def ends_of_parts(self, size: int, all_changed: str) -> list[str]:
        """The position of the last change in each part of this size, except the last part."""
        query = f"""
            SELECT position FROM (
                SELECT position, row_number() OVER (ORDER BY position) AS n,
                    count(*) OVER () AS total
                FROM ({_CHANGES})
            ) WHERE n % ?2 = 0 AND n < total ORDER BY n
        """
        return [position for (position,) in self._rows(query, all_changed, size)]
