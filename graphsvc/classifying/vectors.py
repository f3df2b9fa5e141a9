"""Papers as counted words and weighted terms."""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS, HashingVectorizer
from sklearn.preprocessing import normalize

from graphsvc.mapping.classified_text import Paper
from graphsvc.search.words import terms

Array: TypeAlias = NDArray[Any]
Sparse: TypeAlias = Any  # a CSR matrix, with a row for each paper

_COMMON = frozenset(terms(" ".join(ENGLISH_STOP_WORDS)))
_BUCKETS, _MOST_TERMS = 2**22, 100_000
SHORT = 20  # distinct words; a paper with fewer has little more than a title


class Counts(NamedTuple):
    terms: Sparse  # words, pairs of words, and the venue
    words: Sparse  # of the title, abstract and keywords alone


def counted(papers: Sequence[Paper]) -> Counts:
    parts = [
        (_words(paper.title), _words(paper.abstract), _words(paper.keywords)) for paper in papers
    ]
    hashing = HashingVectorizer(
        analyzer=iter, n_features=_BUCKETS, alternate_sign=False, norm=None, dtype=np.float32
    )
    all_terms = (_terms(paper, *own) for paper, own in zip(papers, parts, strict=True))
    return Counts(hashing.transform(all_terms), hashing.transform(chain(*own) for own in parts))


def having(counts: Sparse) -> Array:
    """The number of papers that have each word or term."""
    return np.bincount(counts.indices, minlength=_BUCKETS).astype(np.int32)


def sizes_of(words: Sparse) -> Array:
    sizes: Array = np.diff(words.indptr)
    return sizes


def _words(text: str) -> list[str]:
    return [stem for stem in terms(text) if stem not in _COMMON and stem[1:] and not stem.isdigit()]


def _terms(
    paper: Paper, title: list[str], abstract: list[str], keywords: list[str]
) -> Iterator[str]:
    for words in (title, title, abstract, keywords):
        yield from words
        yield from map(" ".join, pairwise(words))
    yield from (f"in:{word}" for word in _words(paper.venue))


class Vocabulary:
    """The terms that at least two examples have, weighted by TF-IDF."""

    def __init__(self, examples: Counts) -> None:
        size, spread = examples.terms.shape[0], having(examples.terms)
        shared = np.flatnonzero(spread > 1)
        self._kept = np.sort(shared[np.argsort(-spread[shared], kind="stable")[:_MOST_TERMS]])
        self._weights = (1 + np.log((1 + size) / (1 + spread[self._kept]))).astype(np.float32)

    def __len__(self) -> int:
        return len(self._kept)

    def vectors(self, counts: Counts) -> Sparse:
        found = counts.terms[:, self._kept]
        found.data = (1 + np.log(found.data)) * self._weights[found.indices]
        return normalize(found)
