"""Measures the JEL classifier beside a plain baseline, on real papers and the same splits.

    python benchmarks/classifying.py PAPERS.jsonl.gz [--others FOLDER] [--splits N | --first N]

Each line of PAPERS has a title, an abstract and jel. FOLDER has records from another field, of
which as few as possible should get a code. The baseline is TF-IDF of words and word pairs with a
linear SVM for each class, and its thresholds are cross-validated too.
"""

import argparse
import gzip
import json
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import mean

import numpy as np
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.model_selection import KFold
from sklearn.svm import LinearSVC

from graphsvc import Service
from graphsvc.derive.mapping.classified_text import Paper
from graphsvc.runs.classifying.classifier import Classifier
from graphsvc.runs.classifying.outcome import LEVELS
from graphsvc.runs.classifying.thresholds import measure
from graphsvc.runs.classifying.vectors import Array
from graphsvc.store.search.entries import jel_levels
from graphsvc.store.snapshot.snapshots import Snapshots

PRECISION = 0.75
LOWEST = -9  # the score of a class that the baseline has no example of
Scored = tuple[Array, dict[int, float]]  # for each test paper and class, and each level's threshold


def table(classes: list[str], codes: Sequence[set[str]]) -> Array:
    return np.array(
        [[code in own for code in classes] for own in (set(jel_levels(c)) for c in codes)]
    )


def baseline(
    classes: list[str], train: list[Paper], codes: list[set[str]], test: list[Paper]
) -> Scored:
    vectoriser = TfidfVectorizer(ngram_range=(1, 2), min_df=2, sublinear_tf=True)
    known, has = vectoriser.fit_transform(map(" ".join, train)), table(classes, codes)

    def scores(rows: Array, unseen: Array) -> Array:
        fits = (
            LinearSVC(random_state=0).fit(known[rows], own) if own.any() else None
            for own in has[rows].T
        )
        return np.column_stack(
            [fit.decision_function(unseen) if fit else [LOWEST] * unseen.shape[0] for fit in fits]
        )

    held_out, lengths = np.zeros(has.shape), np.array(list(map(len, classes)))
    for seen, unseen in KFold(5, shuffle=True, random_state=0).split(has):
        held_out[unseen] = scores(seen, known[unseen])
    found = {
        n: measure(held_out[:, lengths == n], has[:, lengths == n], 1, PRECISION, LOWEST)
        for n in LEVELS.values()
    }
    thresholds = {n: level.threshold for n, level in found.items() if level}
    return scores(np.arange(len(has)), vectoriser.transform(map(" ".join, test))), thresholds


def scored(classifier: Classifier, count: int) -> Scored:
    """Of the first `count` uncoded papers."""
    scores = np.zeros((count, len(classifier.classes.codes)))
    for places, confidences in classifier.confidences():
        scores[places[places < count]] = confidences[places < count]
    return scores, {length: level.threshold for length, level in classifier.measured.items()}


def papers_in(folder: Path) -> list[Paper]:
    with tempfile.TemporaryDirectory() as data, Service(data) as graph:
        graph.ingest(folder)
        snapshot = Snapshots(Path(data)).current()
        assert snapshot is not None
        ids = (d.item for work in snapshot.catalog.works.all() for d in work.deposits)
        items = filter(None, map(snapshot.catalog.items.get, ids))
        return [Paper.of(placed.with_series()) for placed in items]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("papers", type=Path)
    parser.add_argument("--others", type=Path)
    parser.add_argument("--splits", type=int, default=5, help="so many of five 80/20 splits")
    parser.add_argument("--first", type=int, help="learn from so many papers, and test on the rest")
    given = parser.parse_args()
    with gzip.open(given.papers) as lines:
        rows = list(map(json.loads, lines))
    papers, codes = (
        [Paper(row["title"], row["abstract"]) for row in rows],
        [set(row["jel"]) for row in rows],
    )
    others, coded = papers_in(given.others) if given.others else [], list[int]()
    # For each method and level: the scores, whether each is right, and whether it is suggested.
    pooled: dict[tuple[str, str], list[Array]] = defaultdict(list)
    totals = dict.fromkeys(LEVELS, 0)
    splits = [*KFold(5, shuffle=True, random_state=1).split(papers)][: given.splits]
    for seen, unseen in (
        [np.split(np.arange(len(papers)), [given.first])] if given.first else splits
    ):
        train, known, test = (
            [papers[n] for n in seen],
            [codes[n] for n in seen],
            [papers[n] for n in unseen],
        )
        ours = Classifier(train, known, test + others, PRECISION)
        titles = Classifier(train, known, [Paper(p.title) for p in test] + others, PRECISION)
        classes = ours.classes.codes
        methods = {
            "baseline": baseline(classes, train, known, test),
            "graphsvc": scored(ours, len(test)),
            "on titles alone": scored(titles, len(test)),
        }
        right = table(classes, [codes[n] for n in unseen])
        for level, length in LEVELS.items():
            within = [len(code) == length for code in classes]
            totals[level] += sum(
                len(code) == length for n in unseen for code in jel_levels(codes[n])
            )
            for name, (scores, thresholds) in methods.items():
                parts = (
                    scores[:, within],
                    right[:, within],
                    scores[:, within] >= thresholds.get(length, np.inf),
                )
                pooled[name, level].append(np.stack([part.ravel() for part in parts]))
        coded.append(sum(place >= len(test) for place, _ in ours.suggestions()))
    for (name, level), found in sorted(pooled.items()):
        scores, right, suggested = np.hstack(found)
        hits, best = (
            (right * suggested).sum(),
            measure(scores, right, totals[level], PRECISION, LOWEST),
        )
        print(
            f"{name:<16}{level:<4} precision {hits / max(suggested.sum(), 1):.3f}"
            f" recall {hits / totals[level]:.3f};"
            f" recall at exactly {PRECISION}: {best.recall if best else 0:.3f}"
        )
    if others:
        print(f"{mean(coded) / len(others):.1%} of {len(others):,} other records get a code")


if __name__ == "__main__":
    main()
