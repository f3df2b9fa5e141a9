"""Offers the nearest spelling that finds something, for a search that finds nothing."""

from collections import defaultdict
from itertools import islice, product
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from graphsvc.store.search.index import SearchIndex
from graphsvc.store.search.names import names_near
from graphsvc.store.search.pasted import name_in
from graphsvc.store.search.query import Search
from graphsvc.store.search.words import spellings, words_in

_SHORTEST, _LONG_WORD = 3, 6  # letters; a long word may have two mistakes
_MOST_WORDS, _FOR_EACH_WORD, _MOST_WEIGHED, _MOST_TRIED = 12, 4, 5000, 25
_LONGEST_NAME, _MOST_NAMES = 4, 200


class Spelling(NamedTuple):
    """They sort from the likeliest to the least likely."""

    mistakes: int
    rarity: float
    word: str


class Vocabulary:
    """The words in all records, each with the number of documents that have it."""

    def __init__(self, index: SearchIndex | None) -> None:
        found = index.items.searcher().terms_with_prefix("spellings", "") if index else []
        self._counts = dict(found)
        self._by_length: dict[int, list[str]] = defaultdict(list)
        for word in filter(str.isalpha, self._counts):
            self._by_length[len(word)].append(word)

    def __len__(self) -> int:
        return len(self._counts)

    def __contains__(self, word: str) -> bool:
        return word in self._counts

    def near(self, word: str) -> list[Spelling]:
        """The likeliest words that were meant. The word itself is first, if any record has it."""
        most = 1 + (len(word) >= _LONG_WORD)
        lists = (self._by_length.get(n, []) for n in range(len(word) - most, len(word) + most + 1))
        found = [
            Spelling(int(mistakes), 1 / self._counts[other], other)
            for words in lists
            for other, mistakes, _ in process.extract(
                word, words, scorer=OSA.distance, score_cutoff=most, limit=None
            )
        ]
        return sorted(found)[:_FOR_EACH_WORD]


def suggestion(search: Search, vocabulary: Vocabulary) -> str | None:
    """The nearest name of a person if the words look like one, and else the nearest words."""
    words = _respelt(search, vocabulary)
    typed = _words_of_a_name(search)
    for name in nearest_names(search)[:_FOR_EACH_WORD] if typed[1:] else ():
        mistakes = _mistakes(typed, name)
        is_as_near = words is None or sum(mistakes) <= sum(_mistakes(typed, words))
        has_a_whole_word = any(word[1:] and not n for word, n in zip(typed, mistakes, strict=True))
        is_likely = has_a_whole_word or (is_as_near and sum(mistakes) <= len(typed))
        if any(mistakes) and is_likely and _finds(search, name):
            return name
    return words


def nearest_names(search: Search) -> list[str]:
    """The names of the people whom the search may have misspelt, the likeliest first."""
    typed = _words_of_a_name(search)
    if not (search.index and search.is_all_plain and 0 < len(typed) <= _LONGEST_NAME):
        return []
    near = names_near(search.index.names, typed, _MOST_NAMES)
    return sorted(near, key=lambda name: sum(_mistakes(typed, name)))


def _words_of_a_name(search: Search) -> list[str]:
    return spellings(" ".join(part.text for part in name_in(search.plain)))


def _mistakes(typed: list[str], meant: str) -> list[int]:
    """For each typed word, its distance from the nearest meant one. A shortened word has one."""
    words = spellings(meant)
    return [
        min(int(one != word) if word.startswith(one) else OSA.distance(one, word) for word in words)
        for one in typed
    ]


def _finds(search: Search, text: str) -> bool:
    return bool(Search(search.index, text, search.choices, search.suggested).total())


def _respelt(search: Search, vocabulary: Vocabulary) -> str | None:
    """The search as it was typed, with the fewest changes of spelling that give a hit."""
    typed = {
        (part.start + word.start(), word[0]): "".join(spellings(word[0]))
        for part in search.wanted
        if not part.is_prefix
        for word in words_in(part.text)
        if word[0].isalpha()
        and len(word[0]) >= _SHORTEST
        and search.text.startswith(word[0], part.start + word.start())
    }
    # Words that no record has come last, as `product` varies the last ones most.
    places = sorted(typed, key=lambda place: typed[place] not in vocabulary)[-_MOST_WORDS:]
    choices = [vocabulary.near(typed[place]) or [Spelling(0, 1, typed[place])] for place in places]
    ranked = sorted(
        islice(product(*choices), _MOST_WEIGHED),
        key=lambda words: (
            sum(w.mistakes for w in words),
            sum(w.rarity for w in words if w.mistakes),
        ),
    )
    for words in ranked[:_MOST_TRIED]:
        text = search.text
        for (start, old), new in sorted(zip(places, words, strict=True), reverse=True):
            if new.mistakes:
                text = (
                    text[:start]
                    + (new.word.capitalize() if old.istitle() else new.word)
                    + text[start + len(old) :]
                )
        if text != search.text and _finds(search, text):
            return text
    return None
