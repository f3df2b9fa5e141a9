"""How alike the names of two venues are, in spite of abbreviations and acronyms."""

import re
from functools import lru_cache

from graphsvc.derive.linking.words import FUNCTION_WORDS
from graphsvc.derive.mapping.values.words import any_of

_OF_ANY_VENUE = re.compile(any_of("of_any_venue"))
_OF_ANY_JOURNAL = re.compile(f"{any_of('journals')}|{any_of('series')}")


def venue_shares(one: str, other: str) -> tuple[float, ...]:
    """How much of each venue's name the other has. Empty unless both are stated."""
    if not (one and other):
        return ()
    ours, theirs = _venue_words(one), _venue_words(other)
    return _share_found(ours, theirs), _share_found(theirs, ours)


def have_a_name_in_common(one: str, other: str) -> bool:
    """Whether two titles share more than half of one's words, other than such as "journal"."""
    ours, theirs = (
        " ".join(word for word in title.split() if not _OF_ANY_JOURNAL.fullmatch(word)) or title
        for title in (one, other)
    )
    return max(venue_shares(ours, theirs)) > 0.5


@lru_cache(maxsize=16_384)
def _share_found(words: tuple[str, ...], among: tuple[str, ...]) -> float:
    """The share of one venue's words that the other has: in full, abbreviated or as an acronym."""
    ours, theirs = ("".join(word[0] for word in venue) for venue in (words, among))
    if len(ours) > 2 and any(
        len(word) > 2 and _is_picked_from(ours, word) and len(word) <= len(ours) + 1
        for word in among
    ):
        return 1.0
    found = sum(
        any(_abbreviates(word, their) or _abbreviates(their, word) for their in among)
        or (len(word) > 2 and _is_picked_from(word, theirs))
        for word in words
    )
    return found / len(words)


@lru_cache(maxsize=8192)
def _venue_words(venue: str) -> tuple[str, ...]:
    words = venue.split()[:40]
    telling = [
        w for w in words if w.isalpha() and not (w in FUNCTION_WORDS or _OF_ANY_VENUE.fullmatch(w))
    ]
    return tuple(telling or words)


def _abbreviates(short: str, word: str) -> bool:
    """Whether `short` is the word's start, or a contraction such as natl or mgmt."""
    is_contraction = len(short) > 2 and short[0] == word[0] and short[-1] == word[-1]
    return word.startswith(short) or (is_contraction and _is_picked_from(short, word))


def _is_picked_from(short: str, text: str) -> bool:
    rest = iter(text)
    return all(letter in rest for letter in short)
