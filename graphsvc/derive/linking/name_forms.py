"""Names reduced to what matching compares, and whether two of them can be one person's."""

import re
from enum import IntEnum
from functools import lru_cache

from rapidfuzz.distance import OSA, Indel

from graphsvc.derive.mapping.values.names import PARTICLES
from graphsvc.derive.mapping.values.text import folded
from graphsvc.derive.mapping.values.words import entries
from graphsvc.model.names import Name

# The last word of the family name, then the words before it. A word of one letter is an initial.
# Where the given name ends and the family name begins differs between libraries, so it is ignored.
Form = tuple[str, ...]

_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "a", "œ": "o"})
_UMLAUT = re.compile("(?<=[aou])e")
_RUN_OF_INITIALS = re.compile(r"\b[A-Z]{2,3}\b")
_PARTICLES = frozenset(word for particle in PARTICLES for word in folded(particle).split())
_NICKNAMES = frozenset(
    f"{short} {long}" for short, *names in map(str.split, entries("nicknames")) for long in names
)
_MISPRINTED = 6  # letters; shorter first names that differ by one are two names


class Fit(IntEnum):
    NONE = 0
    LOOSE = 1  # one first name is an initial, or a short form, of the other
    EXACT = 2


@lru_cache(maxsize=65_536)
def form_of(name: Name) -> Form:
    family = _words(name.family) or ["?"]
    given = name.given
    if not name.family.isupper():
        given = _RUN_OF_INITIALS.sub(lambda run: " ".join(run[0]), given)
    given = re.sub(r"\b(\w)[hr]{1,2}\.", r"\1.", given)  # Dutch initials such as Th. and Chr.
    given = re.sub(r"(?<=\w\w)-(?=\w\w)", "", given)  # Xiao-Ming is also written Xiaoming
    between = [word for word in family[:-1] if word not in _PARTICLES]
    last = _plain(family[-1])
    first = _words(given)
    return last, *first[:1], *(w for w in first[1:] if len(w) == 1 or w not in _PARTICLES), *between


def _plain(word: str) -> str:
    """Reduce ae, oe and ue in words of five or more letters: Mueller is Müller, Yue is not Yu."""
    return _UMLAUT.sub("", word) if len(word) > 4 else word


def _words(text: str) -> list[str]:
    return folded(re.sub(r"(?<=\w)['’](?=\w)", "", text)).translate(_LETTERS).split()


def block_of(form: Form) -> str:
    """A name's blocking key: family name and first initial. Only names in a block are compared."""
    return f"{form[0]} {form[1][0]}" if len(form) > 1 else form[0]


def has_first_name(form: Form) -> bool:
    return len(form) > 1 and (len(form[1]) > 1 or form[1] > "\u2e80")  # or one ideograph


@lru_cache(maxsize=262_144)
def fit(one: Form, other: Form) -> Fit:
    if one == other:
        return Fit.EXACT
    if one[0] != other[0] or len(one) == 1 or len(other) == 1:
        return Fit.NONE
    if "".join(one[1:]) == "".join(other[1:]) and has_first_name(one) and has_first_name(other):
        return Fit.EXACT
    shorter, longer = sorted((one[2:], other[2:]), key=len)
    remaining = iter(longer)
    if not all(any(_abbreviates(word, found) for found in remaining) for word in shorter):
        return Fit.NONE
    if _plain(one[1]) == _plain(other[1]) and has_first_name(one) == has_first_name(other):
        return Fit.EXACT if has_first_name(one) else Fit.LOOSE
    return Fit.LOOSE if _is_short_for(*sorted((one[1], other[1]), key=len)) else Fit.NONE


def _is_short_for(short: str, long: str) -> bool:
    """Whether a first name is the other's start or nickname, or the other with a letter lost."""
    if _abbreviates(short, long) or f"{short} {long}" in _NICKNAMES:
        return True
    return len(short) >= _MISPRINTED and Indel.distance(short, long, score_cutoff=1) == 1


def have_one_family(one: Form, other: Form) -> bool:
    """Whether two names may have one family name, though it is misspelt, double or turned round."""
    a, b = one[0], other[0]
    if a == b or (len(a) > 2 and a in other) or (len(b) > 2 and b in one):
        return True
    slips = min(len(a), len(b)) // 4
    return OSA.distance(a, b, score_cutoff=slips) <= slips or (slips > 0 and (a in b or b in a))


def _abbreviates(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    return (len(short) != 2 and long.startswith(short)) or short == long
