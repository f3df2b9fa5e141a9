"""The catalog of a draft, open for writing."""

import sqlite3
from pathlib import Path
from typing import Any

from graphsvc.store.catalog import (
    affiliations,
    citations,
    decisions,
    descriptions,
    directory,
    header_changes,
    history,
    items,
    members,
    misfits,
    names,
    nodes,
    pairs,
    references,
    supplements,
    usage,
    works,
)

_SETTINGS = """
PRAGMA page_size = 16384;  -- an item takes 3 kB, and would leave a quarter of a 4 kB page empty
PRAGMA journal_mode = OFF;  -- a draft that is not finished is thrown away
PRAGMA synchronous = OFF;
PRAGMA cache_size = -100000;
PRAGMA temp.cache_size = -30000;
PRAGMA temp.journal_mode = OFF;
"""
_PARTS = (
    *(affiliations, decisions, descriptions, directory, history, members, names, nodes),
    *(citations, header_changes, items, misfits, pairs, references, supplements, usage, works),
)


class Catalog:
    """A writable catalog. Each attribute gives access to one group of tables."""

    def __init__(self, path: Path) -> None:
        db = self._db = sqlite3.connect(path)
        db.executescript(_SETTINGS + "".join(part.SCHEMA for part in _PARTS))
        self.affiliations = affiliations.Affiliations(db)
        self.citations = citations.Citations(db)
        self.descriptions = descriptions.Descriptions(db)
        self.directory = directory.Directory(db)
        self.history = history.History(db)
        self.members = members.MemberIndex(db)
        self.names = names.NameCounts(db)
        self.nodes = nodes.Nodes(db)
        self.headers = header_changes.HeaderChanges(db)
        self.items = items.Items(db)
        self.decisions = decisions.AppliedDecisions(db)
        self.pairs = pairs.Pairs(db)
        self.reference_lists = references.ReferenceLists(db)
        self.misfits = misfits.Misfits(db)
        self.supplements = supplements.Supplements(db)
        self.usage = usage.UsageCounts(db)
        self.works = works.Works(db, self.pairs)

    def commit(self) -> None:
        self._db.commit()

    def rows(self, query: str, *values: object) -> list[Any]:
        return self._db.execute(query, values).fetchall()

    def close(self) -> None:
        self._db.close()
