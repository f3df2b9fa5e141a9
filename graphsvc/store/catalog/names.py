"""How often each pair of a family name and a first name is used, for `NameFrequency`."""

import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from graphsvc.derive.linking.name_forms import Form
from graphsvc.derive.linking.name_frequency import NameFrequency, frequency_class, rarity
from graphsvc.derive.mapping.matching_rules import CommonNames

SCHEMA = """
CREATE TABLE IF NOT EXISTS names (
    family TEXT, given TEXT, uses INTEGER, PRIMARY KEY (family, given)
) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS names_by_given ON names (given);
"""


class Reclassed(NamedTuple):
    """A name that has become commoner or rarer."""

    name: Form
    as_a_coauthor: bool  # whether that changes what it says of those who wrote with it


class NameCounts:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._pending: Counter[Form] = Counter()

    def count(self, names: Iterable[Form], uses: int) -> None:
        for form in names:
            if len(form) > 1:
                self._pending[form[:2]] += uses

    def flush(self) -> list[Reclassed] | None:
        """Store the counts. Returns the names whose frequency class changed; None means all."""
        changes = sorted((form[0], form[1], n) for form, n in self._pending.items() if n)
        self._pending.clear()
        if not self._db.execute("SELECT 1 FROM names").fetchone():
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
        return [name for part, counts in growth.items() for name in self._reclassed(part, counts)]

    def frequency(self, listed: CommonNames) -> NameFrequency:
        query = "SELECT {}, count(*) FROM names GROUP BY 1 HAVING count(*) > 1"
        family, given = (dict(self._db.execute(query.format(p))) for p in ("family", "given"))
        return NameFrequency(family, given, listed)

    def _reclassed(self, part: str, growth: Counter[str]) -> Iterator[Reclassed]:
        """The names whose `part`, family or given, has grown or shrunk into another class."""
        for word, change in growth.items():
            if not change:
                continue
            query = f"SELECT family, given FROM names WHERE {part} = ?"
            names = self._db.execute(query, (word,)).fetchall()
            before, now = frequency_class(len(names) - change), frequency_class(len(names))
            if before != now:
                is_family = part == "family"
                if is_family:  # it may also be someone's whole name
                    names.append((word,))
                as_a_coauthor = is_family and rarity(before) != rarity(now)
                yield from (Reclassed(name, as_a_coauthor) for name in names)
