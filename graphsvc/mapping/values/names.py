"""Personal names, from whichever parts a record gives."""

import re
from typing import NamedTuple

PARTICLES = frozenset(
    "van von de der den het 't ’t te ten ter in op aan du des la le da das do dos di del della "  # noqa: SIM905
    "dei zu zum zur af av el al ben bin v. v.d. vd".split()
)
_TITLES = re.compile(r"^(?:(?:prof|drs?|ir|mr|mrs|ing)\. ?)+", re.I)
_SUFFIX = re.compile(r"(?:[JS]r\.?|II|III|IV)")
_LIFE_DATES = re.compile(r",? ?\(?\b\d{4}\??-(?:\d{4})?\)?\.?$")
_INITIALS = re.compile(r"(?:[^\W\d]{1,2}\.-?)+")


class Name(NamedTuple):
    """A particle belongs to the family name: "R.G." and "van Os"."""

    given: str
    family: str
    suffix: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, self))


def from_parts(given: str, family: str, terms_of_address: str = "") -> Name:
    suffix = terms_of_address if _SUFFIX.fullmatch(terms_of_address) else ""
    if not given:
        whole = from_whole(family, may_be_family_name=True)
        return whole._replace(suffix=suffix or whole.suffix)
    head, comma, tail = (part.strip() for part in family.partition(","))
    if comma and _SUFFIX.fullmatch(tail):
        family, suffix = head, tail
    elif comma and all(word.lower() in PARTICLES for word in tail.split()):
        family = f"{tail} {head}".strip()
    elif comma and tail == given:
        family = head
    words = _TITLES.sub("", given).split()
    # Only in lower case: "Van" and "Le" are given names too.
    while family and words and words[-1] in PARTICLES:
        family = f"{words.pop()} {family}"
    return Name(" ".join(words).rstrip(","), family, suffix)


def from_whole(name: str, may_be_family_name: bool = False) -> Name:
    """Either "Os, R.G. van" or "R.G. van Os"."""
    parts = [part.strip() for part in _LIFE_DATES.sub("", name).split(",") if part.strip()]
    suffix = next((part for part in parts[1:] if _SUFFIX.fullmatch(part)), "")
    parts = [part for part in parts if part != suffix]
    if len(parts) > 1:
        return from_parts(" ".join(parts[1:]), parts[0], suffix)
    words = _TITLES.sub("", "".join(parts)).split()
    if len(words) > 2 and _SUFFIX.fullmatch(words[-1]):
        suffix = words.pop()
    if len(words) < 2 or (may_be_family_name and not _INITIALS.fullmatch(words[0])):
        return Name("", " ".join(words) or name, suffix)
    if _INITIALS.fullmatch(words[-1]) and not _INITIALS.fullmatch(words[0]):
        return from_parts(words[-1], " ".join(words[:-1]), suffix)  # "Smit J.M."
    start = next((n for n, word in enumerate(words[:-1]) if word in PARTICLES), len(words) - 1)
    return Name(" ".join(words[:start]), " ".join(words[start:]), suffix)
