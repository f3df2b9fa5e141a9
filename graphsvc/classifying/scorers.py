"""Two ways of scoring every class for a paper. They err differently, so both are used.

Each is fitted once for every fold. That gives scores for examples that it has not seen, and the
mean of the fits scores new papers.
"""

import warnings
from collections.abc import Callable, Sequence

import numpy as np
from scipy.linalg import solve
from sklearn.exceptions import ConvergenceWarning
from sklearn.preprocessing import normalize
from sklearn.svm import LinearSVC
from sklearn.utils.extmath import randomized_svd

from graphsvc.classifying.vectors import Array, Sparse

_COST = 0.7  # of a misplaced example, in the support vector machine
_TOPICS, _LANDMARKS, _SHARPNESS, _RIDGE = 150, 3000, 2.5, 0.45
_AT_ONCE = 2000  # papers


class ByTerms:
    """A linear SVM for each class. Below the letters, each learns only from its letter's papers.

    `views` are the examples in several forms, the first of which is learnt from. `held_out` has the
    scores of each form, from the fit that did not see that example.
    """

    def __init__(
        self,
        views: Sequence[Sparse],
        has: Array,
        letters: Array,
        folds: Array,
        step: Callable[[], None],
    ) -> None:
        self._weights = np.zeros((views[0].shape[1], has.shape[1]), np.float32)
        self._biases = np.zeros(has.shape[1], np.float32)
        self.held_out = [np.zeros(has.shape, np.float16) for _ in views]
        count = folds.max() + 1
        for fold in range(count):
            unseen = [view[folds == fold] for view in views]
            for letter in np.unique(letters):
                narrower = [n for n in np.flatnonzero(letters == letter) if n != letter]
                for rows, classes in (
                    (folds != fold, [letter]),
                    ((folds != fold) & has[:, letter], narrower),
                ):
                    examples = views[0][rows].astype(np.float64)
                    for n in classes:
                        weights, bias = _separate(examples, has[rows, n])
                        self._weights[:, n] += weights / count
                        self._biases[n] += bias / count
                        for scores, view in zip(self.held_out, unseen, strict=True):
                            scores[folds == fold, n] = view @ weights + bias
                        step()

    def scores(self, vectors: Sparse) -> Array:
        found: Array = vectors @ self._weights + self._biases
        return found


def _separate(examples: Sparse, has: Array) -> tuple[Array, float]:
    if has.all() or not has.any():
        return np.zeros(examples.shape[1], np.float32), 1.0 if has.any() else -1.0
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        fitted = LinearSVC(C=_COST, dual=True, tol=0.1, random_state=0).fit(examples, has)
    return fitted.coef_[0].astype(np.float32), float(fitted.intercept_[0])


class ByTopics:
    """Kernel ridge regression on latent topics, for papers that are alike in other words.

    A paper is compared with up to 3,000 of the examples, so the time grows only with their number.
    The arguments and `held_out` are as for `ByTerms`.
    """

    def __init__(self, views: Sequence[Sparse], has: Array, folds: Array) -> None:
        topics = min(_TOPICS, min(views[0].shape) - 1)
        self._topics = np.ascontiguousarray(
            randomized_svd(views[0], topics, n_iter=3, random_state=0)[2].T
        )
        chosen = np.random.default_rng(0).permutation(len(has))[:_LANDMARKS]
        self._landmarks = normalize(views[0][chosen] @ self._topics).astype(np.float64)
        self._usual = has.mean(axis=0)
        count, size = folds.max() + 1, len(chosen)

        def sums(fold: int) -> tuple[Array, Array]:
            gram, moments, rows = (
                np.zeros((size, size)),
                np.zeros((size, has.shape[1])),
                np.flatnonzero(folds == fold),
            )
            for part in np.split(rows, range(_AT_ONCE, len(rows), _AT_ONCE)):
                likeness = self._likeness(views[0][part])
                gram += likeness.T @ likeness
                moments += likeness.T @ (has[part] - self._usual)
            return gram, moments

        of_folds = list(map(sums, range(count)))
        penalty = _RIDGE * self._likeness(views[0][chosen]) + 1e-5 * np.eye(size)
        self._weights = np.zeros((size, has.shape[1]))
        self.held_out = [np.zeros(has.shape, np.float16) for _ in views]
        for fold in range(count):
            others = of_folds[:fold] + of_folds[fold + 1 :]
            # Equal papers make the system ill-conditioned, which does no harm.
            with warnings.catch_warnings(action="ignore"):
                weights = solve(
                    sum((g for g, _ in others), penalty), sum(m for _, m in others), assume_a="pos"
                )
            self._weights += weights / count
            rows = np.flatnonzero(folds == fold)
            for part in np.split(rows, range(_AT_ONCE, len(rows), _AT_ONCE)):
                for scores, view in zip(self.held_out, views, strict=True):
                    scores[part] = self._likeness(view[part]) @ weights + self._usual

    def scores(self, vectors: Sparse) -> Array:
        found: Array = self._likeness(vectors) @ self._weights + self._usual
        return found

    def _likeness(self, vectors: Sparse) -> Array:
        cosines = normalize(vectors @ self._topics).astype(np.float64) @ self._landmarks.T
        found: Array = np.exp(_SHARPNESS * (cosines - 1))
        return found
