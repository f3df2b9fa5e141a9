"""The JEL classes that have enough examples, and which example is in which."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from graphsvc.runs.classifying.outcome import TooFewExamples
from graphsvc.store.search.entries import jel_levels

_LEAST_OF_A_CLASS = 4


class Classes:
    """`stated` has each example's codes. A class is known by its place in `codes`.

    The broadest classes come first. `lengths`, `parents` and `shares` have a value for each, and a
    letter is its own parent. `depths` has the length of each example's longest code.
    """

    def __init__(self, stated: Sequence[set[str]]) -> None:
        levels = [jel_levels(own) for own in stated]
        self._frequency = Counter(code for own in levels for code in own)
        common = (code for code, n in self._frequency.items() if n >= _LEAST_OF_A_CLASS)
        self.codes = sorted(common, key=lambda code: (len(code), code))
        if not self.codes:
            raise TooFewExamples
        place = {code: n for n, code in enumerate(self.codes)}
        self.lengths = np.array(list(map(len, self.codes)))
        self.parents = np.array([place[code[:-1] or code] for code in self.codes])
        self.has = np.zeros((len(stated), len(place)), bool)
        for row, own in enumerate(levels):
            self.has[row, [place[code] for code in own if code in place]] = True
        self.shares = self.has.mean(axis=0)
        self.depths = np.array([max(map(len, own)) for own in levels])

    def families(self) -> Iterator[tuple[int | None, slice]]:
        """Each class with those directly below it, broadest first. The letters are below None."""
        for above, family in groupby(range(len(self.codes)), lambda n: self.codes[n][:-1]):
            places = list(family)
            yield int(self.parents[places[0]]) if above else None, slice(places[0], places[-1] + 1)

    def total(self, length: int) -> int:
        """How many codes of a level the examples state, those of rare classes included."""
        return sum(n for code, n in self._frequency.items() if len(code) == length)
