"""The text of open-access files, and when each was last checked. The files are not kept."""

import json
import sqlite3
import zlib
from dataclasses import asdict, dataclass, field


@dataclass(frozen=True)
class FileState:
    checked: str = ""
    stated: str = ""  # the record's date for the file at that time
    checksum: str = ""  # SHA-256
    validators: dict[str, str] = field(default_factory=dict)  # as headers of the next request
    format: str = ""
    pages: int = 0
    ocr_pages: int = 0
    problem: str = ""
    severity: str = ""
    is_provisional: bool = False
    is_substitute: bool = False


class Texts:
    def __init__(self, db: sqlite3.Connection, run: int) -> None:
        self._db, self._run = db, run

    def states(self) -> dict[str, FileState]:
        rows = self._db.execute("SELECT url, state FROM files WHERE state != ''")
        return {url: FileState(**json.loads(state)) for url, state in rows}

    def put(self, url: str, state: FileState, text: str | None) -> bool:
        """Store a file's state and, unless None, its text. Returns whether it had text before."""
        self._db.execute(
            "INSERT INTO files VALUES (?, ?, 0) ON CONFLICT DO UPDATE SET state = excluded.state",
            (url, json.dumps(asdict(state))),
        )
        before = self.get(url)
        if text is not None and text != before:
            self._replace(url, text)
        return bool(before)

    def drop(self, url: str) -> bool:
        had_text = self.put(url, FileState(), "")
        self._db.execute("UPDATE files SET state = '' WHERE url = ?", (url,))
        return had_text

    def get(self, url: str) -> str:
        row = self._db.execute("SELECT text FROM texts WHERE url = ?", (url,)).fetchone()
        return zlib.decompress(row[0]).decode() if row else ""

    def count(self) -> int:
        return int(self._db.execute("SELECT count(*) FROM texts").fetchone()[0])

    def changed_since(self, run: int) -> list[str]:
        return [
            url for (url,) in self._db.execute("SELECT url FROM files WHERE changed > ?", (run,))
        ]

    def _replace(self, url: str, text: str) -> None:
        self._db.execute("DELETE FROM texts WHERE url = ?", (url,))
        if text:
            self._db.execute("INSERT INTO texts VALUES (?, ?)", (url, zlib.compress(text.encode())))
        self._db.execute("UPDATE files SET changed = ? WHERE url = ?", (self._run, url))
