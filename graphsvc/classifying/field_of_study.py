"""Tells papers like the examples from those of another field or in another language."""

from collections.abc import Sequence

import numpy as np

from graphsvc.classifying.vectors import SHORT, Array, Sparse, having, sizes_of

_FAMILIAR = 0.004  # the share of the examples that a word must be in to count as wholly familiar
_RARE = 0.002  # words in a smaller share of the papers say little about where a paper belongs
_STRANGEST = 0.03  # the share of the examples themselves that either test may turn away
_LEAST_GAP = 0.25  # in log odds for each word; another publisher's economics differs by less


class FieldOfStudy:
    """Two tests of a paper's words: are they familiar, and do they lean to the uncoded items?

    The second finds a field of which the consortium holds many uncoded papers, even where it shares
    much of its vocabulary with the examples. `views` has the examples' words, in full and then by
    their titles alone. `uncoded` has the number of uncoded items with each word.
    """

    def __init__(self, views: Sequence[Sparse], uncoded: Array) -> None:
        self._size, self._coded, self._uncoded = views[0].shape[0], having(views[0]), uncoded
        self._totals = max(self._coded.sum(), 1), max(uncoded.sum(), 1)
        scores = [self._scores(words, are_examples=True) for words in views]
        pooled, is_short = np.vstack(scores), np.concatenate([*map(sizes_of, views)]) < SHORT
        # A few words vary more than many, so short papers have limits of their own.
        groups = pooled[~is_short], pooled[is_short]
        self._limits = np.array([_limits(own if len(own) else pooled) for own in groups])
        self.has_examples = self._passes(scores[0], views[0])

    def has(self, words: Sparse) -> Array:
        """For each uncoded paper, whether it is of the examples' field."""
        return self._passes(self._scores(words, are_examples=False), words)

    def _passes(self, scores: Array, words: Sparse) -> Array:
        limits = self._limits[(sizes_of(words) < SHORT).astype(int)]
        found: Array = (scores >= limits).all(axis=1) & (scores[:, 0] > 0)
        return found

    def _scores(self, words: Sparse, are_examples: bool) -> Array:
        """Each paper's familiarity and leaning. A paper does not vouch for itself."""
        coded = self._coded[words.indices] - are_examples
        uncoded = np.maximum(self._uncoded[words.indices] - (not are_examples), 0)
        familiarity = np.minimum(np.log1p(coded) / np.log1p(max(self._size * _FAMILIAR, 1)), 1)
        least = _RARE * self._size / self._totals[0]
        leaning = np.log((coded / self._totals[0] + least) / (uncoded / self._totals[1] + least))
        sizes = sizes_of(words)
        rows = np.repeat(np.arange(len(sizes)), sizes)
        sums = [np.bincount(rows, own, len(sizes)) for own in (familiarity, leaning)]
        found: Array = np.column_stack(sums) / np.maximum(sizes, 1)[:, None]
        return found


def _limits(scores: Array) -> tuple[float, float]:
    familiarity, leaning = np.quantile(scores, _STRANGEST, axis=0)
    return familiarity, min(leaning, np.median(scores[:, 1]) - _LEAST_GAP)
