"""Learns JEL codes from examples, and sets its thresholds by cross-validation."""

from collections import Counter
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple
from zlib import crc32

import numpy as np
from scipy.sparse import vstack
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from graphsvc.classifying.field_of_study import FieldOfStudy
from graphsvc.classifying.outcome import LEVELS
from graphsvc.classifying.scorers import ByTerms, ByTopics
from graphsvc.classifying.vectors import SHORT, Array, Counts, Vocabulary, counted, having, sizes_of
from graphsvc.mapping.classified_text import Paper
from graphsvc.mapping.values.text import folded
from graphsvc.parallel import batches
from graphsvc.progress import Progress, no_progress
from graphsvc.search.entries import jel_levels

LEAST_EXAMPLES, _LEAST_OF_A_CLASS = 50, 4
_LEAST_MEASURED = 20  # suggestions; the precision of fewer says little
_MANY_EXAMPLES = 10_000  # from here on three folds measure well enough, and five take too long
_CANDIDATES = 10  # for each paper and level
# Where most codes are easy, the precision leaves room for wild guesses. So no code is suggested
# whose own confidence is this far below it.
_SLACK = 0.45
_MOST_SAMPLED = 15_000  # uncoded papers, to see which words are typical of them
_AT_ONCE = 2000


class TooFewExamples(Exception):
    pass


class Measured(NamedTuple):
    threshold: float
    precision: float
    recall: float


class Classifier:
    """Learns from `papers` and their `codes`. The `uncoded` show what other fields look like.

    `measured` has the levels at which the precision is reached, by the length of their codes.
    """

    def __init__(
        self,
        papers: Sequence[Paper],
        codes: Sequence[set[str]],
        uncoded: Sequence[Paper],
        precision: float,
        progress: Progress = no_progress,
    ) -> None:
        stated = [jel_levels(own) for own in codes]
        frequency = Counter(code for own in stated for code in own)
        self.classes = sorted(code for code, n in frequency.items() if n >= _LEAST_OF_A_CLASS)
        if len(papers) < LEAST_EXAMPLES or not self.classes:
            raise TooFewExamples
        place = {code: n for n, code in enumerate(self.classes)}
        self._lengths = np.array(list(map(len, self.classes)))
        self._parents = np.array([place[code[:-1] or code] for code in self.classes])
        self._letters = np.array([place[code[0]] for code in self.classes])
        has = np.zeros((len(papers), len(place)), bool)
        for row, own in enumerate(stated):
            has[row, [place[code] for code in own if code in place]] = True
        self._shares = has.mean(axis=0)
        depths = np.array([max(map(len, own)) for own in stated])

        confidences = self._learn(papers, has, depths, uncoded, progress)
        totals = {
            n: sum(k for code, k in frequency.items() if len(code) == n) for n in LEVELS.values()
        }
        self.measured: dict[int, Measured] = {}
        least = max(precision - _SLACK, 0)
        for length in LEVELS.values():
            within = np.ix_(depths >= length, self._lengths == length)
            if not (
                found := measure(confidences[within], has[within], totals[length], precision, least)
            ):
                break
            # A class is never easier to suggest than the one above it.
            self.measured[length], least = found, found.threshold

    def confidences(self, papers: Sequence[Paper]) -> Array:
        """For each paper and class, how likely the code is to be right."""
        counts = counted(papers)
        vectors = self._vocabulary.vectors(counts)
        scores = self._by_terms.scores(vectors), self._by_topics.scores(vectors)
        return self._combined(*scores, sizes_of(counts.words), self._field.has(counts.words))

    def suggest(self, papers: Sequence[Paper]) -> list[dict[str, float]]:
        """For each paper, the narrowest classes that are sure enough, with their confidences."""
        confidences, found = self.confidences(papers), []
        bars = [self.measured[n].threshold if n in self.measured else np.inf for n in self._lengths]
        for row, is_sure in zip(confidences, confidences >= np.array(bars), strict=True):
            sure = {self.classes[n]: round(float(row[n]), 2) for n in np.flatnonzero(is_sure)}
            broader = {code[:-1] for code in sure}
            found.append({code: sureness for code, sureness in sure.items() if code not in broader})
        return found

    def _learn(
        self,
        papers: Sequence[Paper],
        has: Array,
        depths: Array,
        uncoded: Sequence[Paper],
        progress: Progress,
    ) -> Array:
        """Fit everything, and return each example's confidences from fits that did not see it.

        The examples are scored by their titles alone too, as many records have no more.
        """
        progress("Reading the examples", 0, 1)
        counts = [_counted(papers), _counted([Paper(paper.title) for paper in papers])]
        self._vocabulary = Vocabulary(counts[0])
        if len(self._vocabulary) < 2:
            raise TooFewExamples
        views = list(map(self._vocabulary.vectors, counts))
        words = [own.words for own in counts]
        sizes = list(map(sizes_of, words))
        del counts
        progress("Reading the examples", 1, 1)
        self._field = FieldOfStudy(words, _spread_of_words(uncoded, progress))
        # Versions of one paper share a title, and must not vouch for each other.
        number = 5 if len(papers) < _MANY_EXAMPLES else 3
        titles = [crc32(folded(paper.title).encode()) for paper in papers]
        if (folds := np.unique(titles, return_inverse=True)[1] % number).max() < number - 1:
            raise TooFewExamples
        done, steps = count(1), number * len(self.classes)
        self._by_topics = ByTopics(views, has, folds)
        self._by_terms = ByTerms(
            views, has, self._letters, folds, lambda: progress("Learning", next(done), steps)
        )
        del views, words
        held_out = list(zip(self._by_terms.held_out, self._by_topics.held_out, sizes, strict=True))
        self._by_terms.held_out = self._by_topics.held_out = []
        self._fit_combiners(held_out, has, depths)
        return self._combined(*held_out[0], self._field.has_examples)

    def _fit_combiners(
        self, held_out: list[tuple[Array, Array, Array]], has: Array, depths: Array
    ) -> None:
        """For each level, learn how likely a code is from its scores and those above it."""
        self._combiners = {}
        for length in np.unique(self._lengths):
            evidence, truth = [], []
            for scores in held_out:
                rows, classes, features = self._evidence(*scores, length)
                is_known = depths[rows] >= length  # "E5" does not say whether E52 is right
                evidence.append(features[is_known])
                truth.append(has[rows, classes][is_known])
            right = np.concatenate(truth)
            if right.any() and not right.all():
                combiner = make_pipeline(StandardScaler(), LogisticRegression(max_iter=500))
                self._combiners[int(length)] = combiner.fit(np.concatenate(evidence), right)

    def _evidence(
        self, by_terms: Array, by_topics: Array, sizes: Array, length: int
    ) -> tuple[Array, Array, Array]:
        """Each paper's likeliest classes of a level: rows, classes, and what speaks for each."""
        best = _best(by_topics, np.flatnonzero(self._lengths == length))
        rows, classes = np.repeat(np.arange(len(best)), best.shape[1]), best.ravel()
        lineage = classes, self._parents[classes], self._letters[classes]
        own = by_topics[rows, classes]
        features = np.column_stack(
            [
                *(scores[rows, which] for scores in (by_terms, by_topics) for which in lineage),
                own - by_topics[rows, best[rows, 0]],
                *(np.log(self._shares[which]) for which in lineage[:2]),
                np.log1p(sizes[rows]),
            ]
        ).astype(np.float32)
        return rows, classes, np.hstack([features, features * (sizes[rows, None] < SHORT)])

    def _combined(
        self, by_terms: Array, by_topics: Array, sizes: Array, is_of_the_field: Array
    ) -> Array:
        found = np.zeros(by_terms.shape, np.float32)
        for length, combiner in self._combiners.items():
            rows, classes, features = self._evidence(by_terms, by_topics, sizes, length)
            found[rows, classes] = combiner.predict_proba(features)[:, 1]
        for narrower in np.argsort(-self._lengths):  # a class is at least as likely as any in it
            parent = self._parents[narrower]
            found[:, parent] = np.maximum(found[:, parent], found[:, narrower])
        found[~is_of_the_field] = 0
        return found


