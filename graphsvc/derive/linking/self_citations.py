"""Finds the titles that a reference list gives to a family name, as authors cite themselves."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

from graphsvc.derive.linking.name_forms import form_of
from graphsvc.derive.linking.references import END_OF_REFERENCE, PUNCTUATION
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.names import Name

_WORD = re.compile(r"[^\W\d_]{2,40}(?:['’][^\W\d_]{2,40})?")
_MARK = 16  # letters
_LONGEST_REFERENCE = 400  # characters
_MOST_REFERENCES, _MOST_PHRASES = 30, 3


def title_mark(title: str) -> str:
    """The letters by which a reference to a title is known. Empty if the title is too short."""
    return next(_marks(title), "")


class ReferenceList:
    def __init__(self, text: str) -> None:
        self._text = text
        self._after: dict[str, list[int]] = defaultdict(list)  # where each name ends
        for word in _WORD.finditer(text):
            if word[0][0].isupper():
                self._after[form_of(Name("", word[0]))[0]].append(word.end())

    def titles_by(self, family: str) -> tuple[str, ...]:
        """The marks of the first phrases after this name. One of each reference's is its title."""
        found: dict[str, None] = {}
        for start in self._after.get(family, [])[:_MOST_REFERENCES]:
            following = self._text[start : start + _LONGEST_REFERENCE]
            reference = END_OF_REFERENCE.split(following, maxsplit=1)[0]
            found |= dict.fromkeys(islice(_marks(reference), _MOST_PHRASES))
        return tuple(found)


def _marks(text: str) -> Iterator[str]:
    """The first letters of each long enough phrase between punctuation."""
    for phrase in PUNCTUATION.split(text.replace("\n", " "))[::2]:
        if len(letters := folded(phrase).replace(" ", "")) >= _MARK:
            yield letters[: 2 * _MARK]
