"""The downloads and views of each item, by month."""

import sqlite3
from collections.abc import Iterable, Iterator
from itertools import starmap

from graphsvc.derive.describing.usage import MonthlyUsage

SCHEMA = """
CREATE TABLE IF NOT EXISTS usage (
    item TEXT, month TEXT, file TEXT, downloads INTEGER, views INTEGER,
    PRIMARY KEY (item, month, file)
) WITHOUT ROWID;
CREATE TEMP TABLE matched (item TEXT, month TEXT, file TEXT, downloads INTEGER, views INTEGER);
"""


class UsageCounts:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def replace(self, counts: Iterable[MonthlyUsage]) -> Iterator[MonthlyUsage]:
        """Sum the counts by item, month and file, and replace the stored ones with the sums.

        Yields the sums that changed, with zeros for those that are gone.
        """
        self._db.executemany("INSERT INTO matched VALUES (?, ?, ?, ?, ?)", counts)
        self._db.execute(
            "CREATE TEMP TABLE sums AS"
            " SELECT item, month, file, sum(downloads), sum(views) FROM matched GROUP BY 1, 2, 3"
        )
        for columns, first, second in (
            ("item, month, file, 0, 0", "usage", "sums"),
            ("*", "sums", "usage"),
        ):
            query = f"SELECT {columns} FROM {first} EXCEPT SELECT {columns} FROM {second}"
            yield from starmap(MonthlyUsage, self._db.execute(query))
        self._db.execute("DELETE FROM usage")
        self._db.execute("INSERT INTO usage SELECT * FROM sums")

    def totals(self) -> dict[str, int]:
        sums = self._db.execute("SELECT total(downloads), total(views) FROM usage").fetchone()
        return {"downloads": int(sums[0]), "views": int(sums[1])}
