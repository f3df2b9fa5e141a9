"""Learns JEL codes from examples, and sets its thresholds by cross-validation."""

from collections.abc import Iterator, Sequence
from itertools import count
from zlib import crc32

import numpy as np

from graphsvc.derive.mapping.classified_text import Paper
from graphsvc.derive.mapping.values.text import folded
from graphsvc.runs.classifying.classes import Classes
from graphsvc.runs.classifying.combiner import Combiner, Scored
from graphsvc.runs.classifying.field_of_study import of_the_field
from graphsvc.runs.classifying.outcome import LEVELS, TooFewExamples
from graphsvc.runs.classifying.scorers import ByNeighbours, ByTerms, ByTopics, Scorer
from graphsvc.runs.classifying.thresholds import Measured, measure
from graphsvc.runs.classifying.vectors import Array, Counts, Vectors, Vocabulary, in_parts
from graphsvc.system.memory import return_freed_memory
from graphsvc.system.progress import Progress, no_progress

_LEAST_EXAMPLES = 50
_MANY_EXAMPLES = 10_000  # from here on three folds measure well enough, and five take too long
# Where most codes are easy, the precision leaves room for wild guesses. So no code is suggested
# whose own confidence is this far below it.
_SLACK = 0.45


class Classifier:
    """Learns from `examples` and their `codes`, to suggest codes for the `uncoded` papers.

    `measured` has the levels at which the precision is reached, by the length of their codes.
    Raises TooFewExamples.
    """

    def __init__(
        self,
        examples: Sequence[Paper],
        codes: Sequence[set[str]],
        uncoded: Sequence[Paper],
        precision: float,
        progress: Progress = no_progress,
    ) -> None:
        if len(examples) < _LEAST_EXAMPLES:
            raise TooFewExamples
        self.classes, folds = Classes(codes), _folds(examples)
        views, passes = self._read(examples, uncoded, progress)
        return_freed_memory()
        held_out = self._learn(views, folds, progress)
        del views
        return_freed_memory()
        self._combiner = Combiner(self.classes, held_out)
        del held_out[1:]
        confidences = self._combiner.confidences(held_out.pop())
        confidences[~passes] = 0
        self.measured = self._measure(confidences, precision)
        progress("Setting the thresholds", 1, 1)

    def confidences(self) -> Iterator[tuple[Array, Array]]:
        """The places of some uncoded papers, and how likely each class is to be right for each.

        Papers from another field are left out.
        """
        for rows in in_parts(np.arange(len(self._places))):
            papers = self._uncoded.only(rows)
            scored = Scored([scorer.scores(papers) for scorer in self._scorers], papers.sizes)
            yield self._places[rows], self._combiner.confidences(scored)

    def suggestions(self) -> Iterator[tuple[int, dict[str, float]]]:
        """The place of each uncoded paper that gets codes, and those with their confidences.

        They are the narrowest classes that are sure enough.
        """
        codes, lengths = self.classes.codes, self.classes.lengths
        bars = np.array(
            [self.measured[n].threshold if n in self.measured else np.inf for n in lengths]
        )
        for places, confidences in self.confidences():
            for place, row in zip(places.tolist(), confidences, strict=True):
                if sure := {codes[n]: round(float(row[n]), 2) for n in np.flatnonzero(row >= bars)}:
                    broader = {code[:-1] for code in sure}
                    yield place, {code: sure[code] for code in sorted(sure.keys() - broader)}

    def _read(
        self, examples: Sequence[Paper], uncoded: Sequence[Paper], progress: Progress
    ) -> tuple[list[Vectors], Array]:
        """Keep the uncoded papers of the field. Returns the examples, and which would pass as such.

        The examples come whole and then by their titles alone, as many records have no more.
        """
        whole = Counts.of(examples, "Reading the examples", progress)
        titles = Counts.of([Paper(paper.title) for paper in examples], "", no_progress)
        others = Counts.of(uncoded, "Reading the other items", progress)
        progress("Finding topics", 0, 1)
        passes, is_of_the_field = of_the_field(whole, titles, others)
        self._places = np.flatnonzero(is_of_the_field)
        others = others.only(self._places)
        vocabulary = Vocabulary(whole, others)
        self._uncoded = vocabulary.vectors(others)
        progress("Finding topics", 1, 1)
        return [vocabulary.vectors(whole), vocabulary.vectors(titles)], passes

    def _learn(self, views: list[Vectors], folds: Array, progress: Progress) -> list[Scored]:
        """Fit the scorers, and return their held-out scores for each view."""
        has = self.classes.has
        done, steps = count(1), (folds.max() + 2) * has.shape[1]
        progress("Learning", 0, steps)
        self._scorers: list[Scorer] = [
            ByTopics(views, has, folds),
            ByNeighbours(views, has, folds),
            ByTerms(views, self.classes, folds, lambda: progress("Learning", next(done), steps)),
        ]
        progress("Setting the thresholds", 0, 1)
        return [
            Scored([scorer.held_out.pop(0) for scorer in self._scorers], view.sizes)
            for view in views
        ]

    def _measure(self, confidences: Array, precision: float) -> dict[int, Measured]:
        classes, measured, least = self.classes, {}, max(precision - _SLACK, 0)
        for length in LEVELS.values():
            within = np.ix_(classes.depths >= length, classes.lengths == length)
            scores, right = confidences[within], classes.has[within]
            if not (found := measure(scores, right, classes.total(length), precision, least)):
                break
            # A class is never easier to suggest than the one above it.
            measured[length], least = found, found.threshold
        return measured


def _folds(examples: Sequence[Paper]) -> Array:
    """Each example's fold. Papers with one title share it, so as not to vouch for each other."""
    number = 5 if len(examples) < _MANY_EXAMPLES else 3
    titles = [crc32(folded(paper.title).encode()) for paper in examples]
    folds: Array = np.unique(titles, return_inverse=True)[1] % number
    if folds.max() < number - 1:
        raise TooFewExamples
    return folds
