"""Papers as counted words, weighted terms and latent topics."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain, pairwise, repeat
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import hstack, vstack
from sklearn.feature_extraction import FeatureHasher
from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS
from sklearn.preprocessing import normalize
from sklearn.utils.extmath import randomized_svd

from graphsvc.derive.mapping.classified_text import Paper
from graphsvc.runs.classifying.outcome import TooFewExamples
from graphsvc.store.search.words import spellings, terms
from graphsvc.system.parallel import batches
from graphsvc.system.progress import Progress

Array: TypeAlias = NDArray[Any]
Sparse: TypeAlias = Any  # a CSR matrix, with a row for each paper

_AT_ONCE = 2000  # papers, wherever all of them would take too much memory
SHORT = 20  # distinct words; a paper with fewer has little more than a title
_COMMON = frozenset(terms(" ".join(ENGLISH_STOP_WORDS)))
_BUCKETS, _MOST_TERMS, _TOPICS = 2**21, 80_000, 200
_MOST_FOR_TOPICS = 40_000  # papers
_RARITY = 1.3  # the power of IDF; above 1, rare terms count for more than is usual


class Counts(NamedTuple):
    """How often each paper has each word, and each pair of words. A title counts twice."""

    words: Sparse
    pairs: Sparse
    venue: Sparse  # its words

    @classmethod
    def of(cls, papers: Sequence[Paper], step: str, progress: Progress) -> Self:
        parts, done = [], 0
        for batch in batches(papers, _AT_ONCE) if papers else [[]]:
            parts.append(_counted(batch))
            progress(step, done := done + len(batch), len(papers))
        return cls._make(vstack(own, format="csr") for own in zip(*parts, strict=True))

    def only(self, rows: Array | slice) -> Self:
        return type(self)(*(counts[rows] for counts in self))

    @property
    def sizes(self) -> Array:
        """The number of different words that each paper has."""
        found: Array = np.diff(self.words.indptr)
        return found


class Vectors(NamedTuple):
    """Papers as the scorers read them. Each row of `terms` and `topics` has the length one."""

    terms: Sparse
    topics: Array
    sizes: Array

    def only(self, rows: Array) -> Self:
        return type(self)(*(own[rows] for own in self))


def having(counts: Sparse) -> Array:
    """The number of papers that have each word or pair."""
    return np.bincount(counts.indices, minlength=_BUCKETS)


def in_parts(rows: Array) -> list[Array]:
    return np.split(rows, range(_AT_ONCE, len(rows), _AT_ONCE)) if len(rows) else []


def _counted(papers: Sequence[Paper]) -> list[Sparse]:
    texts = [[*[_words(p.title)] * 2, _words(p.abstract), _words(p.keywords)] for p in papers]
    kinds: tuple[Iterator[Any], ...] = (
        (chain(*own) for own in texts),
        (map(" ".join, chain(*map(pairwise, own))) for own in texts),
        (_words(paper.venue) for paper in papers),
    )
    hasher = FeatureHasher(_BUCKETS, input_type="pair", alternate_sign=False, dtype=np.float32)
    # The hasher refuses to read nothing, so it gets an empty paper too.
    return [
        hasher.transform(zip(own, repeat(1)) for own in chain(kind, [()]))[:-1] for kind in kinds
    ]


def _words(text: str) -> list[str]:
    return list(filter(None, map(_stem, spellings(text))))


@lru_cache(maxsize=200_000)
def _stem(word: str) -> str:
    """Empty for a word that says nothing of a paper's subject."""
    stem = "".join(terms(word))
    return stem if stem not in _COMMON and stem[1:] and not stem.isdigit() else ""


class Vocabulary:
    """The terms that at least two papers have, weighted by TF-IDF, and the topics that they form.

    It is made from the uncoded papers as well as the examples. That gives better topics, and it
    suits both alike, so that what is measured on the examples holds for the others.
    """

    def __init__(self, *groups: Counts) -> None:
        size = sum(len(group.sizes) for group in groups)
        spread = np.concatenate([sum(map(having, own)) for own in zip(*groups, strict=True)])
        shared = np.flatnonzero(spread > 1)
        kept = np.sort(shared[np.argsort(-spread[shared], kind="stable")[:_MOST_TERMS]])
        self._kept = [kept[kept // _BUCKETS == n] % _BUCKETS for n in range(len(Counts._fields))]
        idf = 1 + np.log((1 + size) / (1 + spread[kept]))
        self._weights = idf.astype(np.float32) ** _RARITY
        if len(kept) < 2:
            raise TooFewExamples
        step = size // _MOST_FOR_TOPICS + 1
        sample = vstack(
            [self._terms(group.only(slice(None, None, step))) for group in groups], format="csr"
        )
        found = randomized_svd(
            sample, min(_TOPICS, min(sample.shape) - 1), n_iter=3, random_state=0
        )
        self._topics = np.ascontiguousarray(found[2].T)

    def vectors(self, counts: Counts) -> Vectors:
        weighted = self._terms(counts)
        return Vectors(weighted, _normalised(weighted @ self._topics), counts.sizes)

    def _terms(self, counts: Counts) -> Sparse:
        parts = [own[:, kept] for own, kept in zip(counts, self._kept, strict=True)]
        found = hstack(parts, format="csr")
        found.data = (1 + np.log(found.data)) * self._weights[found.indices]
        return _normalised(found)


def _normalised(rows: Any) -> Any:
    return normalize(rows, copy=False) if rows.shape[0] else rows
