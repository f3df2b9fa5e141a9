"""What counts as the same word, for the index, for queries and for highlighting alike."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from tantivy import Filter, TextAnalyzer, TextAnalyzerBuilder, Tokenizer

from graphsvc.derive.mapping.values.text import folded


def analyzer(*last: Filter) -> TextAnalyzer:
    builder = TextAnalyzerBuilder(Tokenizer.simple())
    for step in (Filter.remove_long(60), Filter.lowercase(), *last):
        builder = builder.filter(step)
    return builder.build()


ANALYZERS = {
    "words": analyzer(Filter.ascii_fold(), Filter.stemmer("english")),
    "spellings": analyzer(Filter.ascii_fold()),
}
_WITHOUT_STOP_WORDS = analyzer(Filter.stopword("english"))
# These scripts have no spaces, so each character is a word and a run of them is a phrase.
# They are Thai and Lao, Tibetan, Burmese, Khmer, Japanese and Chinese.
_UNSPACED = "\u0e00-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(rf"[{_UNSPACED}]|(?:(?![{_UNSPACED}])[^\W_]|[\u0300-\u036f\u0900-\u0dff])+")
_BEYOND_LATIN = re.compile("[\u0250-\u1dff\u1f00-\u1fff\u2100-\U0010ffff]")
_MOST_TRIES = 30

Phrase = tuple[str, ...]  # of stems; one that ends in * stands for any word that starts so


class Piece(NamedTuple):
    text: str
    is_match: bool


def prepared(text: str) -> str:
    """Fold non-Latin letters, which the analyzer does not, and space out unspaced scripts."""
    if text.isascii() or not _BEYOND_LATIN.search(text):
        return text.replace("İ", "I")  # whose lower case has a combining dot
    return re.sub(f"[{_UNSPACED}]", r" \g<0> ", folded(text))


def terms(text: str) -> list[str]:
    """The stems of a text's words."""
    return ANALYZERS["words"].analyze(prepared(text))


def spellings(text: str) -> list[str]:
    """A text's words as they are spelt, but in lower case and without accents."""
    return ANALYZERS["spellings"].analyze(prepared(text))


def is_stop_word(text: str) -> bool:
    """Whether it is one of the commonest English words, such as "the"."""
    return not _WITHOUT_STOP_WORDS.analyze(text)


def words_in(text: str) -> Iterator[re.Match[str]]:
    return _WORD.finditer(text)


_of_word = lru_cache(maxsize=20_000)(terms)


def highlighted(text: str, phrases: list[Phrase], length: int | None = None) -> list[Piece]:
    """Mark the matches in the whole text, or in about `length` characters near the first match."""
    spans = _matches(text, phrases, length)
    start, end = 0, len(text)
    if length and end > length:
        first = min(spans[0][0] if spans else 0, end - length * 3 // 4)
        start = text.find(" ", first - length // 4, first) + 1 if first > length // 4 else 0
        start = start or (first if first > length // 4 else 0)
        if start + length < end:
            end = max(text.rfind(" ", start, start + length), start + length * 3 // 4)
    pieces, at = [Piece("… " if start > 0 else "", False)], start
    for opens, closes in spans:
        if at <= opens < end:
            pieces += [Piece(text[at:opens], False), Piece(text[opens:closes], True)]
            at = closes
    pieces += [Piece(text[at:end], False), Piece(" …" if max(at, end) < len(text) else "", False)]
    return [piece for piece in pieces if piece.text]


def _matches(text: str, phrases: list[Phrase], reach: int | None) -> list[tuple[int, int]]:
    """Where each match starts and ends, up to about `reach` characters after the first."""
    starts = tuple(phrase[-1][:-1] for phrase in phrases if phrase[-1].endswith("*"))
    present = set(terms(text))
    phrases = [phrase for phrase in phrases if present.issuperset(phrase)]
    lasts, stems, places = {phrase[-1] for phrase in phrases}, list[str](), []
    spans: list[tuple[int, int]] = []
    for word in _WORD.finditer(text) if phrases or starts else ():
        if spans and reach and word.start() > spans[0][0] + 2 * reach:
            break
        for stem in _of_word(word[0]):
            stems.append(stem)
            places.append(word.start())
            if stem in lasts:
                ended = (p for p in phrases if tuple(stems[-len(p) :]) == p)
                spans += [(places[-len(phrase)], word.end()) for phrase in ended]
        if starts and _spelling_of(word[0]).startswith(starts):
            spans.append(word.span())
    return sorted(spans)


@lru_cache(maxsize=20_000)
def _spelling_of(word: str) -> str:
    return "".join(spellings(word))


def passage(text: str, phrases: list[Phrase], length: int) -> list[Piece]:
    """Like `highlighted`, but fast on a long text, and empty if nothing matches."""
    for phrase in sorted(phrases, key=lambda phrase: -len("".join(phrase))):
        # A stem may end in a letter that the word does not have, and the word may have accents.
        stems = (term[:-1] if term[2:] and term[-1] in "ie*" else term for term in phrase)
        words = ("".join(map(_with_accents, stem)) for stem in stems)
        likely = re.compile((r"\b" * phrase[0].isascii()) + r"\w*?\W*".join(words), re.I)
        for found in islice(likely.finditer(text), _MOST_TRIES):
            start = max(found.start() - length, 0)
            pieces = highlighted(
                " ".join(text[start : found.end() + 2 * length].split()), phrases, length
            )
            if any(piece.is_match for piece in pieces):
                return pieces
    return []


def _with_accents(letter: str) -> str:
    return rf"(?:{letter}|[\xc0-\u024f\u1e00-\u1eff])" if letter.isascii() else re.escape(letter)
