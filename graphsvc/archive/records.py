"""Items and the versions of their records."""

import hashlib
import json
import sqlite3
from collections.abc import Callable, Iterator
from typing import NamedTuple

from isal import isal_zlib

from graphsvc.archive.record_names import RecordNames
from graphsvc.archive.versions import Verdict, Version, current_version

_VERDICT = "stamp, modified, warnings, refusal, format, entity"
_ENTITIES = (
    "versions INDEXED BY versions_of_entities"
    " CROSS JOIN items ON items.id = item AND version = versions.id WHERE entity != ''"
)
_CONTENTS = (
    "items JOIN versions ON item = items.id JOIN contents ON contents.version = versions.id"
    " WHERE xml IS NOT NULL"
)
_REFUSED = "(refusal != '' OR (strict AND (warnings != '[]' OR repairs != '[]')))"


class Arrival(NamedTuple):
    repository: str
    identifier: str
    origin: str
    responded: str
    deleted: bool
    strict: bool
    repairs: list[str]
    xml: bytes | None  # None if what was received does not parse
    received: bytes
    digest: bytes
    sweep: int | None = None  # the id of the harvest sweep, if the record was harvested


class Stored(NamedTuple):
    """An item's current version. `packed` is None if the item is deleted or has no version."""

    repository: str
    identifier: str
    version: int | None
    packed: bytes | None
    received: str | None  # when this version first arrived


class Finding(NamedTuple):
    repository: str
    identifier: str
    origin: str
    refusal: str
    warnings: list[str]


class Change(NamedTuple):
    """An item's current version id before and after: negative for a deletion, zero for none."""

    item: int
    version: int  # the one that arrived
    before: int
    after: int


def digest_of(content: bytes) -> bytes:
    return hashlib.blake2b(content, digest_size=16).digest()


def pack(content: bytes) -> bytes:
    """Compress to zlib's format with ISA-L: a fifth of the time, for 7% more bytes."""
    return isal_zlib.compress(content)


def unpack(packed: bytes) -> bytes:
    return isal_zlib.decompress(packed)


