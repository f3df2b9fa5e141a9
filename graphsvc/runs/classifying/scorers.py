"""Three ways of scoring every class for a paper. They err differently, so all are used.

A scorer learns from the first of `views`, which are the examples in several forms. `has` says which
classes each example is in, and `folds` which part of the examples it is held out with. For each
view, `held_out` has the scores that the examples get when their own fold is not learnt from.
"""

import warnings
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Protocol

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.sparse import csr_matrix
from sklearn import config_context
from sklearn.exceptions import ConvergenceWarning
from sklearn.svm import LinearSVC

from graphsvc.runs.classifying.classes import Classes
from graphsvc.runs.classifying.vectors import Array, Sparse, Vectors, in_parts

_COST = 0.6  # of a misplaced example, in a support vector machine
_PASSES = 5  # over the examples; an SVM changes little after that
_LANDMARKS, _SHARPNESS, _RIDGE = 2000, 2.5, 0.6
_NEIGHBOURS, _TELLING_TERMS, _EXAMPLES_OF_A_TERM = 30, 50, 150
_DOUBT = 0.01  # the weight of an imagined neighbour without codes, which outvotes distant ones


class Scorer(Protocol):
    held_out: list[Array]

    def scores(self, papers: Vectors) -> Array:
        """For each paper and class, a score from about 0 to 1."""


class ByTerms:
    """A linear SVM for each class.

    It learns from the papers of the class above it, and from as many others that come closest to
    being in that class. That does about as well as learning from all papers, and much sooner.
    """

    def __init__(
        self, views: Sequence[Vectors], classes: Classes, folds: Array, step: Callable[[], None]
    ) -> None:
        self._classes, self._step, terms, has = classes, step, views[0].terms, classes.has
        self._weights = np.zeros((terms.shape[1], has.shape[1]), np.float32)
        self._biases = np.zeros(has.shape[1], np.float32)
        self.held_out = [np.zeros(has.shape, np.float16) for _ in views]
        for fold in range(folds.max() + 1):
            self._fit(terms[folds != fold], has[folds != fold])
            _hold_out(self, views, folds == fold)
        self._fit(terms, has)

    def scores(self, papers: Vectors) -> Array:
        """A class scores no better than those above it."""
        margins, parents = papers.terms @ self._weights + self._biases, self._classes.parents
        above = np.minimum(margins, margins.take(parents, axis=1)).take(parents, axis=1)
        found: Array = (np.minimum(margins, above) + 1) / 2
        return found

    def _fit(self, terms: Sparse, has: Array) -> None:
        self._weights[:] = 0
        margins: dict[int, Array] = {}  # of the examples, for the classes that have others below
        for parent, siblings in self._classes.families():
            rows, above = np.arange(len(has)), np.full(len(has), np.inf, np.float32)
            if parent is not None:
                above, is_in = margins.pop(parent), has[:, parent]
                closest = np.argsort(np.where(is_in, -np.inf, -above), kind="stable")
                rows = np.sort(closest[: 2 * is_in.sum()])
            self._separate(terms[rows], has[rows, siblings], siblings)
            if self._classes.lengths[siblings.start] < 3:
                own = terms @ self._weights[:, siblings] + self._biases[siblings]
                margins.update(enumerate(np.minimum(own.T, above), siblings.start))

    def _separate(self, examples: Sparse, has: Array, classes: slice) -> None:
        used = np.flatnonzero(np.bincount(examples.indices))  # few terms are quicker
        examples = examples[:, used].astype(np.float64)
        weights, biases = np.zeros((has.shape[1], len(used))), np.where(has.any(axis=0), 1.0, -1.0)
        svm = LinearSVC(C=_COST, dual=True, tol=0.1, max_iter=_PASSES, random_state=0)
        for n, own in enumerate(has.T):
            if own.any() and not own.all() and len(used):
                with (
                    warnings.catch_warnings(action="ignore", category=ConvergenceWarning),
                    config_context(assume_finite=True, skip_parameter_validation=True),
                ):
                    svm.fit(examples, own)
                weights[n], biases[n] = svm.coef_[0], svm.intercept_[0]
            self._step()
        self._weights[used, classes], self._biases[classes] = weights.T, biases


