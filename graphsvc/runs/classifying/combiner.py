"""Turns the scorers' scores into confidences, with a logistic regression for each level."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from graphsvc.runs.classifying.classes import Classes
from graphsvc.runs.classifying.vectors import SHORT, Array, in_parts

_CANDIDATES = 8  # for each paper and level


class Scored(NamedTuple):
    scores: Sequence[Array]  # from each scorer, for each paper and class
    sizes: Array  # of the papers, in words


class Combiner:
    """Learns from the examples' held-out scores, in each of their forms."""

    def __init__(self, classes: Classes, held_out: Sequence[Scored]) -> None:
        self._classes, self._regressions = classes, {}
        for length in np.unique(classes.lengths):
            known = np.flatnonzero(classes.depths >= length)  # "E5" leaves open if E52 is right
            parts = [
                self._evidence(own, rows, length) for own in held_out for rows in in_parts(known)
            ]
            right = np.concatenate([classes.has[pairs] for pairs, _ in parts])
            if right.any() and not right.all():
                regression = make_pipeline(
                    StandardScaler(), LogisticRegression(solver="newton-cholesky")
                )
                features = np.concatenate([own for _, own in parts])
                self._regressions[length] = regression.fit(features, right)

    def confidences(self, papers: Scored) -> Array:
        """For each paper and class, how likely the code is to be right."""
        found = np.zeros(papers.scores[0].shape, np.float32)
        for length, regression in self._regressions.items():
            for rows in in_parts(np.arange(len(found))):
                pairs, features = self._evidence(papers, rows, length)
                found[pairs] = regression.predict_proba(features)[:, 1]
        # A class is at least as likely as any in it.
        for narrower in reversed(range(len(self._classes.codes))):
            parent = self._classes.parents[narrower]
            found[:, parent] = np.maximum(found[:, parent], found[:, narrower])
        return found

    def _evidence(
        self, papers: Scored, rows: Array, length: int
    ) -> tuple[tuple[Array, Array], Array]:
        """The likeliest classes of a level, as (rows, classes), and what speaks for each."""
        level = np.flatnonzero(self._classes.lengths == length)
        mean = np.mean(
            [own[rows].take(level, axis=1).astype(np.float32) for own in papers.scores], axis=0
        )
        count = min(_CANDIDATES, len(level))
        best = np.argpartition(-mean, count - 1)[:, :count]
        means = np.take_along_axis(mean, best, axis=1)
        rows, classes = np.repeat(rows, count), level[best.ravel()]
        own = np.column_stack([scores[rows, classes] for scores in papers.scores]).astype(
            np.float32
        )
        features = np.column_stack(
            [
                own,
                np.sqrt(own.clip(0)),
                sum(scores[rows, self._classes.parents[classes]] for scores in papers.scores),
                (means - means.max(axis=1, keepdims=True)).ravel(),
                np.log(self._classes.shares[classes]),
                np.log1p(papers.sizes[rows]),
                np.ones(len(rows)),  # which gives short papers an intercept of their own
            ]
        ).astype(np.float32)
        # Scores mean something else for a title than for an abstract.
        return (rows, classes), np.hstack([features, features * (papers.sizes[rows, None] < SHORT)])
