"""Tells papers like the examples from those of another field or in another language."""

import numpy as np

from graphsvc.runs.classifying.vectors import SHORT, Array, Counts, Sparse, having

_FAMILIAR = 0.004  # the share of the examples that a word must be in to count as wholly familiar
_UNFAMILIAR, _LEANING = 0.01, 0.025  # the share of the examples that each test may turn away
_LEAST_GAP = 0.3  # in log odds for each word; most of another publisher's economics differs by less
_PRIOR = 15_000  # words at the examples' rates, with which the other fields' counts start
_ROUNDS = 3


def of_the_field(examples: Counts, titles: Counts, uncoded: Counts) -> tuple[Array, Array]:
    """For each example and each uncoded paper, whether it is of the examples' field.

    A paper whose words are unfamiliar is not. Nor is one whose words are typical of the papers that
    were turned away, which finds the rest of a field that shares much of its vocabulary with the
    examples. `titles` are the examples again, by their titles alone.
    """
    groups = examples, titles, uncoded
    sizes = np.concatenate([group.sizes for group in groups])
    is_example = np.arange(len(sizes)) < 2 * len(examples.sizes)
    counts, present = [own.words for own in groups], [own.words.sign() for own in groups]

    def mean(weights: list[Sparse], for_examples: Array, for_uncoded: Array) -> Array:
        """For each paper, the weighted mean of its words' values."""
        values = for_examples, for_examples, for_uncoded
        means = (
            words @ own / np.maximum(words @ np.ones(len(own)), 1)
            for words, own in zip(weights, values, strict=True)
        )
        return np.concatenate(list(means))

    def reach(scores: Array, share: float, gap: float = 0) -> Array:
        """Which scores are not among the examples' lowest, or are within `gap` of their median."""
        limits = []
        for is_alike in (sizes < SHORT, sizes >= SHORT):  # a few words vary more than many
            own = scores[is_example & is_alike if is_alike[is_example].any() else is_example]
            limits.append(min(np.quantile(own, share), np.median(own) - gap))
        found: Array = scores >= np.where(sizes < SHORT, *limits)
        return found

    # No paper vouches for itself, so it is taken off the counts that it is part of.
    coded = having(examples.words)
    spreads = (coded - 1).clip(0), coded
    most = np.log1p(max(len(examples.sizes) * _FAMILIAR, 1))
    familiarity = mean(counts, *(np.minimum(np.log1p(spread) / most, 1) for spread in spreads))
    passes = is_familiar = reach(familiarity, _UNFAMILIAR) & (familiarity > 0)
    rates = [(spread + 0.5) / max(coded.sum(), 1) for spread in spreads]
    for _ in range(_ROUNDS):
        others = having(uncoded.words[~passes[~is_example]])
        leaning = np.where(
            passes | is_example,
            mean(present, *(_odds(rate, others, others.sum()) for rate in rates)),
            mean(present, *[_odds(rates[1], (others - 1).clip(0), others.sum())] * 2),
        )
        passes = is_familiar & reach(leaning, _LEANING, _LEAST_GAP)
    passes &= sizes > 1  # one word does not show a field
    return passes[: len(examples.sizes)], passes[~is_example]


def _odds(rates: Array, others: Array, total: int) -> Array:
    """Each word's log odds, from its rate in the examples and its count in the other fields."""
    theirs = (others + rates * _PRIOR) / (total + _PRIOR)
    # Other fields use any of the examples' words now and then, so no one word decides for them.
    found: Array = -np.log(0.2 + 0.8 * theirs / rates)
    return found
