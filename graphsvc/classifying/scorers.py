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
from sklearn.exceptions import ConvergenceWarning
from sklearn.svm import LinearSVC

from graphsvc.classifying.classes import Classes
from graphsvc.classifying.vectors import Array, Sparse, Vectors, in_parts

_COSTS = 0.7, 2.0  # of a misplaced example, in the SVM of a letter and in those below it
_PASSES = 8  # over the examples; an SVM changes little after that
_LANDMARKS, _SHARPNESS, _RIDGE = 2000, 2.5, 0.6
_NEIGHBOURS, _TELLING_TERMS, _EXAMPLES_OF_A_TERM = 30, 50, 150
_DOUBT = 0.01  # the weight of an imagined neighbour without codes, which outvotes distant ones


class Scorer(Protocol):
    held_out: list[Array]

    def scores(self, papers: Vectors) -> Array:
        """For each paper and class, a score from about 0 to 1."""


class ByTerms:
    """A linear SVM for each class, which learns from the papers of the class above it.

    The mean of the folds' fits scores new papers.
    """

    def __init__(
        self, views: Sequence[Vectors], classes: Classes, folds: Array, step: Callable[[], None]
    ) -> None:
        self._classes, has, count = classes, classes.has, folds.max() + 1
        self._weights = np.zeros((views[0].terms.shape[1], has.shape[1]), np.float32)
        self._biases = np.zeros(has.shape[1], np.float32)
        self.held_out = [np.zeros(has.shape, np.float16) for _ in views]
        for fold in range(count):
            unseen = np.flatnonzero(folds == fold)
            theirs = [view.terms[unseen].tocsc() for view in views]
            for siblings, is_under_parent in classes.families():
                rows = np.flatnonzero(is_under_parent & (folds != fold))
                examples = views[0].terms[rows]
                used = np.flatnonzero(np.bincount(examples.indices))  # few terms are quicker
                cost = _COSTS[int(classes.lengths[siblings[0]] > 1)]
                weights, biases = _separate(examples[:, used], has[rows][:, siblings], cost, step)
                self._weights[np.ix_(used, siblings)] += weights / count
                self._biases[siblings] += biases / count
                for scores, terms in zip(self.held_out, theirs, strict=True):
                    scores[np.ix_(unseen, siblings)] = terms[:, used] @ weights + biases
            for scores in self.held_out:
                scores[unseen] = self._as_scores(scores[unseen].astype(np.float32))

    def scores(self, papers: Vectors) -> Array:
        return self._as_scores(papers.terms @ self._weights + self._biases)

    def _as_scores(self, margins: Array) -> Array:
        """A class scores no better than those above it."""
        parents = self._classes.parents
        above = np.minimum(margins, margins.take(parents, axis=1)).take(parents, axis=1)
        found: Array = (np.minimum(margins, above) + 1) / 2
        return found


def _separate(
    examples: Sparse, has: Array, cost: float, step: Callable[[], None]
) -> tuple[Array, Array]:
    """The weights and the bias of an SVM for each column of `has`."""
    weights = np.zeros((has.shape[1], examples.shape[1]), np.float32)
    biases = np.where(has.any(axis=0), 1, -1).astype(np.float32)
    examples = examples.astype(np.float64)
    for n, own in enumerate(has.T):
        if own.any() and not own.all() and examples.nnz:
            with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
                fitted = LinearSVC(
                    C=cost, dual=True, tol=0.1, max_iter=_PASSES, random_state=0
                ).fit(examples, own)
            weights[n], biases[n] = fitted.coef_[0], fitted.intercept_[0]
        step()
    return np.ascontiguousarray(weights.T), biases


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
        held = [np.flatnonzero(folds == fold) for fold in range(folds.max() + 1)]
        of_folds = list(map(sums, held))
        total = sum(of_folds[1:], of_folds[0])
        self.held_out = [np.zeros(has.shape, np.float16) for _ in views]
        for rows, own in zip(held, of_folds, strict=True):
            self._weights = solved(total - own)
            for part in in_parts(rows):
                for scores, view in zip(self.held_out, views, strict=True):
                    scores[part] = self.scores(view.only(part))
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
            for part in in_parts(np.flatnonzero(folds == fold)):
                for scores, view in zip(self.held_out, views, strict=True):
                    scores[part] = self.scores(view.only(part))
        self._index(views[0].terms, has)

    def scores(self, papers: Vectors) -> Array:
        likeness = _largest(papers.terms, _TELLING_TERMS) @ self._examples_by_term
        votes = _largest(likeness, _NEIGHBOURS).power(2)
        found: Array = (votes @ self._has).toarray() / (np.asarray(votes.sum(axis=1)) + _DOUBT)
        return found

    def _index(self, terms: Sparse, has: Array) -> None:
        self._examples_by_term = _largest(terms.T.tocsr(), _EXAMPLES_OF_A_TERM)
        self._has = csr_matrix(has, dtype=np.float32)


def _largest(matrix: Sparse, count: int) -> Sparse:
    """A copy with only the largest values of each row."""
    found = matrix.copy()
    for start, end in pairwise(found.indptr.tolist()):
        if end - start > count:
            row = found.data[start:end]
            row[row.argpartition(-count)[:-count]] = 0
    found.eliminate_zeros()
    return found
