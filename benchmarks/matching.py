"""Scores the matching of people and works: pairwise precision and recall, read from the graph.

    python benchmarks/matching.py INPUT...

An INPUT is either a corpus, with admin/, pages/ and truth.jsonl, or a file of records with DAIs.
Such a file is loaded twice, the second time with its identifiers removed, and the names that had a
DAI are scored against it.
"""

import argparse
import json
import tempfile
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from math import comb
from pathlib import Path

from lxml import etree

from graphsvc import Service

Labels = Mapping[Hashable, Hashable]

WORKS = "SELECT ?id ?node { ?item gs:oaiIdentifier ?id ; gs:work ?node }"
PEOPLE = """
SELECT ?id ?position ?node ?basis {
  ?item gs:oaiIdentifier ?id ; gs:signature [ gs:position ?position ; gs:agent ?node ;
                                              gs:identifiedBy ?basis ]
}"""


def pairs(labels: Iterable[Hashable]) -> int:
    return sum(comb(size, 2) for size in Counter(labels).values())


def report(name: str, found: Labels, truth: Labels) -> None:
    """Fails if something in the truth is not in the graph."""
    right = pairs((found[key], truth[key]) for key in truth)
    made, true = pairs(found[key] for key in truth), pairs(truth.values())
    print(
        f"{name:<32} precision {right / max(made, 1):.4f}  recall {right / max(true, 1):.4f}"
        f"  ({right:,} right of {made:,} pairs made; {true:,} true pairs)"
    )


def linked(*paths: Path) -> tuple[Labels, Labels, Labels]:
    """The work of each item, the person of each name, and the same for names that have a DAI."""
    with (
        tempfile.TemporaryDirectory() as data,
        Service(data, query_timeout=600, query_result_size=1024) as graph,
    ):
        graph.ingest(paths)
        names = graph.query(PEOPLE)
        return (
            {row["id"]: row["node"] for row in graph.query(WORKS)},
            {(row["id"], row["position"]): row["node"] for row in names},
            {(row["id"], row["position"]): row["node"] for row in names if row["basis"] == "dai"},
        )


def score_corpus(corpus: Path) -> None:
    works, people, _ = linked(corpus / "admin", corpus / "pages")
    truth = list(map(json.loads, (corpus / "truth.jsonl").read_text("utf-8").splitlines()))
    persons: Labels = {
        (item["oai"], position): person
        for item in truth
        for position, person in enumerate(item["persons"], 1)
    }
    report(f"{corpus.name}: people", people, persons)
    report(f"{corpus.name}: works", works, {item["oai"]: item["work"] for item in truth})


def score_with_dais_hidden(records: Path) -> None:
    tree = etree.parse(records)
    etree.strip_elements(tree, "{*}daiList", "{*}nameIdentifier")
    with tempfile.TemporaryDirectory() as scratch:
        tree.write(hidden := Path(scratch, "hidden.xml"))
        _, people, with_dai = linked(hidden)
    if with_dai:
        raise SystemExit(f"{records}: {len(with_dai)} DAIs could not be hidden")
    report(f"{records.name}: people", people, linked(records)[2])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", nargs="+", type=Path)
    for path in parser.parse_args().inputs:
        (score_corpus if path.is_dir() else score_with_dais_hidden)(path)


if __name__ == "__main__":
    main()