class ByTopics:
    """Kernel ridge regression on latent topics, for papers that are alike in other words.

    A paper is compared with up to 2,000 of the examples, so the time grows only with their number.
    """

    def __init__(self, views: Sequence[Vectors], has: Array, folds: Array) -> None:
        topics, self._usual = views[0].topics, has.mean(axis=0, dtype=np.float32)
        self._landmarks = topics[np.random.default_rng(0).permutation(len(has))[:_LANDMARKS]]
        size = len(self._landmarks)

        def sums(rows: Array) -> Array:
            """Both sides of the normal equations, side by side."""
            found = np.zeros((size, size + has.shape[1]))
            for part in in_parts(rows):
                likeness = self._likeness(topics[part]).astype(np.float64)
                found[:, :size] += likeness.T @ likeness
                found[:, size:] += likeness.T @ (has[part] - self._usual)
            return found

        def solved(sides: Array) -> Array:
            weights: Array = cho_solve(cho_factor(sides[:, :size] + penalty), sides[:, size:])
            return weights.astype(np.float32)

        # Without the small diagonal, equal papers would leave the equations without a solution.
        penalty = _RIDGE * self._likeness(self._landmarks.astype(np.float64)) + 1e-4 * np.eye(size)
        of_folds = [sums(np.flatnonzero(folds == fold)) for fold in range(folds.max() + 1)]
        total = sum(of_folds[1:], of_folds[0])
        self.held_out = [np.zeros(has.shape, np.float16) for _ in views]
        for fold, own in enumerate(of_folds):
            self._weights = solved(total - own)
            _hold_out(self, views, folds == fold)
        self._weights = solved(total)

    def scores(self, papers: Vectors) -> Array:
        found: Array = self._likeness(papers.topics) @ self._weights + self._usual
        return found

    def _likeness(self, topics: Array) -> Array:
        found: Array = np.exp(_SHARPNESS * (topics @ self._landmarks.T - 1))
        return found


class ByNeighbours:
    """A vote of the examples that share most with a paper, which finds classes with few examples.

    Only a paper's most telling terms count, and only the examples in which each weighs most. So
    the time for one paper does not grow with the number of examples.
    """

    def __init__(self, views: Sequence[Vectors], has: Array, folds: Array) -> None:
        self.held_out = [np.zeros(has.shape, np.float16) for _ in views]
        for fold in range(folds.max() + 1):
            self._index(views[0].terms[folds != fold], has[folds != fold])
            _hold_out(self, views, folds == fold)
        self._index(views[0].terms, has)

    def scores(self, papers: Vectors) -> Array:
        likeness = _largest(papers.terms, _TELLING_TERMS) @ self._examples_by_term
        votes = _largest(likeness, _NEIGHBOURS).power(2)
        found: Array = (votes @ self._has).toarray() / (np.asarray(votes.sum(axis=1)) + _DOUBT)
        return found

    def _index(self, terms: Sparse, has: Array) -> None:
        self._examples_by_term = _largest(terms.T.tocsr(), _EXAMPLES_OF_A_TERM)
        self._has = csr_matrix(has, dtype=np.float32)


def _hold_out(scorer: Scorer, views: Sequence[Vectors], is_unseen: Array) -> None:
    """Note the scores of the examples that the scorer's present fit has not seen."""
    for rows in in_parts(np.flatnonzero(is_unseen)):
        for scores, view in zip(scorer.held_out, views, strict=True):
            scores[rows] = scorer.scores(view.only(rows))


def _largest(matrix: Sparse, count: int) -> Sparse:
    """A copy with only the largest values of each row."""
    found = matrix.copy()
    for start, end in pairwise(found.indptr.tolist()):
        if end - start > count:
            row = found.data[start:end]
            row[row.argpartition(-count)[:-count]] = 0
    found.eliminate_zeros()
    return found
