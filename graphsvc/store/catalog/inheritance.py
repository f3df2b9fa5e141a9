"""Carries tables over from the last catalog into a new one."""

import sqlite3
from contextlib import closing
from pathlib import Path

from graphsvc.store.catalog.connections import open_read_only


def inherit_tables(db: sqlite3.Connection, last_catalog: Path, *tables: str) -> None:
    """Copy these tables whole. If any cannot be read, all are left empty."""
    try:
        with closing(open_read_only(last_catalog)) as last:
            for table in tables:
                rows = last.execute(f"SELECT * FROM {table}")
                places = ", ".join("?" for _ in rows.description)
                db.executemany(f"INSERT INTO {table} VALUES ({places})", rows)
    except sqlite3.DatabaseError:
        db.executescript("; ".join(f"DELETE FROM {table}" for table in tables))
