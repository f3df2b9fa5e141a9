"""Usage records and their events, and monthly totals counted by COUNTER's rules.

Requesters are in the records' XML, and as digests in the events. No method here returns them.
"""

import hashlib
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

import counter_robots

from graphsvc.read.usage import Event

DOUBLE_CLICK = 30  # seconds
# Double clicks are matched by user and address, whatever other identifiers the events have.
_RECOUNT = f"""
INSERT INTO usage_totals
SELECT target, kind, strftime('%Y-%m', time, 'unixepoch'), count(*) FROM (
    SELECT target, kind, time, lead(time) OVER (
        PARTITION BY address, user, kind ORDER BY time, referents) AS next
    FROM usage_targets JOIN usage_events ON target = usage_targets.id
    WHERE address IN usage_stale AND agent NOT IN (SELECT id FROM usage_agents WHERE robot)
) WHERE next IS NULL OR next - time > {DOUBLE_CLICK} GROUP BY 1, 2, 3
"""


class UsageRecord(NamedTuple):
    repository: str
    identifier: str
    stamp: str
    xml: bytes


class Total(NamedTuple):
    referents: str
    kind: str
    month: str
    events: int


class Usage:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._target = lru_cache(200_000)(self._target_id)
        self._agent = lru_cache(20_000)(self._agent_id)

    def knows(self, repository: str, identifier: str) -> bool:
        query = "SELECT 1 FROM usage_records WHERE repository = ? AND identifier = ?"
        return self._db.execute(query, (repository, identifier)).fetchone() is not None

    def put(self, record: UsageRecord, events: Iterable[Event], problems: list[str]) -> bool:
        """Store a record, replacing an older version. False if it or a newer one is stored."""
        digest = hashlib.blake2b(record.xml, digest_size=16).digest()
        row = self._db.execute(
            "INSERT INTO usage_records VALUES (NULL, ?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET"
            " stamp = excluded.stamp, digest = excluded.digest, problems = excluded.problems,"
            " xml = excluded.xml WHERE excluded.stamp >= stamp AND excluded.digest != digest"
            " RETURNING id",
            (*record[:3], digest, "\n".join(problems), zlib.compress(record.xml, 1)),
        ).fetchone()
        if row is None:
            return False
        query = "DELETE FROM usage_events WHERE record = ? RETURNING target"
        targets = {target for (target,) in self._db.execute(query, row)}
        rows = [
            (row[0], self._target(e.target), e.kind, e.user, e.time, self._agent(e.agent))
            for e in events
        ]
        self._db.executemany("INSERT INTO usage_events VALUES (?, ?, ?, ?, ?, ?)", rows)
        self._db.executemany(
            "INSERT OR IGNORE INTO usage_stale SELECT address FROM usage_targets WHERE id = ?",
            ((target,) for target in targets | {event[1] for event in rows}),
        )
        return True

    def forget(self, repository: str) -> None:
        """Stop counting a repository's events until they are harvested again. Records are kept."""
        records = "SELECT id FROM usage_records WHERE repository = ?"
        self._db.execute("INSERT OR IGNORE INTO usage_stale SELECT address FROM usage_targets")
        self._db.execute(f"DELETE FROM usage_events WHERE record IN ({records})", (repository,))
        self._db.execute(
            "UPDATE usage_records SET digest = x'', problems = '' WHERE repository = ?",
            (repository,),
        )

    def recount(self, robots_have_changed: bool) -> bool:
        """Bring the totals up to date. Returns whether there was anything to do."""
        if robots_have_changed:
            self._db.create_function("is_robot", 1, _is_robot)
            self._db.execute("UPDATE usage_agents SET robot = is_robot(name)")
            self._db.execute("INSERT OR IGNORE INTO usage_stale SELECT address FROM usage_targets")
        self._db.execute(
            "DELETE FROM usage_totals"
            " WHERE target IN (SELECT id FROM usage_targets WHERE address IN usage_stale)"
        )
        self._db.execute(_RECOUNT)
        return self._db.execute("DELETE FROM usage_stale").rowcount > 0

    def totals(self) -> Iterator[Total]:
        """The monthly totals, ordered by target."""
        query = "SELECT referents, kind, month, events FROM usage_totals JOIN usage_targets"
        return map(Total._make, self._db.execute(f"{query} ON id = target ORDER BY target"))

    def problems(self) -> Iterator[tuple[str, str, str]]:
        """Yield (repository, record identifier, problem) for each problem in a usage record."""
        query = "SELECT repository, identifier, problems FROM usage_records WHERE problems != ''"
        for repository, identifier, problems in self._db.execute(query):
            yield from ((repository, identifier, problem) for problem in problems.split("\n"))

    def _target_id(self, referents: str) -> int:
        insert = "INSERT INTO usage_targets VALUES (NULL, ?, ?)"
        row = referents, referents.partition("\n")[0].replace("https://", "http://", 1)
        return self._id(f"{insert} ON CONFLICT DO UPDATE SET id = id RETURNING id", *row)

    def _agent_id(self, name: str) -> int:
        insert = "INSERT INTO usage_agents VALUES (NULL, ?, ?)"
        return self._id(
            f"{insert} ON CONFLICT DO UPDATE SET id = id RETURNING id", name, _is_robot(name)
        )

    def _id(self, query: str, *values: object) -> int:
        return int(self._db.execute(query, values).fetchone()[0])


def robots_version() -> str:
    return str(counter_robots.__version__)


def _is_robot(agent: str) -> bool:
    return bool(agent and counter_robots.is_robot_or_machine(agent))
