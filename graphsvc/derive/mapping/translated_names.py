"""Keeps one form of a name that a record gives in several languages or scripts."""

import unicodedata
from collections import Counter
from itertools import product

from anyascii import anyascii
from rapidfuzz import fuzz

from graphsvc.derive.mapping.reader import Values
from graphsvc.derive.mapping.values.text import folded, language_of
from graphsvc.model.item import Signature

_MOST_COMPARED = 200
_LEAST_LIKENESS = 72  # per cent, as there are many ways to transliterate one name
_UNPRONOUNCED = ("CJK", "HIRAGANA", "KATAKANA")  # the reading of a name cannot be worked out
_WITHOUT_VOWELS = ("ARABIC", "HEBREW", "THAI")
_VOWELS = str.maketrans("", "", "aeiouywh")


def in_one_language(fields: list[Values], language: str) -> list[Values]:
    """Keep one language's names, as OJS lists each author once per language of the journal.

    A name in another language stays if it is plainly somebody else's.
    """
    tagged = [
        (language_of(values.element), values) for values in fields if values.first("per language")
    ]
    counts = Counter(tag for tag, _ in tagged)
    if len(counts) < 2:
        return fields
    main = max(counts, key=lambda tag: (counts[tag], tag == language))
    kept = [folded(values.first("whole", "")) for tag, values in tagged if tag == main]
    repeats = {
        id(values)
        for tag, values in tagged
        if tag != main and _is_among(folded(values.first("whole", "")), kept[:_MOST_COMPARED])
    }
    return [values for values in fields if id(values) not in repeats]


def _is_among(name: str, others: list[str]) -> bool:
    """Whether a name repeats one of `others`. A name in another script counts as a translation."""
    is_similar = any(fuzz.token_set_ratio(name, other) >= 80 for other in others)
    return is_similar or any(_script(name) != _script(other) for other in others)


def in_one_script(found: list[Signature]) -> list[Signature]:
    """Join each name in another script with its Latin form, which becomes another label of it."""
    scripts = [_script(signature.name.family) for signature in found]
    latin = [n for n, script in enumerate(scripts) if script == "LATIN"]
    others = [n for n, script in enumerate(scripts) if script not in ("LATIN", "DIGIT", "")]
    if not (latin and others) or len(found) > _MOST_COMPARED:
        return found
    likeness = {(n, m): _likeness(found[n], found[m]) for n, m in product(others, latin)}
    is_alternating = len(others) == len(latin) > 1 and all(
        abs(n - m) == 1 for n, m in zip(others, latin, strict=True)
    )
    if is_alternating and all(scripts[n] in _UNPRONOUNCED for n in others):
        likeness = dict.fromkeys(zip(others, latin, strict=True), 100.0)
    kept, joined = dict(enumerate(found)), set[int]()
    for pair in sorted(likeness, key=likeness.__getitem__, reverse=True):
        if likeness[pair] >= _LEAST_LIKENESS and joined.isdisjoint(pair):
            joined.update(pair)
            first, repeat = kept[min(pair)], kept.pop(max(pair))
            statements = [*first.statements, *repeat.statements, ("skos:altLabel", repeat.printed)]
            kept[min(pair)] = first._replace(
                ids=sorted({*first.ids, *repeat.ids}), statements=statements
            )
    return list(kept.values())


def _likeness(other: Signature, latin: Signature) -> float:
    """How alike two names in one role sound, from 0 to 100. Their family names must be alike."""
    if other.roles != latin.roles or (other.ids and latin.ids and other.ids != latin.ids):
        return 0
    ours, theirs = ([folded(anyascii(part)) for part in s.name[:2]] for s in (other, latin))
    if _script(other.name.family) in _WITHOUT_VOWELS:
        ours, theirs = ([part.translate(_VOWELS) for part in name] for name in (ours, theirs))
    given, family = ("".join(part.split()) for part in ours)
    their_given, their_family = ("".join(part.split()) for part in theirs)
    if not (given and their_given):
        return fuzz.ratio(family + given, their_family + their_given)
    length = min(len(word) for name in (ours, theirs) for word in name[0].split()[:1])
    first = fuzz.ratio(given[:length], their_given[:length]) + 15  # it may be an initial, or short
    return min(fuzz.ratio(family, their_family), first)


def _script(name: str) -> str:
    return unicodedata.name(name[:1] or " ", "").partition(" ")[0]