def measure(
    scores: Array, right: Array, total: int, precision: float, least: float = -np.inf
) -> Measured | None:
    """The lowest threshold above `least` that reaches a precision. `total` codes could be found."""
    is_candidate = scores > least
    order = np.argsort(-scores[is_candidate], kind="stable")
    ranked, hits = scores[is_candidate][order], np.cumsum(right[is_candidate][order])
    made = np.arange(1, len(hits) + 1)
    is_last_of_equals = np.append(ranked[:-1] > ranked[1:], True)[: len(ranked)]
    enough = np.flatnonzero(
        (hits >= precision * made) & (made >= _LEAST_MEASURED) & is_last_of_equals
    )
    if not len(enough):
        return None
    at = enough[-1]
    return Measured(float(ranked[at]), float(hits[at] / made[at]), float(hits[at] / total))


def _counted(papers: Sequence[Paper]) -> Counts:
    parts = map(counted, batches(papers, _AT_ONCE))
    return Counts._make(vstack(matrices, format="csr") for matrices in zip(*parts, strict=True))


def _spread_of_words(papers: Sequence[Paper], progress: Progress) -> Array:
    sample = papers[:: len(papers) // _MOST_SAMPLED + 1]
    found, done = having(counted([Paper("")]).words), 0
    for batch in batches(sample, _AT_ONCE):
        found += having(counted(batch).words)
        progress("Reading the other items", done := done + len(batch), len(sample))
    return found


def _best(scores: Array, classes: Array) -> Array:
    """Each row's highest-scoring classes. It sorts a few rows at a time, to spare memory."""
    parts = np.split(scores, range(_AT_ONCE, len(scores), _AT_ONCE))
    orders = (np.argsort(-part[:, classes], axis=1, kind="stable") for part in parts)
    return np.concatenate([classes[order[:, :_CANDIDATES]] for order in orders])
