"""What the operator has registered, and which problems have been mailed to whom."""

import json
import sqlite3
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace

from graphsvc.model.registries import REGISTRIES

ADMIN_FILE, STAFF_LIST, PUBLICATION_LIST = "admin-file", "staff-list", "publication-list"
ROR_DUMP = "ror"
FILES = (ADMIN_FILE, STAFF_LIST, PUBLICATION_LIST, ROR_DUMP)  # read every day, and not harvested
NOT_REPOSITORIES = (*FILES, *REGISTRIES)


@dataclass
class Source:
    address: str  # a URL without its secrets, the absolute path of a file, or a registry's name
    kind: str  # one of NOT_REPOSITORIES, or the name of a SourceKind
    prefix: str = ""
    sets: list[str] = field(default_factory=list)
    # These six are for files, and some for registries too.
    partner: str = ""
    checked: str = ""
    problems: list[tuple[str, str, bool]] = field(default_factory=list)  # origin, message, failed
    changed: str = ""
    changes: list[str] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)  # origin, message
    private: str = field(default="", repr=False)  # the address with its secrets, if it has any
    institution: str = ""  # of a repository, as the operator names it
    country: str = ""
    ror: str = ""
    moved_to: str = ""  # where a permanent redirect led, when a file was last fetched
    included: list[str] = field(default_factory=list)  # the files that a local Admin file includes
    repository: str = ""  # the base URL that the entries of a publication list are filed under
    not_before: str = ""  # until when a registry is left alone by the schedule


class Sources:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def all(self) -> list[Source]:
        rows = self._db.execute("SELECT details FROM sources ORDER BY address")
        return [Source(**json.loads(details)) for (details,) in rows]

    def retired(self) -> list[Source]:
        rows = self._db.execute("SELECT details FROM retired_sources ORDER BY address")
        return [Source(**json.loads(details)) for (details,) in rows]

    def retire(self, source: Source) -> None:
        """Keep a removed source's details, so that its remaining items keep their institution."""
        row = source.address, json.dumps(asdict(replace(source, private="")))
        self._db.execute("REPLACE INTO retired_sources VALUES (?, ?)", row)

    def save(self, source: Source) -> None:
        row = source.address, json.dumps(asdict(source))
        self._db.execute("REPLACE INTO sources VALUES (?, ?)", row)

    def remove(self, address: str) -> None:
        self._db.execute("DELETE FROM sources WHERE address = ?", (address,))
        self._db.execute("DELETE FROM retired_sources WHERE address = ?", (address,))

    def mailed(self, subject: str, recipient: str) -> set[str]:
        query = "SELECT problem FROM mailed WHERE subject = ? AND recipient = ?"
        return {problem for (problem,) in self._db.execute(query, (subject, recipient))}

    def set_mailed(self, subject: str, recipient: str, problems: Iterable[str]) -> None:
        key = subject, recipient
        self._db.execute("DELETE FROM mailed WHERE subject = ? AND recipient = ?", key)
        self._db.executemany("INSERT INTO mailed VALUES (?, ?, ?)", ((*key, p) for p in problems))
