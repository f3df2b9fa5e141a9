"""A copy in the catalog of what belongs to each institution and department.

The store has the same, but among the links from all the institution's items.
"""

import sqlite3

from graphsvc.graph.description import Node

SCHEMA = """
-- `node` and `term` are Turtle.
CREATE TABLE IF NOT EXISTS facts (
    property TEXT, node TEXT, term TEXT, PRIMARY KEY (property, node, term)
) WITHOUT ROWID;
"""
_PROPERTIES = "gs:institution", "org:memberOf"


def forget(db: sqlite3.Connection, nodes: list[Node]) -> None:
    query = f"DELETE FROM facts WHERE property IN {_PROPERTIES} AND node = ?"
    db.executemany(query, (node[:1] for node in nodes))


def note(db: sqlite3.Connection, nodes: list[Node]) -> None:
    rows = [
        (name, subject, term)
        for subject, lines in nodes
        for name, _, term in (line.partition(" ") for line in lines)
        if name in _PROPERTIES
    ]
    db.executemany("INSERT INTO facts VALUES (?, ?, ?)", rows)
