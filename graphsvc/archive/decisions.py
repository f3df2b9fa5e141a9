"""The log of the operator's decisions: merges, withdrawals, corrections and the like.

Only the writer may change the archive, and a harvest can be that writer for hours. So a decision
is first put in a small file beside the archive, and the writer moves it in when it next publishes.
The log is the two together.
"""

import getpass
import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from graphsvc.system import clock
from graphsvc.system.disk import replace_text

WAITING = "waiting-decisions.json"
MERGE, SPLIT, WITHDRAW, CORRECT, RENAME = "merge", "split", "withdraw", "correct", "rename"
AFFILIATE = "affiliate"  # its sides are an affiliation, and the organisations that it stands for

# A source's id and a slot in it. Unlike an author's IRI, this does not depend on any matching.
Place = tuple[str, str]
RecordKey = tuple[str, str]  # a repository and an identifier


class Correction(NamedTuple):
    field: str
    value: str  # as the operator gave it
    was: str  # what the repository said at the time
    slot: str = ""  # for a name, which one of the item's
    others: Sequence[Sequence[str]] = ()  # `was` and `slot` for each record after the first


class Withdrawal(NamedTuple):
    marks: Sequence[str] = ()  # digests by which a work, a file or a person is known again
    spared: Sequence[str] = ()  # the ids of items that have such a mark, but are other works
    purge: bool = False
    is_erased: bool = False
    hides_page: bool = False  # of a person, for as long as no item names them


class Decision(NamedTuple):
    action: str
    kind: str  # author, work, series, institution, item, file or affiliation
    description: str
    reason: str = ""
    sides: Sequence[Sequence[Place]] = ()  # of a merge; or the two of a split
    records: Sequence[RecordKey] = ()  # those that a withdrawal or a correction changes
    withdrawal: Withdrawal = Withdrawal()
    correction: Correction | None = None
    id: int = 0
    made: str = ""
    by: str = ""  # who made it

    def sides_with(self, places: Iterable[Place]) -> set[int]:
        """The numbers of the sides of a merge or a split that have any of these members."""
        wanted = set(places)
        return {n for n, side in enumerate(self.sides) if not wanted.isdisjoint(side)}

    @property
    def same(self) -> bool:
        return self.action == MERGE

    @property
    def removes_items(self) -> bool:
        return self.action == WITHDRAW and self.kind in ("item", "work")

    @property
    def withdraws_person(self) -> bool:
        return self.action == WITHDRAW and self.kind == "author"

    def corrections(self) -> Iterator[tuple[RecordKey, Correction]]:
        """Each record that this corrects, with the correction as it is for that record."""
        if first := self.correction:
            details = [(first.was, first.slot), *first.others]
            for key, (was, slot) in zip(self.records, details, strict=True):
                yield key, Correction(first.field, first.value, was, slot)


class _Waiting(NamedTuple):
    made: list[list[Any]]  # rows of the table
    undone: list[tuple[str, int]]  # each a time and a decision's id


_COLUMNS = "id, action, kind, same, sides, details, description, reason, made"


