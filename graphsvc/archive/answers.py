"""What Crossref and OpenAlex have answered, and when they were last asked."""

import json
import sqlite3
from collections.abc import Callable, Collection, Iterable
from functools import cached_property
from typing import NamedTuple

from graphsvc.archive.records import digest_of, pack
from graphsvc.model.iris import short_id
from graphsvc.model.registries import DOI, RegistryAnswer
from graphsvc.system import clock

_UNDER_KEYS = "SELECT answer FROM json_each(?) CROSS JOIN answer_keys ON answer_keys.key = value"


class StoredAnswer(NamedTuple):
    registry: str
    updated: str  # by the registry's own word, or else when it came
    key: str  # that it was found by
    packed: bytes


class Answers:
    def __init__(self, db: sqlite3.Connection, run: int) -> None:
        self._db, self._run = db, run

    def add(self, answer: RegistryAnswer, received: bytes, asked: Collection[str] = ()) -> bool:
        """Store an answer, unless a newer one is there. Returns whether that changed anything.

        `asked` are keys to which the registry has just given it.
        """
        if self._is_purged([answer.id, DOI + answer.doi]):
            return False
        query = "SELECT number, updated, digest FROM answers WHERE registry = ? AND id = ?"
        row = self._db.execute(query, (answer.registry, answer.id)).fetchone()
        number, updated, known = row or (None, "", b"")
        digest, dated = digest_of(received), answer.updated or clock.stamp()
        if is_new := digest != known and dated >= updated:
            self._note_changes([number])
            self._db.execute("DELETE FROM answer_keys WHERE answer = ? AND is_stated", (number,))
            row = number, answer.registry, answer.id, dated, digest, pack(received)
            number = self._db.execute(
                "REPLACE INTO answers VALUES (?, ?, ?, ?, ?, ?)", row
            ).lastrowid
        keys = [
            (key, number, key in answer.keys) for key in (*(answer.keys if is_new else ()), *asked)
        ]
        added = self._db.executemany("INSERT OR IGNORE INTO answer_keys VALUES (?, ?, ?)", keys)
        if has_changed := is_new or added.rowcount > 0:
            self._note_changes([number])
        return has_changed

    def about(self, keys: Iterable[str]) -> list[StoredAnswer]:
        """The answers under these keys, the newest first. A merged work may have several."""
        rows = self._db.execute(
            "SELECT registry, updated, value, content FROM json_each(?)"
            " CROSS JOIN answer_keys ON answer_keys.key = value"
            " CROSS JOIN answers ON number = answer ORDER BY updated DESC, answers.id, value",
            (json.dumps([*keys]),),
        )
        return list(map(StoredAnswer._make, rows))

    def keys_beside(self, keys: Collection[str]) -> set[str]:
        """These keys, and all the others of their answers."""
        query = f"SELECT key FROM answer_keys WHERE answer IN ({_UNDER_KEYS})"
        return {*keys, *(key for (key,) in self._db.execute(query, (json.dumps([*keys]),)))}

    def changed_since(self, run: int) -> list[str]:
        rows = self._db.execute("SELECT key FROM changed_keys WHERE changed > ?", (run,))
        return [key for (key,) in rows]

    def has_any(self) -> bool:
        return bool(self._db.execute("SELECT 1 FROM answers LIMIT 1").fetchone())

    def counts(self) -> dict[str, dict[str, int]]:
        """For each registry, its `answers`, and the keys that were `asked` and are `unknown`."""
        found: dict[str, dict[str, int]] = {}
        for registry, count in self._db.execute(
            "SELECT registry, count(*) FROM answers GROUP BY 1"
        ):
            found[registry] = {"answers": count, "asked": 0, "unknown": 0}
        query = "SELECT registry, count(*), sum(NOT is_known) FROM questions GROUP BY 1"
        for registry, asked, unknown in self._db.execute(query):
            found.setdefault(registry, {"answers": 0}).update(asked=asked, unknown=unknown)
        return found

    def last_asked(self, registry: str) -> dict[str, str]:
        query = "SELECT key, asked FROM questions WHERE registry = ?"
        return dict(self._db.execute(query, (registry,)))

    def note_asked(self, registry: str, keys: Iterable[str], known: Collection[str]) -> None:
        now = clock.stamp()
        rows = ((registry, key, now, key in known) for key in keys if not self._is_purged([key]))
        self._db.executemany("REPLACE INTO questions VALUES (?, ?, ?, ?)", rows)

    def remove(self, registry: str) -> int:
        """Forget all that a registry has said. Returns the number of its answers."""
        rows = self._db.execute("SELECT number FROM answers WHERE registry = ?", (registry,))
        self._note_changes(numbers := [number for (number,) in rows])
        self._delete(numbers)
        self._db.execute("DELETE FROM questions WHERE registry = ?", (registry,))
        return len(numbers)

    def erase(self, keys: Collection[str], in_use: Callable[[Collection[str]], object]) -> None:
        """Erase these keys with their answers, for good, except what another item is found by."""
        erased = {key for key in keys if not in_use([key])}
        for (number,) in self._db.execute(_UNDER_KEYS, (json.dumps([*keys]),)).fetchall():
            rows = self._db.execute("SELECT key FROM answer_keys WHERE answer = ?", (number,))
            if not in_use(own := [key for (key,) in rows]):
                self._delete([number])
                erased.update(own)
        for table in ("changed_keys", "questions"):
            query = f"DELETE FROM {table} WHERE key IN (SELECT value FROM json_each(?))"
            self._db.execute(query, (json.dumps([*erased]),))
        self._db.executemany("REPLACE INTO purged_keys VALUES (?)", zip(map(short_id, erased)))

    def purged(self) -> set[str]:
        """The `short_id` of each key that was erased."""
        return {digest for (digest,) in self._db.execute("SELECT digest FROM purged_keys")}

    def _is_purged(self, keys: list[str]) -> bool:
        return bool(self._purged) and not self._purged.isdisjoint(map(short_id, keys))

    @cached_property
    def _purged(self) -> set[str]:
        return self.purged()

    def _note_changes(self, numbers: Iterable[int | None]) -> None:
        query = "REPLACE INTO changed_keys SELECT key, ? FROM answer_keys WHERE answer = ?"
        self._db.executemany(query, ((self._run, number) for number in numbers if number))

    def _delete(self, numbers: list[int]) -> None:
        self._db.executemany("DELETE FROM answers WHERE number = ?", zip(numbers))
        self._db.executemany("DELETE FROM answer_keys WHERE answer = ?", zip(numbers))
