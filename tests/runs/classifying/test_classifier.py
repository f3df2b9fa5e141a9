"""The classifier's thresholds and its choice of level, on papers whose truth is known."""

import random

import numpy as np
import pytest
from fields_of_study import DUTCH, SURGERY, WORDS, text_on

from graphsvc.derive.mapping.classified_text import Paper
from graphsvc.runs.classifying.classifier import Classifier
from graphsvc.runs.classifying.thresholds import measure


def test_classes_that_cannot_be_told_apart_give_the_one_above_them():
    rng, papers, codes = random.Random(0), [], []
    for number, code in enumerate([*WORDS] * 40):
        papers.append(Paper(f"{text_on(code, number)} {number}"))
        alike = {"E52": ["E51", "E52", "E58"], "F13": ["F13", "F21", "F31"]}
        codes.append({rng.choice(alike.get(code, [code]))})
    uncoded = [Paper(text_on(code, -1)) for code in ("J24", "E52", "F13")]
    found = Classifier(papers, codes, uncoded, 0.9).suggestions()
    assert [list(own) for _, own in found] == [["J24"], ["E5"], ["F"]]


def test_a_field_that_fills_the_uncoded_items_gets_nothing():
    """A third of its papers have only words that the examples have too."""
    rng = random.Random(0)
    clinical = ["patients", "hospital", "treatment", "care", "nurses", "doctors"]
    papers, codes = [], []
    for number, code in enumerate([*WORDS] * 40):
        papers.append(Paper(f"{text_on(code, number)} {rng.choice(clinical) * (code == 'J24')}"))
        codes.append({code})
    medicine = [
        Paper(
            " ".join(
                [*rng.sample(clinical, 5), "training", *rng.sample(SURGERY.split(), n % 3 * 3)]
            )
        )
        for n in range(1500)
    ]
    economics = [Paper(text_on(code, -1)) for code in WORDS]
    found = Classifier(papers, codes, economics + medicine, 0.75).suggestions()
    assert [(place, *own) for place, own in found] == list(enumerate(WORDS))


def test_another_publishers_economics_is_of_the_field():
    """Every uncoded paper has that publisher's wording, which the examples seldom use."""
    rng, wording = random.Random(0), ["article", "recommendations", "findings", "purpose"]
    examples = [
        Paper(f"{text_on(code, number)} {rng.choice(wording) * (number % 5 == 0)}")
        for number, code in enumerate([*WORDS] * 40)
    ]
    truth = [*WORDS] * 30
    theirs = [Paper(" ".join([text_on(code, -n), *wording])) for n, code in enumerate(truth, 1)]
    found = Classifier(examples, [{code} for code in [*WORDS] * 40], theirs, 0.75).suggestions()
    assert [(place, *own) for place, own in found] == list(enumerate(truth))


@pytest.mark.parametrize(
    "uncoded", [[], [Paper("")], [Paper(DUTCH)], [Paper("The tariff of 1999")]]
)
def test_with_nothing_to_suggest_for_it_still_measures(uncoded):
    papers = [Paper(text_on(code, number)) for number, code in enumerate([*WORDS] * 15)]
    classifier = Classifier(papers, [{code} for code in [*WORDS] * 15], uncoded, 0.75)
    assert classifier.measured[3].precision >= 0.75
    assert list(classifier.suggestions()) == []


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
        found = measure(scores, right, right.sum(), wanted, least=-1)
        assert (found and scores[scores >= found.threshold].min()) == min(enough, default=None)
