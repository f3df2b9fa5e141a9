"""The classifier's thresholds and its choice of level, on papers whose truth is known."""

import random

import numpy as np
from fields_of_study import FILLER, WORDS, text_on

from graphsvc.classifying.classifier import Classifier, measure
from graphsvc.mapping.classified_text import Paper


def test_classes_that_cannot_be_told_apart_give_the_one_above_them():
    rng, papers, codes = random.Random(0), [], []
    for number, code in enumerate([*WORDS] * 40):
        papers.append(Paper(f"{text_on(code, number)} {number}"))
        alike = {"E52": ["E51", "E52", "E58"], "F13": ["F13", "F21", "F31"]}
        codes.append({rng.choice(alike.get(code, [code]))})
    uncoded = [Paper(text_on(code, -1)) for code in ("J24", "E52", "F13")]
    found = Classifier(papers, codes, uncoded, 0.9).suggest(uncoded)
    assert [list(own) for own in found] == [["J24"], ["E5"], ["F"]]


def test_a_field_that_fills_the_uncoded_items_gets_nothing():
    rng, clinical = (
        random.Random(0),
        ["patients", "hospital", "treatment", "care", "nurses", "doctors"],
    )
    papers, codes = [], []
    for number, code in enumerate([*WORDS] * 40):
        papers.append(Paper(f"{text_on(code, number)} {rng.choice(clinical) * (code == 'J24')}"))
        codes.append({code})
    medicine = [
        Paper(" ".join([*rng.sample(clinical, 5), *rng.sample(FILLER.split(), 2), "training"]))
        for _ in range(100)
    ]
    economics = [Paper(text_on(code, -1)) for code in WORDS]
    classifier = Classifier(papers, codes, medicine + economics, 0.75)
    assert not any(classifier.suggest(medicine))
    assert [list(own) for own in classifier.suggest(economics)] == [[code] for code in WORDS]


def test_a_threshold_is_the_lowest_that_reaches_the_precision():
    rng = np.random.default_rng(0)
    for _ in range(30):
        scores, wanted = rng.integers(0, 30, 300) / 30, rng.uniform(0.6, 1)
        right = rng.random(300) < scores
        enough = [
            bar
            for bar in np.unique(scores)
            if right[scores >= bar].mean() >= wanted and (scores >= bar).sum() >= 20
        ]
        found = measure(scores, right, right.sum(), wanted)
        assert (found and found.threshold) == min(enough, default=None)
