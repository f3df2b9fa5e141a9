"""Finds the registry's names whose words, or all but one of them, are in an affiliation."""

import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from math import log
from typing import NamedTuple

from msgspec import Struct
from rapidfuzz import process
from rapidfuzz.distance import OSA

from graphsvc.derive.affiliations.words import Phrase, Words, bodies, city_phrase, phrase_of
from graphsvc.model.organisations import Organisation

_ASIDE = re.compile(r"\s*\([^()]*\)$")  # ROR gives a company's country so
_BEFORE_A_PLACE = re.compile(r",| at | [-\u2013] ")
_MOST_APART = 3  # other words and commas within a name
_SHORTEST_MENDED = 7  # letters
_NAMES = 250_000  # about as many as ROR has; fixed, so that a rarity means the same in each dump
_RARE = 0.55  # a name with a word missing needs one that at most some 270 names have


class Name(Struct, gc=False):
    """One phrase, and all the organisations that are called so."""

    words: Phrase
    bearers: tuple[Organisation, ...] = ()
    short_for: tuple[Organisation, ...] = ()  # those whose name goes on, as with a campus
    is_acronym: bool = False
    may_lack_one: bool = False  # of its words


class Occurrence(NamedTuple):
    name: Name
    positions: Sequence[int]  # of its words in the affiliation, in the name's order
    missing: str = ""  # the word that is not there, if any


class NameIndex:
    """Each name is filed under pairs of its rarest words."""

    def __init__(self, organisations: Sequence[Organisation]) -> None:
        names = _names_of(organisations)
        counts = Counter(word for name in names if name.bearers for word in name.words)
        self.rarity = {word: 1 - log(n) / log(_NAMES) for word, n in counts.items()}
        self._filed: dict[str, dict[str, tuple[Name, ...]]] = defaultdict(dict)
        for name in names:
            rarest = sorted(set(name.words), key=lambda word: (counts[word], word))
            name.may_lack_one = len(rarest) > 2 and self.rarity.get(rarest[0], 1) > _RARE
            may_lack_any = len(rarest) > 3 and self.rarity.get(rarest[1], 1) > _RARE
            keys = rarest[: 3 if may_lack_any else 2] if rarest[1:] else rarest * 2
            for first, second in combinations(keys, 2):
                self._filed[first][second] = (*self._filed[first].get(second, ()), name)
        self._acronyms: dict[str, Name] = {}
        for one, acronym in ((o, a) for o in organisations for a in set(o.acronyms) if a[2:]):
            name = self._acronyms.setdefault(acronym, Name((acronym,), is_acronym=True))
            name.bearers += (one,)
        self._by_start: dict[str, list[str]] = defaultdict(list)
        for word in sorted(counts, key=lambda w: (-counts[w], w)):
            if len(word) >= _SHORTEST_MENDED and counts[word] > 1:
                self._by_start[word[:3]].append(word)

    def mended(self, word: str) -> str:
        """A long word that no name has becomes the commonest that differs by one letter."""
        if word in self.rarity or len(word) < _SHORTEST_MENDED:
            return word
        known = self._by_start.get(word[:3], ())
        near = process.extractOne(word, known, scorer=OSA.distance, score_cutoff=1)
        return near[0] if near else word

    def occurrences(self, words: Words) -> Iterator[Occurrence]:
        places: dict[str, list[int]] = defaultdict(list)
        for position, word in enumerate(words.spelt):
            places[word].append(position)
            if acronym := self._acronyms.get(words.written[position]):
                yield Occurrence(acronym, [position])
        present, names = set(places), {}
        for first in present & self._filed.keys():
            filed = self._filed[first]
            for second in filed.keys() & present:
                for name in filed[second]:
                    if present.issuperset(name.words):
                        names[name.words] = name, ""
                    elif name.may_lack_one and len(absent := set(name.words) - present) == 1:
                        names[name.words] = name, absent.pop()
        for phrase in sorted(names):
            (name, missing), length = names[phrase], len(phrase)
            starts = [] if missing else places[phrase[0]]
            if starts := [at for at in starts if words.spelt[at : at + length] == phrase]:
                yield from (Occurrence(name, range(at, at + length)) for at in starts)
            else:
                own = [places[word] for word in dict.fromkeys(phrase) if word != missing]
                if positions := _closest_together(own, words.parts, 1 if missing else _MOST_APART):
                    yield Occurrence(name, positions, missing)


def _names_of(organisations: Sequence[Organisation]) -> list[Name]:
    names: dict[Phrase, Name] = {}
    full = {one.id: _phrases(one) for one in organisations}
    for one in organisations:
        for phrase in full[one.id]:
            names.setdefault(phrase, Name(phrase)).bearers += (one,)
        of_parents = [phrase for parent in one.parents for phrase in full.get(parent, ())]
        for phrase in set(_short_forms(one, full[one.id], of_parents)).difference(full[one.id]):
            if phrase[1:] and not bodies().isdisjoint(phrase):
                names.setdefault(phrase, Name(phrase)).short_for += (one,)
    return list(names.values())


def _phrases(one: Organisation) -> tuple[Phrase, ...]:
    found = {phrase_of(_ASIDE.sub("", name)) for name in (one.name, *one.other_names)} - {()}
    return tuple(tuple(map(sys.intern, phrase)) for phrase in found)


def _short_forms(
    one: Organisation, own: Sequence[Phrase], of_parents: list[Phrase]
) -> Iterator[Phrase]:
    """A name without its city or its campus; and "Elm School" for the schools of Elm University."""
    if place := _BEFORE_A_PLACE.search(one.name):
        yield phrase_of(one.name[: place.start()])
    city = city_phrase(one.city)
    for phrase in own:
        if city and phrase[-len(city) :] == city:
            yield phrase[: -len(city)]
        if "university" in phrase and "education" in one.sectors:
            yield from (whole for whole in of_parents if phrase[: len(whole)] == whole)
        if phrase[1:] == ("university",):
            yield phrase[0], "school"


def _closest_together(choices: list[list[int]], parts: Sequence[int], most: int) -> list[int]:
    """One position for each word of a name; none if more than `most` words and commas part them."""
    best: list[int] = []
    for anchor in min(choices, key=len)[:5]:
        found = [_nearest(own, anchor, parts) if own[1:] else own[0] for own in choices]
        first, last = min(found), max(found)
        if (apart := last - first + 1 - len(found) + parts[last] - parts[first]) <= most:
            best, most = found, apart - 1
    return best


def _nearest(positions: list[int], to: int, parts: Sequence[int]) -> int:
    """A comma counts as much as two words."""
    return min([(abs(at - to) + 2 * abs(parts[at] - parts[to]), at) for at in positions])[1]
