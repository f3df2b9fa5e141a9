"""How often each pair of a family name and a first name is used, for `NameFrequency`."""

import sqlite3
from collections import Counter
from collections.abc import Container, Iterable, Iterator

from graphsvc.linking.name_forms import Form
from graphsvc.linking.name_frequency import NameFrequency, frequency_class, size_class

SCHEMA = """
CREATE TABLE IF NOT EXISTS names (
    family TEXT, given TEXT, uses INTEGER, PRIMARY KEY (family, given)
) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS names_by_given ON names (given);
"""


class NameCounts:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._pending: Counter[Form] = Counter()

    def count(self, names: Iterable[Form], uses: int) -> None:
        for form in names:
            if len(form) > 1:
                self._pending[form[:2]] += uses

    def flush(self) -> list[Form] | None:
        """Store the counts. Returns the names whose frequency class changed; None means all."""
        changes = sorted((form[0], form[1], n) for form, n in self._pending.items() if n)
        self._pending.clear()
        if not (size_before := self._size()):
            self._db.executemany("INSERT INTO names VALUES (?, ?, ?)", changes)
            return None
        growth: dict[str, Counter[str]] = {"family": Counter(), "given": Counter()}
        upsert = (
            "INSERT INTO names VALUES (?, ?, ?)"
            " ON CONFLICT DO UPDATE SET uses = uses + excluded.uses RETURNING uses"
        )
        for family, given, change in changes:
            (uses,) = self._db.execute(upsert, (family, given, change)).fetchone()
            if not uses:
                query = "DELETE FROM names WHERE family = ? AND given = ?"
                self._db.execute(query, (family, given))
            growth["family"][family] += (uses == change) - (uses == 0)
            growth["given"][given] += (uses == change) - (uses == 0)
        if size_class(size_before) != size_class(self._size()):
            return None
        return [form for part, counts in growth.items() for form in self._reclassed(part, counts)]

    def frequency(self, common_families: Container[str]) -> NameFrequency:
        query = "SELECT {}, count(*) FROM names GROUP BY 1 HAVING count(*) > 1"
        family, given = (dict(self._db.execute(query.format(p))) for p in ("family", "given"))
        return NameFrequency(self._size(), family, given, common_families)

    def _reclassed(self, part: str, growth: Counter[str]) -> Iterator[Form]:
        """The names whose `part`, family or given, has grown or shrunk into another class."""
        for word, change in growth.items():
            if change:
                query = f"SELECT family, given FROM names WHERE {part} = ?"
                names = self._db.execute(query, (word,)).fetchall()
                if frequency_class(len(names)) != frequency_class(len(names) - change):
                    yield from names
                    if part == "family":  # it may also be someone's whole name
                        yield (word,)

    def _size(self) -> int:
        return int(self._db.execute("SELECT count(*) FROM names").fetchone()[0])
