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
from pathlib import Path

from graphsvc.rdf.iris import graph_prefixes
from graphsvc.snapshot import inventory
from graphsvc.snapshot.manifest import MANIFEST
from graphsvc.snapshot.snapshot import TABLES
from graphsvc.snapshot.snapshots import Snapshots
from graphsvc.tables.writing import TablesDraft

COPIES, MARK = 10, "\0"
_MINTED = re.compile(r"<(?:item|work|author)/\w+")
_OWN = re.compile(
    r'(?:<https?://(?!purl|id\.loc|www\.w3|xmlns)[^>]{30,}(?=>)|"[^"\\]{12,}(?="(?:@\w+)?$))', re.M
)


def marked_nodes(triples: Path, base_url: str) -> Iterator[tuple[str, str]]:
    """Spelt as briefly as in an ingest, with a mark after each name that a copy changes."""
    names = {iri: name for name, iri in graph_prefixes(base_url).items()}
    prefixed = re.compile(rf"<({'|'.join(map(re.escape, names))})(\w+)>")
    with triples.open(encoding="utf-8") as lines:
        for subject, own in groupby(lines, lambda line: line.partition(" ")[0]):
            text = "\n".join([subject, *(line[len(subject) + 1 : -3] for line in own)])
            text = prefixed.sub(lambda found: f"{names[found[1]]}:{found[2]}", text)
            text = text.replace(f"<{base_url}", "<")
            if _MINTED.match(text) or _OWN.match(text):
                text = _OWN.sub(rf"\g<0>{MARK}", _MINTED.sub(rf"\g<0>{MARK}", text))
            subject, _, body = text.partition("\n")
            yield subject, body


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
    draft = TablesDraft(folder / TABLES, None, base_url, graph_prefixes(base_url))
    for subject, body in marked_nodes(given.work / "graph.nt", base_url):
        endings = ["", *map(str, range(1, COPIES))] if MARK in subject else [""]
        draft.add((subject.replace(MARK, end), body.replace(MARK, end)) for end in endings)
    start = time.perf_counter()
    draft.finish()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(f"tables made in {time.perf_counter() - start:.0f} s and {peak:,.0f} MB")
    manifest = replace(snapshot.manifest, files=inventory.take(folder, snapshot.manifest.files))
    (folder / MANIFEST).write_text(json.dumps(asdict(manifest)))


if __name__ == "__main__":
    main()
