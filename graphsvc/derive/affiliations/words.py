"""Cuts an affiliation or a name into parts, and gives each word one spelling."""

import html
import re
import unicodedata
from functools import cache, lru_cache
from typing import Any, NamedTuple

from anyascii import anyascii

from graphsvc.settings import read_toml
from graphsvc.system import bundled

_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"  # in Chinese and Japanese, each sign counts as a word
_TOKEN = re.compile(
    rf"([^\W\d_{_UNSPACED}]+|[{_UNSPACED}]|\d+)|[,;:()\[\]/|\n\t]|\s[-\u2013\u2014]\s|\s\s"
)
_RUN_TOGETHER = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]{3})")
_WITHIN_A_WORD = re.compile(r"['\u2019](?:(?=s\b)|(?<=\w\w.)(?<!ll.))|\.(?<=\b[A-Z].)(?=[A-Z]\b)")
_UMLAUT = re.compile("(?<=[aou])e(?=.)")


Phrase = tuple[str, ...]


class Words(NamedTuple):
    """A text, and three things about each of its words."""

    text: str
    spelt: Phrase  # its one spelling
    written: list[str]
    parts: list[int]  # the number of the part, between commas and the like, in which it stands


@cache
def lists() -> dict[str, Any]:
    return read_toml(bundled.MAPPINGS / "organisation-words.toml")


@cache
def bodies() -> frozenset[str]:
    return frozenset(lists()["bodies"].split())


def words_of(text: str) -> Words:
    text = unicodedata.normalize("NFKC", html.unescape(text))
    spelt, written, parts, part = [], [], [], 0
    for token in _tokens(text):
        part += not token
        for word in _spelt(token):
            spelt.append(word)
            written.append(token)
            parts.append(part)
    return Words(text, tuple(spelt), written, parts)


def phrase_of(name: str) -> Phrase:
    tokens = _tokens(unicodedata.normalize("NFKC", name))
    return tuple([word for token in tokens for word in _spelt(token)])


city_phrase = lru_cache(maxsize=30_000)(phrase_of)


def _tokens(text: str) -> list[str]:
    """The words as they are written, with an empty one for each comma or the like."""
    return _TOKEN.findall(_RUN_TOGETHER.sub(" ", _WITHIN_A_WORD.sub("", text)))


@lru_cache(maxsize=100_000)
def _spelt(written: str) -> tuple[str, ...]:
    """No word for one that is passed over, and two for a compound."""
    if not written or "\u3040" <= written[0] <= "\u9fff":
        return tuple(written)
    word, known = anyascii(written).lower(), _known()
    starts = (f"{word[:length]}*" for length in range(len(word), 4, -1))
    if (found := known.get(word)) is None:
        found = next(filter(None, map(known.get, starts)), None)
    return (_UMLAUT.sub("", word),) if found is None else found


@cache
def _known() -> dict[str, tuple[str, ...]]:
    known: dict[str, tuple[str, ...]] = dict.fromkeys(lists()["passed_over"].split(), ())
    for word, others in (lists()["same"] | lists()["compounds"]).items():
        known |= dict.fromkeys([word, *others.split()], tuple(word.split()))
    return known
