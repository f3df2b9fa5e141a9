"""Puts an earlier copy in the archive's place, and keeps what must never be rolled back.

That is the log of decisions, the IRIs that were published, and the names by which records and
institutions are known again.
"""

import sqlite3
from contextlib import closing
from pathlib import Path

from graphsvc.archive import database

_BY_NAME = """
    JOIN later.items AS theirs ON theirs.id = item
    JOIN main.items AS ours USING (repository, identifier)
"""
_KEEP = f"""
BEGIN;
INSERT OR IGNORE INTO items (repository, identifier)
    SELECT repository, identifier FROM later.items;
INSERT OR IGNORE INTO handles SELECT handle, ours.id FROM later.handles {_BY_NAME};
INSERT OR IGNORE INTO titles SELECT ours.id, title, byline FROM later.titles {_BY_NAME};
REPLACE INTO minted SELECT * FROM later.minted;
INSERT OR IGNORE INTO last_members SELECT * FROM later.last_members;
INSERT OR IGNORE INTO institutions SELECT * FROM later.institutions;
INSERT OR IGNORE INTO former_keys SELECT * FROM later.former_keys;
REPLACE INTO moves SELECT * FROM later.moves;
REPLACE INTO meta SELECT * FROM later.meta WHERE name IN ('base_url', 'lost_periods');

-- A decision that only the copy has, under a number that has been given again, gets a new one.
UPDATE decisions
    SET id = id + (SELECT max(id) FROM later.decisions) + (SELECT max(id) FROM decisions)
    WHERE made != (SELECT made FROM later.decisions AS theirs WHERE theirs.id = main.decisions.id);
REPLACE INTO decisions SELECT * FROM later.decisions;
COMMIT;
"""


def roll_back(data: Path, copy: Path) -> None:
    """Replace the archive in `data` with that in the folder `copy`. The caller holds its lock."""
    with (
        closing(sqlite3.connect(copy / database.FILE_NAME)) as earlier,
        closing(sqlite3.connect(data / database.FILE_NAME, timeout=30)) as present,
    ):
        earlier.execute("ATTACH ? AS later", (str(data / database.FILE_NAME),))
        earlier.executescript(_KEEP)
        earlier.execute("DETACH later")
        earlier.backup(present)
