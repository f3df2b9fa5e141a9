"""The words of a title, an abstract, a venue or an affiliation that say something about it."""

import re
from collections import Counter
from collections.abc import Container
from functools import lru_cache

from graphsvc.derive.mapping.values.text import folded

_STEM, _VENUE_STEM = 6, 4  # letters
_IDEOGRAPHS = re.compile("[\u2e80-\U0002ffff]+")


def _listed(words: str) -> frozenset[str]:
    return frozenset(words.split())


FUNCTION_WORDS = _listed("""
    a an the of in on at to by for and or with from into as is are was were be been being has have
    had not no its it their this that these those we our can may than then also both each such via
    over under between among during after before about through within without which when what how
    who why does do but more most other some only all any they there however here towards toward
    de het een van en voor met op bij naar der die das und von im mit zur zum fur ein eine den dem
    le la les des du et un une pour dans sur el los las del y para por con di da della per e em
""")
_OF_ANY_PAPER = FUNCTION_WORDS | _listed("""
    paper article number study studies based using use used new novel approach analysis method
    methods result results case effect effects evidence show shows shown found find conclusion
    conclusions background objective purpose significant significantly two three one present
""")
_OF_ANY_VENUE = FUNCTION_WORDS | _listed("""
    journal j proceedings proc conference conf international int intl annual symposium workshop
    transactions trans th st nd rd
""")
_OF_ANY_AFFILIATION = FUNCTION_WORDS | _listed("""
    university universiteit universitat universite universidad universita univ department dept
    institute inst school faculty college division center centre laboratory lab research science
    sciences electronic address email mail
""")


def topic_words(text: str, most: int, besides: Container[str]) -> list[str]:
    """The stems of a text's telling words: the `most` that it uses most often."""
    stems = [word[:_STEM] for word in _words(text, _OF_ANY_PAPER, 3) if word not in besides]
    if len(stems) <= most:
        return list(dict.fromkeys(stems))
    return [stem for stem, _ in Counter(stems).most_common()[:most]]


@lru_cache(maxsize=8192)
def venue_words(venue: str) -> tuple[str, ...]:
    """Stems so short that a venue's abbreviation has many of them too."""
    return tuple(dict.fromkeys(word[:_VENUE_STEM] for word in _words(venue, _OF_ANY_VENUE, 2)))


@lru_cache(maxsize=8192)
def without_its_year(venue: str) -> str:
    """One name for all the meetings of a conference, whatever their years and numbers."""
    return " ".join(word for word in venue.split() if not word[0].isdigit()) or venue


def affiliation_words(text: str) -> list[str]:
    return [word for word in folded(text).split() if word not in _OF_ANY_AFFILIATION and word[1:]]


def _words(text: str, unwanted: frozenset[str], shortest: int) -> list[str]:
    plain, pairs = folded(text), []
    if not plain.isascii():  # Chinese and Japanese have no spaces, so two characters are a word
        pairs = [run[n : n + 2] for run in _IDEOGRAPHS.findall(plain) for n in range(len(run) - 1)]
        plain = _IDEOGRAPHS.sub(" ", plain)
    return [
        word
        for word in plain.split()
        if word not in unwanted and len(word) >= shortest and not word[0].isdigit()
    ] + pairs
