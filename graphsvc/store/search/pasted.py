"""Reads names, years and whole references in plain words, as people paste them from elsewhere."""

import re
from collections.abc import Iterator, Sequence
from hashlib import blake2b
from itertools import pairwise
from typing import NamedTuple

from graphsvc.derive.mapping.values.text import folded
from graphsvc.derive.mapping.values.words import any_of
from graphsvc.store.search.syntax import All, Clause, Either, Words, Years, is_plain
from graphsvc.store.search.words import spellings

_YEAR = re.compile(r"(1[0-9]{3}|20[0-9]{2})[a-z]?\.?")  # as in "2014b."
_PERIOD = re.compile(r"([12][0-9]{3})[-–]([12][0-9]{3})")
_DATE = re.compile(r"(?<![:.\w])(1[0-9]{3}|20[0-9]{2})[a-z]?\b|\bn\.d\.")
_TITLE = re.compile(r"dr\.?|prof\.?", re.I)
_PUNCTUATION = re.compile(r"[.?!,:;\"“”„‘’'«»()\[\]。]+")
_MOST_PIECES = 20  # into which punctuation may divide a title
_WORDS_OF_A_NAME = 3


class Reference(NamedTuple):
    """A text that may be a reference. Titles are given by `title_key`."""

    names: list[str]  # its first words, among which is the first author's family name
    titles: list[str]  # what may be the title, after those names
    opening_titles: list[str]  # what may be the title of a work without an author
    year: str  # empty if it says that the work has no date


def title_key(title: str) -> str:
    """The same for two spellings of a title that differ in case, accents or punctuation."""
    return _key(folded(title))


def _key(words: str) -> str:
    return "title:" + blake2b(words.replace(" ", "").encode(), digest_size=8).hexdigest()


def reference_in(text: str) -> Reference | None:
    """A reference has a date, and punctuation around its title, whatever its style."""
    pieces = [piece for piece in map(folded, _PUNCTUATION.split(text)) if piece]
    if not (date := _DATE.search(text)) or len(pieces) < 2:
        return None
    opening, *later = (
        [
            _key("".join(pieces[start : start + n + 1]))
            for n in range(len(pieces[start:][:_MOST_PIECES]))
        ]
        for start in range(len(pieces))
    )
    names = [word for word in spellings(text) if word[1:]][:_WORDS_OF_A_NAME]
    is_dated_in_brackets = text[: date.start()].endswith("(")
    return Reference(
        names,
        [key for keys in later for key in keys],
        opening if is_dated_in_brackets else [],
        date[1] or "",
    )


def with_names_and_years(search: All) -> All:
    """The same search, in which a word that no record need have is also met in another way.

    In "Dr. E. Dummyson 2014", an author called Dummyson meets "Dr.", one with that initial meets
    "E.", and the year of publication meets "2014".
    """
    found = []
    for place, part in enumerate(search.parts):
        others = [*_other_readings(search.parts, place)]
        found.append(Either([*_own_readings(search.parts, place), *others]) if others else part)
    return All(found)


def name_in(parts: Sequence[Words]) -> list[Words]:
    """The words of a person's name, without titles and with only the first of its initials."""
    name = [part for part in parts if not _is_aside(part)]
    initials = [Words(letter) for letter in map(_initial, parts) if letter]
    return name + initials[:1] if name else list(parts)


def titled_name(parts: Sequence[Words]) -> Words | None:
    """The name in "Dr. Émile Dummyson", which can be nothing but a person's."""
    if parts[1:] and _TITLE.fullmatch(parts[0].text):
        return Words(" ".join(part.text for part in name_in(parts)), "author")
    return None


def _own_readings(parts: Sequence[Clause], place: int) -> list[Clause]:
    """A letter with a full stop is no word by itself, but "E. coli" is a phrase."""
    part = parts[place]
    if not (is_plain(part) and len(part.text) == 2 and part.text.endswith(".")):
        return [part]
    pairs = pairwise(other for other in parts[max(place - 1, 0) : place + 2] if is_plain(other))
    return [Words(f"{one.text} {other.text}") for one, other in pairs]


def _other_readings(parts: Sequence[Clause], place: int) -> Iterator[Clause]:
    if not is_plain(part := parts[place]):
        return
    if year := _YEAR.fullmatch(part.text):
        yield Years(int(year[1]), int(year[1]))
    elif period := _PERIOD.fullmatch(part.text):
        yield Years(int(period[1]), int(period[2]))
    elif _is_aside(part):
        first = place  # of these initials, as a record may lack the later ones
        while first and _initial(parts[first]) and _initial(parts[first - 1]):
            first -= 1
        for side in (reversed(parts[:place]), parts[place + 1 :]):
            neighbour = next((other for other in side if not _is_aside(other)), None)
            if is_plain(neighbour):
                yield Words(f"{_initial(parts[first])} {neighbour.text}", "author")


def _is_aside(part: Clause) -> bool:
    """Whether it is initials, a title or the like."""
    return is_plain(part) and bool(
        _initial(part) or re.fullmatch(any_of("beside_a_name"), folded(part.text))
    )


def _initial(part: Clause) -> str:
    """The first letter of initials such as "E.", "J.-P." and "EF"; empty for any other word."""
    if not is_plain(part) or not (letters := "".join(words := spellings(part.text))).isalpha():
        return ""
    are_initials = len(letters) == len(words) or part.text.isupper()
    is_cased = part.text.lower() != part.text.upper()
    return letters[0] if are_initials and is_cased and len(letters) <= _WORDS_OF_A_NAME else ""