class Decisions:
    """Reads the log. To change it, hold the lock of `database.deciding`."""

    def __init__(self, db: sqlite3.Connection, folder: Path) -> None:
        self._db, self._path = db, folder / WAITING

    def in_force(self) -> list[Decision]:
        """The decisions that have not been undone, the oldest first."""
        waiting = self._waiting()
        rows = self._db.execute(f"SELECT {_COLUMNS} FROM decisions WHERE undone IS NULL")
        undone = {id for _, id in waiting.undone}
        return [decision for decision in _of([*waiting.made, *rows]) if decision.id not in undone]

    def get(self, ids: Iterable[int]) -> list[Decision]:
        """These decisions, whether they are in force or not."""
        wanted = set(ids)
        waiting = [row for row in self._waiting().made if row[0] in wanted]
        query = f"SELECT {_COLUMNS} FROM decisions WHERE id IN (SELECT value FROM json_each(?))"
        return _of([*waiting, *self._db.execute(query, (json.dumps([*wanted]),))])

    def withdrawn_records(self) -> set[RecordKey]:
        return {key for d in self.in_force() if d.removes_items for key in d.records}

    @cached_property
    def purged_records(self) -> set[RecordKey]:
        """The records of which no version may be stored."""
        purges = (d for d in self.in_force() if d.removes_items and d.withdrawal.purge)
        return {key for decision in purges for key in decision.records}

    def add(self, decisions: Sequence[Decision], by: str = "") -> list[int]:
        """Number new decisions and log them, all or none. By default, the user has made them."""
        waiting, now, by = self._waiting(), clock.stamp(), " ".join(by.split()) or _login_name()
        (stored,) = self._db.execute("SELECT coalesce(max(id), 0) FROM decisions").fetchone()
        first = max([stored, *(row[0] for row in waiting.made)]) + 1
        rows = [_row(d._replace(id=id, made=now, by=by)) for id, d in enumerate(decisions, first)]
        replace_text(self._path, json.dumps([waiting.made + rows, waiting.undone]))
        return [row[0] for row in rows]

    def undo(self, ids: Iterable[int]) -> None:
        made, undone = self._waiting()
        replace_text(self._path, json.dumps([made, undone + [(clock.stamp(), id) for id in ids]]))

    def take_in_waiting(self) -> None:
        """Move the waiting decisions into the archive, and commit. For the writer."""
        if self._path.exists():
            made, undone = self._waiting()
            insert = f"INSERT OR IGNORE INTO decisions ({_COLUMNS}) VALUES ({', '.join('?' * 9)})"
            self._db.executemany(insert, made)
            self._db.executemany("UPDATE decisions SET undone = ? WHERE id = ?", undone)
            self._db.commit()
            self._path.unlink()
            vars(self).pop("purged_records", None)

    def amend(self, decision: Decision) -> None:
        """Store a changed copy of a decision that has been taken in. For the writer."""
        query = f"UPDATE decisions SET ({_COLUMNS}) = ({', '.join('?' * 9)}) WHERE id = ?1"
        self._db.execute(query, _row(decision))
        vars(self).pop("purged_records", None)

    def erase(self, id: int) -> None:
        """Undo a decision, and keep only its number. For the writer."""
        self._db.execute(
            "UPDATE decisions SET undone = coalesce(undone, ?), description = '', reason = '',"
            " details = '[[], [], null]' WHERE id = ?",
            (clock.stamp(), id),
        )

    def purge_again(self) -> None:
        """Mark each purge as unfinished, as what it erased is about to come back from a backup."""
        for decision in (d for d in self.in_force() if d.withdrawal.purge):
            self.amend(decision._replace(withdrawal=decision.withdrawal._replace(is_erased=False)))

    def all(self) -> list[Decision]:
        """Every decision that has been taken in, the undone ones too."""
        return _of(self._db.execute(f"SELECT {_COLUMNS} FROM decisions"))

    def _waiting(self) -> _Waiting:
        try:
            return _Waiting(*json.loads(self._path.read_bytes()))
        except FileNotFoundError:
            return _Waiting([], [])
        except (ValueError, TypeError) as error:
            raise sqlite3.DatabaseError(f"{WAITING} is damaged: {error}") from None


def _login_name() -> str:
    with suppress(KeyError, OSError):  # a container may run under a number that has no name
        return getpass.getuser()
    return ""


def _row(d: Decision) -> list[Any]:
    details = json.dumps([d.records, d.withdrawal, d.correction, d.by])
    about = d.description, d.reason, d.made
    return [d.id, d.action, d.kind, d.same, json.dumps(d.sides), details, *about]


def _of(rows: Iterable[Sequence[Any]]) -> list[Decision]:
    """The decisions in rows of the table, by number. Of two rows with one number, the last."""
    found = {}
    for id, action, kind, _, sides, details, description, reason, made in rows:
        records, withdrawal, correction, *by = json.loads(details)
        found[id] = Decision(
            action,
            kind,
            description,
            reason,
            [list(map(tuple, side)) for side in json.loads(sides)],
            list(map(tuple, records)),
            Withdrawal(*withdrawal),
            correction and Correction(*correction),
            id,
            made,
            "".join(by),
        )
    return [found[id] for id in sorted(found)]