class Records:
    def __init__(self, db: sqlite3.Connection, run: int) -> None:
        self._db, self._run = db, run
        self.names = RecordNames(db)
        self._before_run: dict[int, tuple[int, ...]] = {}

    def verdict_on(self, arrival: Arrival) -> Verdict | None:
        """The stored verdict on a record, if identical content has arrived before."""
        row = self._db.execute(
            f"SELECT {_VERDICT} FROM items JOIN versions ON item = items.id"
            " WHERE repository = ? AND identifier = ? AND digest = ?",
            (arrival.repository, arrival.identifier, arrival.digest),
        ).fetchone()
        return Verdict(row[0], row[1], json.loads(row[2]), *row[3:]) if row else None

    def add(self, arrival: Arrival, verdict: Verdict) -> Change:
        key = arrival.repository, arrival.identifier
        new = self._db.execute(
            "INSERT OR IGNORE INTO items (repository, identifier, seen) VALUES (?, ?, ?)",
            (*key, arrival.sweep),
        )
        if new.rowcount and new.lastrowid:
            return self._add_first(new.lastrowid, arrival, verdict)
        item, withdrawn, before, was_deleted, known = self._db.execute(
            "SELECT id, withdrawn, version, (SELECT deleted FROM versions WHERE id = version),"
            " (SELECT id FROM versions WHERE item = items.id AND digest = ?)"
            " FROM items WHERE repository = ? AND identifier = ?",
            (arrival.digest, *key),
        ).fetchone()
        if arrival.sweep:  # a harvest counts as the latest response, whatever its responseDate
            query = "SELECT max(?, coalesce(max(responded), '')) FROM versions WHERE item = ?"
            (latest,) = self._db.execute(query, (arrival.responded, item)).fetchone()
            arrival = arrival._replace(responded=latest)
        version = self._put(item, arrival, verdict, known)
        if arrival.sweep or (withdrawn and not known):
            self._db.execute(
                "UPDATE items SET seen = ?, missing = 0, withdrawn = 0 WHERE id = ?",
                (arrival.sweep, item),
            )
        after = self.choose_version(item)
        if arrival.sweep and after and after.deleted and not (arrival.deleted or verdict.refusal):
            after = self._restore(item)
        now = _state(after.id, after.deleted) if after else 0
        return Change(item, version, _state(before, was_deleted) if before else 0, now)

    def _add_first(self, item: int, arrival: Arrival, verdict: Verdict) -> Change:
        """Store a new item's first version, which becomes current unless it is refused."""
        version = self._put(item, arrival, verdict, None)
        stands = self._db.execute(
            "UPDATE items SET version = ?1, changed = ?2"
            f" WHERE id = ?3 AND (SELECT NOT {_REFUSED} FROM versions WHERE id = ?1)",
            (version, self._run, item),
        ).rowcount
        return Change(item, version, 0, _state(version, arrival.deleted) if stands else 0)

    def _put(self, item: int, arrival: Arrival, verdict: Verdict, known: int | None) -> int:
        added = self._db.execute(
            "INSERT INTO versions VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
            " ON CONFLICT DO UPDATE SET origin = excluded.origin, last_run = excluded.last_run,"
            " responded = max(responded, excluded.responded), strict = strict AND excluded.strict,"
            " repairs = iif(excluded.repairs = '[]', '[]', repairs)",
            (item, arrival.digest, arrival.deleted, arrival.origin, arrival.responded, self._run,
             self._run, arrival.strict, _listed(arrival.repairs), *_columns(verdict)),
        ).lastrowid  # fmt: skip
        if not known:
            xml = pack(arrival.xml) if arrival.xml else None
            received = pack(arrival.received) if arrival.repairs or not xml else None
            self._db.execute("INSERT INTO contents VALUES (?, ?, ?)", (added, xml, received))
        self.names.note(item, verdict)
        return known or added or 0

    def _restore(self, item: int) -> Version | None:
        """Drop an item's deletions, whatever their dates, as the repository serves it again."""
        query = "DELETE FROM versions WHERE item = ? AND deleted RETURNING id"
        deletions = self._db.execute(query, (item,)).fetchall()
        self._db.executemany("DELETE FROM contents WHERE version = ?", deletions)
        return self.choose_version(item)

    def to_judge_again(self) -> Iterator[tuple[int, bytes]]:
        """The id and the XML of every version that could be parsed."""
        rows = self._db.execute("SELECT version, xml FROM contents WHERE xml IS NOT NULL")
        return ((version, unpack(packed)) for version, packed in rows)

    def all_versions(self, record: tuple[str, str]) -> list[bytes]:
        """The XML of every version of a record that could be parsed."""
        query = f"SELECT xml FROM {_CONTENTS} AND repository = ? AND identifier = ?"
        return [unpack(xml) for (xml,) in self._db.execute(query, record)]

    def with_a_version(self, is_wanted: Callable[[bytes], bool]) -> set[tuple[str, str]]:
        """The records of which any version's XML passes a test. This reads the whole archive."""
        rows = self._db.execute(f"SELECT repository, identifier, xml FROM {_CONTENTS}")
        return {(repository, id) for repository, id, xml in rows if is_wanted(unpack(xml))}

    def count_versions(self) -> int:
        return int(self._db.execute("SELECT count(*) FROM versions").fetchone()[0])

    def revise(self, version: int, verdict: Verdict) -> None:
        (item,) = self._db.execute(
            f"UPDATE versions SET ({_VERDICT}) = (?, ?, ?, ?, ?, ?) WHERE id = ? RETURNING item",
            (*_columns(verdict), version),
        ).fetchone()
        self.names.note(item, verdict)
        self.choose_version(item)

    def _contenders(self, item: int) -> list[Version]:
        """The newest usable deletion and record, plus other formats with that record's stamp."""
        usable = (
            f"SELECT {', '.join(Version._fields)} FROM versions WHERE item = ? AND NOT {_REFUSED}"
        )
        query = (
            f"{usable} AND deleted = ?"
            " ORDER BY stamp DESC, modified DESC, responded DESC, last_run DESC, digest DESC"
            " LIMIT 1"
        )
        found = [Version(*row) for kind in (0, 1) for row in self._db.execute(query, (item, kind))]
        if found and not found[0].deleted:
            query = f"{usable} AND deleted = 0 AND stamp = ? AND format != ?"
            found += map(
                Version._make, self._db.execute(query, (item, found[0].stamp, found[0].format))
            )
        return found

    def choose_version(self, item: int) -> Version | None:
        """Choose an item's current version again, store the choice and return it."""
        row = self._db.execute(
            "SELECT version, changed, withdrawn FROM items WHERE id = ?", (item,)
        )
        now = row.fetchone()
        version = None if now[2] else current_version(self._contenders(item))
        chosen = version.id if version else None
        if now[0] != chosen:
            # Two versions that tie may change places twice in one run; that is no change.
            first = self._before_run.setdefault(item, now) if now[0] else now
            changed = first[1] if first[0] == chosen else self._run
            query = "UPDATE items SET version = ?, changed = ? WHERE id = ?"
            self._db.execute(query, (chosen, changed, item))
        return version

    def note_base_url(self, repository: str, base_url: str) -> None:
        """Store a base URL. The greater variant is kept: https wins, in any order of arrival."""
        self._db.execute(
            "INSERT INTO repositories VALUES (?, ?)"
            " ON CONFLICT DO UPDATE SET base_url = max(base_url, excluded.base_url)",
            (repository, base_url),
        )

    def base_urls(self) -> dict[str, str]:
        return dict(self._db.execute("SELECT key, base_url FROM repositories"))

    def former_keys(self) -> dict[str, str]:
        """Map each repository whose key once held a secret to that key, which its IRIs use."""
        return dict(self._db.execute("SELECT key, former FROM former_keys"))

    def entities(self) -> list[tuple[str, str]]:
        """The repository and JSON of each current record that describes something not an item."""
        query = f"SELECT repository, entity FROM {_ENTITIES} ORDER BY repository, identifier"
        return self._db.execute(query).fetchall()

    def count_entities(self) -> dict[str, int]:
        """The number of current records that describe something not an item, by repository."""
        return dict(self._db.execute(f"SELECT repository, count(*) FROM {_ENTITIES} GROUP BY 1"))

    def refusals_since(self, repository: str, run: int) -> tuple[int, int]:
        """Count the records that have arrived since a run began: (refused, total)."""
        counts: tuple[int, int] = self._db.execute(
            "SELECT count(*) FILTER (WHERE refusal != ''), count(*)"
            " FROM items JOIN versions ON item = items.id"
            " WHERE repository = ? AND last_run >= ? AND NOT deleted",
            (repository, run),
        ).fetchone()
        return counts

    def changed_since(self, run: int) -> list[tuple[str, str]]:
        query = "SELECT repository, identifier FROM items WHERE changed > ?"
        return self._db.execute(query, (run,)).fetchall()

    def identifiers(self, repository: str) -> list[tuple[str, str]]:
        query = "SELECT repository, identifier FROM items WHERE repository = ?"
        return self._db.execute(query, (repository,)).fetchall()

    def all_keys(self) -> Iterator[tuple[str, str]]:
        """The repository and identifier of every record that has ever arrived."""
        return self._db.execute("SELECT repository, identifier FROM items")

    def get(self, repository: str, identifier: str, version: int | None = None) -> Stored:
        """An item's current version, or the one with this id."""
        return next(
            self._stored(version, "repository = ? AND identifier = ?", repository, identifier)
        )

    def live(self) -> Iterator[Stored]:
        return self._stored(None, "NOT deleted")

    def _stored(self, version: int | None, condition: str, *values: str) -> Iterator[Stored]:
        rows = self._db.execute(
            "SELECT repository, identifier, versions.id, iif(deleted, NULL, xml), started"
            " FROM items LEFT JOIN versions ON versions.id = coalesce(?, items.version)"
            " LEFT JOIN contents ON contents.version = versions.id"
            f" LEFT JOIN runs ON runs.id = first_run WHERE {condition}",
            (version, *values),
        )
        return map(Stored._make, rows)

    def counts(self) -> dict[str, tuple[int, int]]:
        """The numbers of live and of deleted items, by repository."""
        rows = self._db.execute(
            "SELECT repository, count(*) FILTER (WHERE NOT deleted),"
            " count(*) FILTER (WHERE deleted OR withdrawn)"
            " FROM items LEFT JOIN versions ON versions.id = items.version GROUP BY 1"
        )
        return {repository: (live, deleted) for repository, live, deleted in rows}

    def findings(self) -> Iterator[Finding]:
        """The warnings on current versions, and the refusals not superseded by a newer version."""
        rows = self._db.execute(
            f"""
            SELECT repository, identifier, origin, refusal, repairs, warnings, versions.id = version
            FROM items JOIN versions ON item = items.id
            WHERE NOT withdrawn AND iif(
                versions.id = version, warnings != '[]' OR repairs != '[]', {_REFUSED}
                AND NOT EXISTS (
                    SELECT 1 FROM versions AS newer
                    WHERE newer.item = items.id AND (newer.stamp, newer.last_run, newer.id)
                        > (versions.stamp, versions.last_run, versions.id)))
            """
        )
        for repository, identifier, origin, refusal, repairs, warnings, stands in rows:
            remarks = json.loads(repairs) + json.loads(warnings)
            if stands:
                yield Finding(repository, identifier, origin, "", remarks)
            else:
                yield Finding(
                    repository, identifier, origin, refusal or strict_refusal(remarks), []
                )


def strict_refusal(warnings: list[str]) -> str:
    return "under --strict: " + "; ".join(warnings)


def _state(version: int, deleted: bool) -> int:
    return -version if deleted else version


def _columns(verdict: Verdict) -> tuple[str, ...]:
    return verdict.stamp, verdict.modified, _listed(verdict.warnings), *verdict[3:6]


def _listed(remarks: list[str]) -> str:
    return json.dumps(remarks) if remarks else "[]"
