"""Scores and times the matching of affiliations with ROR, or fits its weights.

    python benchmarks/affiliations.py DUMP SETS [--fit]

DUMP is ROR's zip, and SETS the folder of labelled affiliations. A third of each set, chosen by a
checksum of the string, is never used for fitting or tuning, and only that third is scored.
"""

import argparse
import gzip
import json
import re
import resource
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from zlib import crc32

from graphsvc.derive.affiliations.matcher import Matcher
from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.derive.mapping.overrides import load
from graphsvc.model.organisations import Organisation
from graphsvc.read.ror import organisations
from graphsvc.system import bundled
from graphsvc.system.memory import infrequent_gc

MOST_FITTED = 3000  # strings of one set
IMPORTANCE = {"publishers": 0.4}  # it labels only one organisation in each string
Labelled = list[tuple[str, set[str]]]


def labelled(path: Path, is_held_out: bool) -> Labelled:
    with gzip.open(path) as file:
        rows = [(row["affiliation"], set(row["ror"])) for row in map(json.loads, file)]
    return [row for row in rows if (crc32(row[0].encode()) % 3 == 0) == is_held_out]


def examples(matcher: Matcher, strings: Labelled) -> Iterator[tuple[dict[str, float], bool]]:
    """Each candidate, and whether it is right. A right one's lesser occurrences teach nothing."""
    for text, ids in strings:
        found = matcher.candidates(text)
        clear = {c.organisation.id for c in found if c.evidence["whole parts"]}
        for one, _, evidence, _ in found:
            if one.id not in ids & clear or evidence["whole parts"]:
                yield evidence, one.id in ids


def fit(matcher: Matcher, sets: dict[str, Labelled]) -> None:
    import numpy
    from scipy.optimize import minimize
    from scipy.special import expit

    rows = [
        (*example, IMPORTANCE.get(name, 1))
        for name, strings in sets.items()
        for example in examples(matcher, strings[:MOST_FITTED])
    ]
    names = sorted({name for evidence, _, _ in rows for name in evidence})
    amounts = numpy.array([[evidence.get(name, 0) for name in names] for evidence, _, _ in rows])
    is_right, importance = numpy.array([row[1:] for row in rows], float).T

    def loss_and_slope(weights: Any) -> tuple[float, Any]:
        odds = amounts @ weights
        loss = importance @ (numpy.logaddexp(0, odds) - is_right * odds) + weights @ weights / 2
        return loss, amounts.T @ (importance * (expit(odds) - is_right)) + weights

    best = minimize(loss_and_slope, numpy.zeros(len(names)), jac=True, method="L-BFGS-B").x
    path = bundled.MAPPINGS / "matching.toml"
    others, heading, own = path.read_text().partition("[organisations]")
    for name, weight in zip(names, best, strict=True):
        own = re.sub(rf'(?<="{re.escape(name)}" = ).*', f"{weight:.2f}", own)
    path.write_text(others + heading + own)


def score(matcher: Matcher, sets: dict[str, Labelled]) -> None:
    print("| Set | Strings | Precision | Recall | F1 |\n|---|--:|--:|--:|--:|")
    start = time.perf_counter()
    for name, strings in sets.items():
        pairs = [(set(matcher.match(text)), ids) for text, ids in strings]
        right = sum(len(found & ids) for found, ids in pairs)
        found, wanted = (sum(map(len, side)) for side in zip(*pairs, strict=True))
        shares = right / found, right / wanted, 2 * right / (found + wanted)
        print(f"| {name} | {len(strings):,} |", *(f"{share:.3f} |" for share in shares))
    speed = sum(map(len, sets.values())) / (time.perf_counter() - start)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{speed:,.0f} strings a second, in {megabytes:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dump", type=Path)
    parser.add_argument("sets", type=Path)
    parser.add_argument("--fit", action="store_true")
    given = parser.parse_args()
    paths = sorted(given.sets.glob("*.jsonl.gz"))
    sets = {path.name.partition(".")[0]: labelled(path, not given.fit) for path in paths}
    with infrequent_gc():
        known = [o for o in organisations(given.dump.read_bytes()) if isinstance(o, Organisation)]
        start = time.perf_counter()
        matcher = Matcher(known, Mapper(load(None)).matching.organisations)
        print(f"{len(known):,} organisations indexed in {time.perf_counter() - start:.1f} s")
        (fit if given.fit else score)(matcher, sets)


if __name__ == "__main__":
    main()
