"""The archive's schema. Never edit a released migration: add a new one."""

import sqlite3
from pathlib import Path

from graphsvc.archive.secret_keys import take_secrets_out_of_keys
from graphsvc.system.errors import DataFolderError

MIGRATIONS = [
    """
    CREATE TABLE meta (name TEXT PRIMARY KEY, value TEXT NOT NULL);

    -- One row for each time a writer opened the archive.
    CREATE TABLE runs (id INTEGER PRIMARY KEY, token TEXT NOT NULL, started TEXT NOT NULL);

    CREATE TABLE repositories (key TEXT PRIMARY KEY, base_url TEXT NOT NULL);

    CREATE TABLE items (
        id INTEGER PRIMARY KEY,
        repository TEXT NOT NULL,
        identifier TEXT NOT NULL,
        version INTEGER REFERENCES versions,  -- the one that stands, if any is usable
        changed INTEGER REFERENCES runs,
        UNIQUE (repository, identifier)
    );
    CREATE INDEX items_by_change ON items (changed);

    -- Every distinct form in which an item's record has arrived.
    CREATE TABLE versions (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        item INTEGER NOT NULL REFERENCES items,
        digest BLOB NOT NULL,
        deleted INTEGER NOT NULL,
        origin TEXT NOT NULL,
        responded TEXT NOT NULL,
        first_run INTEGER NOT NULL REFERENCES runs,
        last_run INTEGER NOT NULL REFERENCES runs,
        strict INTEGER NOT NULL,  -- it has only ever arrived under --strict
        repairs TEXT NOT NULL,
        stamp TEXT NOT NULL,
        modified TEXT NOT NULL,
        warnings TEXT NOT NULL,
        refusal TEXT NOT NULL,
        UNIQUE (item, digest)
    );
    CREATE INDEX versions_by_age
        ON versions (item, deleted, stamp, modified, responded, last_run, digest);

    -- Both are zlib streams. `received` is kept where `xml` is a repair of it, or is missing.
    CREATE TABLE contents (
        version INTEGER PRIMARY KEY REFERENCES versions,
        xml BLOB,
        received BLOB
    );

    -- Refusals and warnings that belong to no item or partner.
    CREATE TABLE rejects (
        source TEXT NOT NULL,
        digest BLOB NOT NULL,
        origin TEXT NOT NULL,
        reason TEXT NOT NULL,
        refused INTEGER NOT NULL,
        received BLOB NOT NULL,
        open INTEGER NOT NULL,  -- until the source has been read again
        PRIMARY KEY (source, digest)
    );

    -- Every distinct Admin file that was accepted; one per partner is in force.
    CREATE TABLE admin_files (
        partner TEXT NOT NULL,
        digest BLOB NOT NULL,
        in_force INTEGER NOT NULL,
        origin TEXT NOT NULL,
        warnings TEXT NOT NULL,
        xml BLOB NOT NULL,
        received BLOB NOT NULL,
        PRIMARY KEY (partner, digest)
    );

    -- The path of every IRI that was ever published.
    CREATE TABLE minted (path TEXT PRIMARY KEY) WITHOUT ROWID;
    """,
    """
    ALTER TABLE items ADD COLUMN seen INTEGER;  -- the last sweep that listed it
    ALTER TABLE items ADD COLUMN missing INTEGER NOT NULL DEFAULT 0;  -- awaits the operator's word
    ALTER TABLE items ADD COLUMN withdrawn INTEGER NOT NULL DEFAULT 0;  -- no version stands

    -- `details` and `state` are JSON. A field that is added later needs a default.
    CREATE TABLE sources (address TEXT PRIMARY KEY, details TEXT NOT NULL);
    CREATE TABLE harvests (repository TEXT PRIMARY KEY, state TEXT NOT NULL);

    CREATE TABLE mailed (
        subject TEXT, recipient TEXT, problem TEXT, PRIMARY KEY (subject, recipient, problem)
    ) WITHOUT ROWID
    """,
    """
    ALTER TABLE minted ADD COLUMN successor TEXT;  -- where it leads while it is not in the graph

    -- `sides` is JSON: lists of a source's id and a slot in it.
    CREATE TABLE decisions (
        id INTEGER PRIMARY KEY,
        kind TEXT NOT NULL,
        same INTEGER NOT NULL,
        sides TEXT NOT NULL,
        description TEXT NOT NULL,
        made TEXT NOT NULL,
        undone TEXT
    )
    """,
    """
    -- Of archives and series; `fields` is JSON.
    CREATE TABLE repec_templates (handle TEXT PRIMARY KEY, fields TEXT NOT NULL);

    CREATE TABLE usage_records (
        id INTEGER PRIMARY KEY,
        repository TEXT NOT NULL,
        identifier TEXT NOT NULL,
        stamp TEXT NOT NULL,
        digest BLOB NOT NULL,
        problems TEXT NOT NULL,  -- one to a line
        xml BLOB NOT NULL,  -- a zlib stream
        UNIQUE (repository, identifier)
    );
    CREATE INDEX usage_problems ON usage_records (id) WHERE problems != '';

    CREATE TABLE usage_events (
        record INTEGER, target INTEGER, kind TEXT, user BLOB, time INTEGER, agent INTEGER
    );
    CREATE INDEX usage_by_record ON usage_events (record);
    CREATE INDEX usage_by_target ON usage_events (target);

    -- `referents` are identifiers, one to a line, and `address` is the first of them.
    CREATE TABLE usage_targets (id INTEGER PRIMARY KEY, referents TEXT UNIQUE, address TEXT);
    CREATE INDEX usage_by_address ON usage_targets (address);
    CREATE TABLE usage_agents (id INTEGER PRIMARY KEY, name TEXT UNIQUE, robot INTEGER);

    CREATE TABLE usage_totals (
        target INTEGER, kind TEXT, month TEXT, events INTEGER, PRIMARY KEY (target, kind, month)
    ) WITHOUT ROWID;
    CREATE TABLE usage_stale (address TEXT PRIMARY KEY) WITHOUT ROWID  -- to be counted again
    """,
    """
    -- `state` is JSON, or empty once the file is no longer open. `changed` is the run that last
    -- changed its text, which is a zlib stream.
    CREATE TABLE files (url TEXT PRIMARY KEY, state TEXT NOT NULL, changed INTEGER NOT NULL);
    CREATE INDEX files_by_change ON files (changed);
    CREATE TABLE texts (url TEXT PRIMARY KEY, text BLOB NOT NULL)
    """,
    """
    ALTER TABLE versions ADD COLUMN format TEXT NOT NULL DEFAULT '';
    ALTER TABLE versions ADD COLUMN entity TEXT NOT NULL DEFAULT '';  -- JSON, if it is no item
    CREATE INDEX versions_of_entities ON versions (item) WHERE entity != '';

    -- The key that a repository had while that held a secret. Its IRIs are still made of it.
    CREATE TABLE former_keys (key TEXT PRIMARY KEY, former TEXT NOT NULL);

    -- Repositories that are no longer harvested, and whose items keep their institution.
    CREATE TABLE retired_sources (address TEXT PRIMARY KEY, details TEXT NOT NULL);

    -- Every staff list that was accepted, with a row for each institution in it. `staff` is JSON,
    -- and `received` a zlib stream.
    CREATE TABLE staff_lists (
        source TEXT NOT NULL,
        institution TEXT NOT NULL,
        digest BLOB NOT NULL,
        in_force INTEGER NOT NULL,
        country TEXT NOT NULL,
        staff TEXT NOT NULL,
        received BLOB NOT NULL,
        PRIMARY KEY (source, institution, digest)
    )
    """,
    """
    -- `details` is JSON: the records that a decision changes, its withdrawal and its correction.
    ALTER TABLE decisions ADD COLUMN action TEXT NOT NULL DEFAULT '';
    ALTER TABLE decisions ADD COLUMN details TEXT NOT NULL DEFAULT '[[], [], null]';
    ALTER TABLE decisions ADD COLUMN reason TEXT NOT NULL DEFAULT '';
    UPDATE decisions SET action = iif(same, 'merge', 'split')
    """,
    """
    -- `digest` is of the text that the `codes` were suggested for. Those are JSON, with their
    -- confidences. `changed` is the run that last changed them.
    CREATE TABLE suggestions (
        repository TEXT, identifier TEXT, digest TEXT, codes TEXT, changed INTEGER,
        PRIMARY KEY (repository, identifier)
    ) WITHOUT ROWID
    """,
    """
    -- What a record is known by at another address. A `title` and a `byline` are digests.
    CREATE INDEX items_by_identifier ON items (identifier);
    CREATE TABLE handles (handle TEXT, item INTEGER, PRIMARY KEY (handle, item)) WITHOUT ROWID;
    CREATE TABLE titles (
        item INTEGER, title TEXT, byline TEXT, PRIMARY KEY (item, title, byline)
    ) WITHOUT ROWID;
    CREATE INDEX titles_by_digest ON titles (title);

    -- The key of each address of a moved repository, the key of its records, and where it is now.
    CREATE TABLE moves (key TEXT PRIMARY KEY, repository TEXT NOT NULL, base_url TEXT NOT NULL);

    CREATE TABLE institutions (partner TEXT, name TEXT, ror TEXT, UNIQUE (partner, name));

    -- The names, deposits or venues that a node stood for when it went without a successor.
    CREATE TABLE last_members (
        source TEXT, slot TEXT, path TEXT, PRIMARY KEY (source, slot, path)
    ) WITHOUT ROWID
    """,
    """
    -- The entries that each publication list has now. `source` is an address or an absolute path,
    -- and `fingerprints` are digests by which an entry is known again after an edit.
    CREATE TABLE list_entries (
        source TEXT, repository TEXT, identifier TEXT, fingerprints TEXT, is_listed INTEGER,
        PRIMARY KEY (repository, identifier, source)
    ) WITHOUT ROWID;
    CREATE INDEX list_entries_by_source ON list_entries (source)
    """,
    """
    CREATE TABLE ror_dump (source TEXT, digest TEXT, organisations INTEGER, content BLOB);
    CREATE TABLE ror_organisations (id TEXT PRIMARY KEY, organisation BLOB) WITHOUT ROWID;
    CREATE TABLE ror_funders (doi TEXT PRIMARY KEY, id TEXT) WITHOUT ROWID
    """,
    """
    -- The newest answer of Crossref and of OpenAlex on each publication, as a zlib stream.
    CREATE TABLE answers (
        number INTEGER PRIMARY KEY, registry TEXT, id TEXT, updated TEXT, digest BLOB, content BLOB,
        UNIQUE (registry, id)
    );
    -- `is_stated` is false for a key that the answer lacks, but to which it was the reply.
    CREATE TABLE answer_keys (
        key TEXT, answer INTEGER, is_stated INTEGER, PRIMARY KEY (key, answer)
    ) WITHOUT ROWID;
    CREATE INDEX keys_by_answer ON answer_keys (answer);
    -- The last run that changed the answers under a key, and when each key was last asked about.
    CREATE TABLE changed_keys (key TEXT PRIMARY KEY, changed INTEGER) WITHOUT ROWID;
    CREATE INDEX keys_by_change ON changed_keys (changed);
    CREATE TABLE questions (
        registry TEXT, key TEXT, asked TEXT, is_known INTEGER, PRIMARY KEY (registry, key)
    ) WITHOUT ROWID;
    -- Digests of the keys of purged items.
    CREATE TABLE purged_keys (digest TEXT PRIMARY KEY) WITHOUT ROWID
    """,
]
FORMAT = len(MIGRATIONS)
_FURTHER_STEPS = {6: take_secrets_out_of_keys}


def check_format(db: sqlite3.Connection, path: Path) -> int:
    found: int = db.execute("PRAGMA user_version").fetchone()[0]
    if found > FORMAT:
        raise DataFolderError(
            f"{path} has format {found}, and this release reads up to {FORMAT}: upgrade graphsvc"
        )
    return found


def migrate(db: sqlite3.Connection, path: Path) -> None:
    found = check_format(db, path)
    db.execute("PRAGMA journal_mode = WAL")
    for number, script in enumerate(MIGRATIONS[found:], found + 1):
        db.executescript(f"BEGIN; {script}; PRAGMA user_version = {number};")
        if number in _FURTHER_STEPS:
            _FURTHER_STEPS[number](db)
        db.commit()
