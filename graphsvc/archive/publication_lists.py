"""Which entries each publication list has. An entry is in the graph while any list has it."""

import sqlite3
from collections.abc import Collection, Iterable, Mapping

from graphsvc.archive.decisions import RecordKey
from graphsvc.archive.records import Records

ENTRY = "entry:"  # how the identifier of an entry starts


class PublicationLists:
    def __init__(self, db: sqlite3.Connection, records: Records) -> None:
        self._db, self._records = db, records

    def fingerprints(self, repository: str) -> Iterable[tuple[str, list[str]]]:
        """The identifier and the fingerprints of each entry that this repository has ever had."""
        query = "SELECT identifier, fingerprints FROM list_entries WHERE repository = ?"
        return ((id, own.split()) for id, own in self._db.execute(query, (repository,)))

    def entries_of(self, source: str) -> set[RecordKey]:
        query = "SELECT repository, identifier FROM list_entries WHERE source = ? AND is_listed"
        return set(self._db.execute(query, (source,)))

    def of_other_lists(self, repository: str, source: str) -> dict[str, str]:
        """The identifier and the first fingerprint of each entry that any other list has."""
        query = (
            "SELECT identifier, fingerprints FROM list_entries"
            " WHERE repository = ? AND source != ? AND is_listed"
        )
        return {id: own.split()[0] for id, own in self._db.execute(query, (repository, source))}

    def sources(self) -> set[str]:
        query = "SELECT DISTINCT source FROM list_entries WHERE is_listed"
        return {source for (source,) in self._db.execute(query)}

    def enter(self, source: str, entries: Mapping[RecordKey, Collection[str]]) -> int:
        """Note that a list has these entries. Returns how many of them had left the graph."""
        rows = ((source, *key, " ".join(own)) for key, own in entries.items())
        self._db.executemany("REPLACE INTO list_entries VALUES (?, ?, ?, ?, 1)", rows)
        return self._follow_lists(entries)

    def strike(self, source: str, entries: Collection[RecordKey]) -> int:
        """Note that a list no longer has these entries. Returns how many leave the graph."""
        query = (
            "UPDATE list_entries SET is_listed = 0"
            " WHERE source = ? AND repository = ? AND identifier = ?"
        )
        self._db.executemany(query, ((source, *key) for key in entries))
        return self._follow_lists(entries)

    def move(self, old: str, new: str) -> None:
        self._db.execute(
            "UPDATE OR REPLACE list_entries SET source = ? WHERE source = ?", (new, old)
        )

    def _follow_lists(self, entries: Iterable[RecordKey]) -> int:
        """Withdraw those that no list has, and bring back the others. Their versions all stay."""
        listed = "SELECT max(is_listed) FROM list_entries WHERE repository = ?1 AND identifier = ?2"
        query = (
            "UPDATE items SET withdrawn = NOT withdrawn"
            f" WHERE repository = ?1 AND identifier = ?2 AND withdrawn = ({listed})"
            " RETURNING id, version"
        )
        turned = [row for key in entries for row in self._db.execute(query, key).fetchall()]
        return sum(bool(self._records.choose_version(item) or before) for item, before in turned)
