"""Finds how sure a suggestion must be for the suggestions to reach a precision."""

from typing import NamedTuple

import numpy as np

from graphsvc.runs.classifying.vectors import Array

_LEAST_MEASURED = 20  # suggestions; the precision of fewer says little


class Measured(NamedTuple):
    threshold: float
    precision: float
    recall: float


def measure(
    scores: Array, right: Array, total: int, precision: float, least: float
) -> Measured | None:
    """The threshold above `least` that suggests most at a precision. `total` codes could be found.

    It lies halfway between the lowest score that is suggested and the next.
    """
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
    threshold = (float(ranked[at]) + float(np.append(ranked, least)[at + 1])) / 2
    return Measured(threshold, float(hits[at] / made[at]), float(hits[at] / total))
