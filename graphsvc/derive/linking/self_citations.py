"""Marks what an item cites, and what it is cited as, since authors cite themselves."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from zlib import crc32

from graphsvc.derive.linking.name_forms import form_of
from graphsvc.derive.linking.references import END_OF_REFERENCE, PUNCTUATION
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.names import Name
from graphsvc.model.registries import ListedReference

_WORD = re.compile(r"[^\W\d_]{2,40}(?:['’][^\W\d_]{2,40})?")
_MARK = 16  # letters
_LONGEST_REFERENCE = 400  # characters
_MOST_REFERENCES, _MOST_PHRASES = 30, 3
_MOST_LISTED = 100


def mark(text: str) -> int:
    """A number for a title's letters, or for a key such as a DOI. It is shorter to store."""
    return crc32(text.encode())


def title_marks(title: str) -> tuple[int, ...]:
    """The mark by which a reference to a title is known. A title that is too short has none."""
    return tuple(islice(_marks(title), 1))


def marks_in(references: Iterable[ListedReference]) -> tuple[int, ...]:
    """The marks of what a registry lists as an item's references: by key, or else by title."""
    found = (
        (mark(reference.key),) if reference.key else title_marks(reference.title)
        for reference in islice(references, _MOST_LISTED)
    )
    return tuple(dict.fromkeys(chain.from_iterable(found)))


class ReferenceList:
    def __init__(self, text: str) -> None:
        self._text = text
        self._after: dict[str, list[int]] = defaultdict(list)  # where each name ends
        for word in _WORD.finditer(text):
            if word[0][0].isupper():
                self._after[form_of(Name("", word[0]))[0]].append(word.end())

    def titles_by(self, family: str) -> tuple[int, ...]:
        """The marks of the first phrases after this name. One of each reference's is its title."""
        found: dict[int, None] = {}
        for start in self._after.get(family, [])[:_MOST_REFERENCES]:
            following = self._text[start : start + _LONGEST_REFERENCE]
            reference = END_OF_REFERENCE.split(following, maxsplit=1)[0]
            found |= dict.fromkeys(islice(_marks(reference), _MOST_PHRASES))
        return tuple(found)


def _marks(text: str) -> Iterator[int]:
    """The mark of the first letters of each long enough phrase between punctuation."""
    for phrase in PUNCTUATION.split(text.replace("\n", " "))[::2]:
        if len(letters := folded(phrase).replace(" ", "")) >= _MARK:
            yield mark(letters[: 2 * _MARK])
