"""Scores the matching in the published graph, and how well its confidence is calibrated.

    python benchmarks/matching.py INPUT...

An INPUT is a labelled set or a corpus (see labelled.py), or a file of records with DAIs. Such a
file is loaded twice, the second time with its identifiers removed, and the names that had a DAI
are scored against it.
"""

import argparse
import tempfile
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from labelled import Labels, Truth, read_truth, score
from lxml import etree

from graphsvc import Service

BANDS = 0.0, 0.7, 0.8, 0.9, 0.95, 1.0  # of confidence, each from this value up
WORKS = "SELECT ?id ?node { ?item gs:oaiIdentifier ?id ; gs:work ?node }"
PEOPLE = """
SELECT ?id ?position ?node ?basis ?confidence {
  ?item gs:oaiIdentifier ?id ; gs:signature ?signature .
  ?signature gs:position ?position ; gs:agent ?node ; gs:identifiedBy ?basis .
  OPTIONAL { ?signature gs:confidence ?confidence }
}"""


class Linked(NamedTuple):
    works: Labels
    people: Labels
    with_dai: Labels
    confidence: dict[Hashable, Any]


def linked(*paths: Path) -> Linked:
    with (
        tempfile.TemporaryDirectory() as data,
        Service(data, query_timeout=600, query_result_size=1024) as graph,
    ):
        graph.ingest(paths)
        names: dict[Hashable, Any] = {(r["id"], r["position"]): r for r in graph.query(PEOPLE)}
        return Linked(
            {row["id"]: row["node"] for row in graph.query(WORKS)},
            {key: row["node"] for key, row in names.items()},
            {key: row["node"] for key, row in names.items() if row["basis"] == "dai"},
            {key: row["confidence"] for key, row in names.items() if row["basis"] == "name"},
        )


def forecasts(found: Linked, truth: Truth) -> Iterator[tuple[float, float]]:
    """For each name that was joined to others: its confidence, and the share that is right."""
    labelled = {key: label for key, label in truth.labels.items() if key in found.people}
    fellows: dict[Hashable, Counter[Hashable]] = defaultdict(Counter)
    for key, label in labelled.items():
        fellows[found.people[key]][label] += 1
    for key, label in labelled.items():
        own = Counter([label])
        share = truth.share_alike(own, fellows[found.people[key]] - own)
        if share is not None and key in found.confidence:
            yield float(found.confidence[key]), share


def print_calibration(name: str, found: list[tuple[float, float]]) -> None:
    bands: dict[float, list[tuple[float, float]]] = defaultdict(list)
    for forecast in found:
        bands[BANDS[bisect_right(BANDS, forecast[0]) - 1]].append(forecast)
    error = 0.0
    for least, band in sorted(bands.items()):
        stated, right = map(fmean, zip(*band, strict=True))
        error += abs(stated - right) * len(band) / len(found)
        print(f"    from {least:.2f}: {len(band):6,} names, stated {stated:.3f}, right {right:.3f}")
    print(f"    {name}: mean calibration error {error:.3f}", flush=True)


def score_with_dais_hidden(records: Path) -> None:
    tree = etree.parse(records)
    etree.strip_elements(tree, "{*}daiList", "{*}nameIdentifier")
    with tempfile.TemporaryDirectory() as scratch:
        tree.write(hidden := Path(scratch, "hidden.xml"))
        found = linked(hidden)
    if found.with_dai:
        raise SystemExit(f"{records}: {len(found.with_dai)} DAIs could not be hidden")
    print(f"{records.name:<24}people  {score(found.people, Truth(linked(records).with_dai, {}))}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", nargs="+", type=Path)
    everywhere = []
    for path in parser.parse_args().inputs:
        if not path.is_dir():
            score_with_dais_hidden(path)
            continue
        found = linked(*filter(Path.exists, (path / "admin", path / "pages")))
        for kind, truth in read_truth(path).items():
            print(f"{path.name:<24}{kind:<8}{score(getattr(found, kind), truth)}", flush=True)
            if kind == "people":
                everywhere += (own := list(forecasts(found, truth)))
                print_calibration(path.name, own)
    if everywhere:
        print("All the sets of people together")
        print_calibration("all", everywhere)


if __name__ == "__main__":
    main()
