"""The templates of RePEc archives and series. Publication templates are stored as records."""

import json
import sqlite3
from collections.abc import Mapping


class RepecTemplates:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def put(self, handle: str, fields: Mapping[str, str]) -> None:
        self._db.execute("REPLACE INTO repec_templates VALUES (?, ?)", (handle, json.dumps(fields)))

    def all(self) -> dict[str, dict[str, str]]:
        rows = self._db.execute("SELECT handle, fields FROM repec_templates")
        return {handle: json.loads(fields) for handle, fields in rows}
