"""Makes tables of ten renamed copies of a graph, to time queries at a size that is slow to ingest.

    python benchmarks/tenfold.py WORK LARGE
    python benchmarks/queries.py LARGE QUERIES --alone

WORK is what ingest.py has left. Each copy has its own items, works, people, files and texts, in the
same institutions, series and subjects. Only the tables grow, so look-ups say nothing of that size.
"""

import argparse
import json
import os
import re
import resource
import shutil
import time
from collections.abc import Iterator
from dataclasses import asdict, replace
from itertools import groupby
from operator import attrgetter
from pathlib import Path

from pyoxigraph import parse

from graphsvc.model.statements import LINK, Node, Statement
from graphsvc.model.terms import terms_of
from graphsvc.store.snapshot import inventory
from graphsvc.store.snapshot.manifest import MANIFEST
from graphsvc.store.snapshot.snapshot import TABLES
from graphsvc.store.snapshot.snapshots import Snapshots
from graphsvc.store.tables.writing import TablesDraft

COPIES = 10
_MINTED = re.compile(r"(?:item|work|author)/\w+")
_OWN = re.compile(
    r"https?://(?!purl|id\.loc|www\.w3|xmlns).{30,}"
)  # the address of a file or a page
_SHORTEST_OWN_TEXT = 12


def nodes_in(triples: Path, base_url: str) -> Iterator[Node]:
    statement_in = terms_of(base_url).statement_in
    for subject, quads in groupby(parse(path=triples), attrgetter("subject")):
        relative = (
            Statement(s.predicate, s.value.removeprefix(base_url), s.type)
            for s in map(statement_in, quads)
        )
        yield subject.value.removeprefix(base_url), list(relative)


def renamed(name: str, ending: str) -> str:
    if found := _MINTED.match(name):
        return found[0] + ending + name[found.end() :]
    return name + ending if _OWN.match(name) else name


def copied(statement: Statement, ending: str) -> Statement:
    predicate, value, type = statement.predicate, statement.value, statement.type
    if type == LINK:
        return Statement(predicate, renamed(value, ending), type)
    is_own_text = (not type or statement.language) and len(value) >= _SHORTEST_OWN_TEXT
    return Statement(predicate, value + ending, type) if is_own_text else statement


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("large", type=Path)
    given = parser.parse_args()
    snapshot = Snapshots(given.work / "data").current()
    assert snapshot is not None and snapshot.folder is not None
    base_url, folder = snapshot.manifest.base_url, given.large / "data"
    omitted = shutil.ignore_patterns(TABLES, MANIFEST)
    shutil.copytree(snapshot.folder, folder, copy_function=os.link, ignore=omitted)
    draft = TablesDraft(folder / TABLES, None, base_url)
    for node, about in nodes_in(given.work / "graph.nt", base_url):
        endings = map(str, range(1, COPIES)) if renamed(node, "1") != node else ()
        copies = ((renamed(node, end), [copied(s, end) for s in about]) for end in endings)
        draft.add([(node, about), *copies])
    start = time.perf_counter()
    draft.finish()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(f"tables made in {time.perf_counter() - start:.0f} s and {peak:,.0f} MB")
    manifest = replace(snapshot.manifest, files=inventory.take(folder, snapshot.manifest.files))
    (folder / MANIFEST).write_text(json.dumps(asdict(manifest)))


if __name__ == "__main__":
    main()
