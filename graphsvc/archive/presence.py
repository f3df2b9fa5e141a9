"""Which items a repository still lists, and the removal of those that it does not."""

import sqlite3
from collections.abc import Iterable

from graphsvc.archive.publication_lists import ENTRY
from graphsvc.archive.records import Records

_LIVE = "(SELECT NOT deleted FROM versions WHERE id = items.version)"
_HARVESTED = f"identifier NOT GLOB '{ENTRY}*'"  # a repository does not list its publication lists


class Presence:
    def __init__(self, db: sqlite3.Connection, records: Records) -> None:
        self._db, self._records = db, records

    def mark_seen(self, repository: str, identifiers: Iterable[str], sweep: int) -> None:
        self._db.executemany(
            "UPDATE items SET seen = ?, missing = 0 WHERE repository = ? AND identifier = ?",
            ((sweep, repository, identifier) for identifier in identifiers),
        )

    def stamps(self, repository: str) -> dict[str, str]:
        """The datestamp of each live item."""
        query = (
            "SELECT identifier, stamp FROM items JOIN versions ON versions.id = items.version"
            f" WHERE repository = ? AND NOT deleted AND {_HARVESTED}"
        )
        return dict(self._db.execute(query, (repository,)))

    def unseen(self, repository: str, sweep: int) -> list[str]:
        query = (
            "SELECT identifier FROM items"
            f" WHERE repository = ? AND seen IS NOT ? AND {_LIVE} AND {_HARVESTED}"
        )
        return [identifier for (identifier,) in self._db.execute(query, (repository, sweep))]

    def mark_missing(self, repository: str, sweep: int | None) -> None:
        """Mark the items that a complete full sweep did not list; all if `sweep` is None."""
        self._db.execute(
            "UPDATE items SET missing = (:sweep IS NULL OR seen IS NOT :sweep)"
            f" WHERE repository = :repository AND NOT withdrawn AND {_HARVESTED}",
            {"sweep": sweep, "repository": repository},
        )

    def unmark(self, repository: str) -> None:
        self._db.execute("UPDATE items SET missing = 0 WHERE repository = ?", (repository,))

    def missing(self) -> dict[str, int]:
        """The number of live items marked as missing, by repository."""
        query = f"SELECT repository, count(*) FROM items WHERE missing AND {_LIVE} GROUP BY 1"
        return dict(self._db.execute(query))

    def withdraw_missing(self, repository: str) -> int:
        """Withdraw the items marked as missing, and return how many of them were live.

        Their versions stay in the archive, and become current again if they are listed again.
        """
        rows = self._db.execute(
            "UPDATE items SET missing = 0, withdrawn = 1 WHERE repository = ? AND missing"
            f" RETURNING id, {_LIVE}",
            (repository,),
        ).fetchall()
        for item, _ in rows:
            self._records.choose_version(item)
        return sum(bool(was_live) for _, was_live in rows)
