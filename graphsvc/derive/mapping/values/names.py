"""Personal names, from whichever parts a record gives."""

import re

from graphsvc.derive.mapping.values.words import any_of
from graphsvc.model.names import Name, leads_with_family

PARTICLES = frozenset(
    "van von de der den het 't ’t te ten ter in op aan du des la le da das do dos di del della "  # noqa: SIM905
    "dei zu zum zur af av el al ben bin v. v.d. vd".split()
)
_TITLES = re.compile(
    rf"^(?:{any_of('titles')}\. ?|"
    r"(?:(?:associate|assistant|emeritus) )?(?:professor|prof|dr) (?=\S+ ))+",
    re.I,
)
_OF_A_BODY = re.compile(rf"\b{any_of('bodies')}\b", re.I)
_LEGAL_FORM = re.compile(rf"([^,]+) {any_of('legal_forms')}")
_GENERATIONS = "first_generation", "second_generation", "third_generation", "fourth_generation"
_SUFFIX = re.compile("|".join(map(any_of, _GENERATIONS)))
_DEGREES = re.compile(rf"(?:{any_of('degrees')}\.? ?)+")
_SHORT_DEGREE = re.compile(any_of("short_degrees"))
_FULL_STOP = re.compile(r"(?<=\w[a-z]{2})(?<!Chr)\.$")  # catalogues end a field with one
_LIFE_DATES = re.compile(
    r",? ?[(\[]?\b(?:(?:b|d|ca|fl|born|died)\.? )?\d{4}\??"
    r"(?: ?[-–] ?(?:\d{4}\??|\.+)?)?[)\]]?[.,]?$"
)
_INITIALS = re.compile(r"(?:[^\W\d]{1,2}\.-?)+|[A-Z]{1,3}")


def is_of_a_body(name: str) -> bool:
    """Guess whether a name is an organisation's, for formats that do not say."""
    if (acronym := re.fullmatch(r"([^,]+) \(([A-Z][A-Z0-9]+)\)", name)) and name.count(" ") > 2:
        initials = [word[0] for word in acronym[1].split() if word[0] in acronym[2]]
        if len(initials) > 1 and initials[0] == acronym[2][0]:  # "Tide and Toll Studies (TTS)"
            return True
    if firm := _LEGAL_FORM.fullmatch(name):
        words = [w for w in firm[1].split() if w.lower() not in PARTICLES and "." not in w]
        if len(words) > 1:
            return True
    family, comma, given = name.partition(", ")
    if comma and " " not in family and len(given) <= 12:  # "Bureau, Anne", but not "Acme, Inc."
        return bool(_OF_A_BODY.fullmatch(given.rstrip(".")))
    return bool(_OF_A_BODY.search(name))


def is_plainly_of_a_body(name: str) -> bool:
    """Whether a name is an organisation's, even if its record calls it a person's."""
    words = [word for word in name.replace(",", " ").split() if not _INITIALS.fullmatch(word)]
    return is_of_a_body(name) and (len(words) > 3 or len(_OF_A_BODY.findall(name)) > 1)


def without_degrees(name: str) -> str:
    """A name without the degrees that follow it. A lone "M.A." is left, as it may be initials."""
    kept, degrees = name.split(","), list[str]()
    while kept[1:] and any(form.fullmatch(kept[-1].strip()) for form in (_DEGREES, _SHORT_DEGREE)):
        degrees.insert(0, kept.pop())
    if len(kept) == 1 and degrees and not _DEGREES.fullmatch(degrees[0].strip()):
        is_whole_name = len([w for w in kept[0].split() if w.lower() not in PARTICLES]) > 1
        is_among_degrees = any(
            not _DEGREES.fullmatch(d.strip()) or d.strip()[1] == "." for d in degrees[1:]
        )
        if not (is_whole_name and is_among_degrees):
            kept.append(degrees[0])
    return ",".join(kept)


def generation(name: Name) -> int:
    """1 for Sr., 2 for Jr., 3 for III and 4 for IV; 0 for a name without a suffix."""
    if not name.suffix:
        return 0
    return next(
        (n for n, g in enumerate(_GENERATIONS, 1) if re.fullmatch(any_of(g), name.suffix)), 0
    )


def _is_a_suffix(word: str, before: list[str]) -> bool:
    """Neto is a family name too, so a suffix must leave one that is no particle or initial."""
    return bool(_SUFFIX.fullmatch(word) and before) and not (
        before[-1].lower() in PARTICLES
        or (_INITIALS.fullmatch(before[-1]) and not before[-1].isalpha())
    )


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
    elif not suffix and " " in family and _is_a_suffix(family.split()[-1], family.split()[:-1]):
        family, suffix = family.rsplit(" ", 1)
    words = _TITLES.sub("", given + " ").split()
    if not suffix and _is_a_suffix("".join(words[-1:]), words[:-1]):
        suffix = words.pop()  # "Umberslade, Yorick Jr."
    # Only lower-case words count as particles: "Van" and "Le" are given names too.
    aside = [words.pop()] if len(words) > 1 and re.fullmatch(r"\(.*\)", words[-1]) else []
    particles: list[str] = []
    while family and words and words[-1] in PARTICLES:
        particles.insert(0, words.pop())
    if family.lower().split()[: len(particles)] != particles:
        family = " ".join([*particles, family])
    given = " ".join(words + aside).rstrip(", ")
    return Name(given, family, suffix) if family else Name("", given, suffix)


def from_whole(name: str, may_be_family_name: bool = False) -> Name:
    """Parse a name written as either "Os, R.G. van" or "R.G. van Os"."""
    parts = [
        part.strip()
        for part in _FULL_STOP.sub("", _LIFE_DATES.sub("", without_degrees(name))).split(",")
        if any(map(str.isalnum, part))
    ]
    suffix = next((part for part in parts[1:] if _SUFFIX.fullmatch(part)), "")
    parts = [part for part in parts if part != suffix and not _DEGREES.fullmatch(part)] or parts
    if len(parts) > 1:
        return from_parts(" ".join(parts[1:]), parts[0], suffix)
    words = _TITLES.sub("", "".join(parts)).split()
    if len(words) > 2 and _is_a_suffix(words[-1], words[:-1]):
        suffix = words.pop()
    if len(words) == 2 and leads_with_family(words[0]):
        return Name(words[1], words[0], suffix)
    if len(words) < 2 or (may_be_family_name and not _INITIALS.fullmatch(words[0])):
        return Name("", " ".join(words) or name, suffix)
    is_all_capitals = name.isupper() and "." not in words[-1]
    if _INITIALS.fullmatch(words[-1]) and not _INITIALS.fullmatch(words[0]) and not is_all_capitals:
        return from_parts(words[-1], " ".join(words[:-1]), suffix)  # "Smit J.M."
    start = next((n for n, word in enumerate(words[:-1]) if word in PARTICLES), len(words) - 1)
    return Name(" ".join(words[:start]), " ".join(words[start:]), suffix)
