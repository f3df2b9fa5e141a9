"""Titles as catalogues and citations give them, and what differs between two."""

import re
from functools import lru_cache
from itertools import dropwhile, takewhile
from typing import NamedTuple

from rapidfuzz.distance import OSA

from graphsvc.derive.linking.words import FUNCTION_WORDS
from graphsvc.derive.mapping.values.text import folded
from graphsvc.derive.mapping.values.words import any_of

_LONGEST = 500  # characters; the rest is not compared
_CATALOGUE_NOTE = re.compile(any_of("notes_after_a_title"))
_LATER_NOTICE = re.compile(any_of("later_notices"), re.I)
_CORRECTED = re.compile(any_of("corrected_papers"), re.I)
_MARKUP = re.compile(r"</?\w{1,9}>|\\[a-z]+(?=\{)|&\w+;|\((?:R|TM)\)|[®™]")
_SUBTITLE = re.compile(r"[:?!(]|\.\s|\s[-–—]+\s|--|—")
_ARTICLE = re.compile(r"^(?:the|an?) (?=\S)")
_GREEK = str.maketrans({"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "κ": "kappa"})
_NUMERALS = {
    spelling: str(number)
    for spellings in (
        "i ii iii iv v vi vii viii ix x",
        "one two three four five six seven eight nine ten",
        "first second third fourth fifth sixth seventh eighth ninth tenth",
        "1st 2nd 3rd 4th 5th 6th 7th 8th 9th 10th",
    )
    for number, spelling in enumerate(spellings.split(), 1)
}
_NOTICE = re.compile(
    r"errat(?:um|a)|corrigend(?:um|a)|retraction|repl(?:y|ies)|rejoinder|addendum|rectificatie"
)
# These also occur in ordinary titles, so they mark a notice only where little else is added.
_MAYBE_NOTICE = re.compile(
    r"corrections?|respon(?:ses?|ds?)|comment(?:s|ary)?|discussion|supplement\w*"
)
_REVIEW_OF = re.compile(r"(?:book )?review of |book review ")
# At either end of a title, but not as in the subtitle "an introduction".
_FRONT_MATTER = re.compile(
    rf"^{any_of('front_matter')}\b"
    rf"|(?<!\ban)(?<!\been)(?<!\beine)(?<!\bune) {any_of('front_matter')}$"
)
_DIVISION = re.compile(
    r"\b(?:part|pt|vol|volume|deel|teil|band|chapter|appendix) (?:\d+|[a-h])\b"
    r"|\b\d+ (?:edition|ed|druk|auflage)\b|\b(?:revised|new) edition\b|\bphase \d$"
)
_LAST_NUMBER = re.compile(r" \d$")
_FEW_WORDS = 4


class Heading(NamedTuple):
    """A title in lower case, without punctuation, markup or a catalogue's notes."""

    whole: str
    main: str  # without its subtitle


class Difference(NamedTuple):
    """The telling words that each of two titles has alone, misprints aside."""

    of_shorter: list[str]
    of_longer: list[str]


def heading(title: str) -> Heading:
    title = _LATER_NOTICE.sub("", _MARKUP.sub("", title[:_LONGEST])) or title[:_LONGEST]
    title = _CORRECTED.sub(" erratum", title)
    while (note := _CATALOGUE_NOTE.search(title)) and _is_a_note(title[: note.start()], note[0]):
        title = title[: note.start()]
    whole = _plain(title)
    return Heading(whole, _plain(_SUBTITLE.split(title, maxsplit=1)[0]) or whole)


def _is_a_note(before: str, bracketed: str) -> bool:
    """Whether closing brackets are a catalogue's, and neither a translated title nor a notice."""
    return len(before.split()) > 1 and not any(map(_NOTICE.fullmatch, folded(bracketed).split()))


def _plain(title: str) -> str:
    words = _ARTICLE.sub("", folded(title.replace("&", " and ")).translate(_GREEK)).split()
    return " ".join([_NUMERALS.get(word, word) for word in words])


def letters(title: str) -> str:
    return title.replace(" ", "")


@lru_cache(maxsize=4096)
def difference(one: str, other: str) -> Difference:
    shorter, longer = sorted((one, other), key=lambda title: (len(title), title))
    return Difference(_only_in(shorter, longer), _only_in(longer, shorter))


def _only_in(title: str, other: str) -> list[str]:
    theirs = set(other.split())
    return [
        word
        for word in title.split()
        if word not in theirs
        and word not in FUNCTION_WORDS
        and not _is_spaced_otherwise(word, title, other)
        and not any(_is_misprint(word, their) for their in theirs)
    ]


def _is_spaced_otherwise(word: str, title: str, other: str) -> bool:
    """Whether the other title has a word split or run together, unlike "male" in "female"."""
    if len(word) < 4 or not (word in letters(other) or word in _without_function_words(other)):
        return False
    around = [their for their in other.split() if word in their]
    return not around or any(their.startswith(word) or their in letters(title) for their in around)


def _without_function_words(title: str) -> str:
    return "".join(word for word in title.split() if word not in FUNCTION_WORDS)


def _is_misprint(one: str, other: str) -> bool:
    """Allow a slip, or "labor" for "labour"; but not "macro" for "micro", or "Iraq" for "Iran"."""
    shortest = min(len(one), len(other))
    if shortest < 4 or one[0].isdigit() or f"a{one}" == other or f"a{other}" == one:  # atypical
        return False
    if len(one) == len(other) and (one[:2] != other[:2] or shortest < 5):
        return False
    slips = 1 + (shortest > 8 and one[:5] == other[:5])
    return OSA.distance(one, other, score_cutoff=slips) <= slips


def is_a_notice(phrase: str) -> bool:
    """Whether the folded words beside a title make it that of an erratum, a comment or a reply."""
    words = phrase.split()
    marks = (form.fullmatch(word) for word in words for form in (_NOTICE, _MAYBE_NOTICE))
    return len(words) < _FEW_WORDS and any(marks)


@lru_cache(maxsize=4096)
def objection(one: str, other: str) -> str:
    """Why two similar titles are those of different publications; else nothing."""
    if letters(one) == letters(other):
        return ""
    shorter, longer = difference(one, other)
    for title, own in zip(
        sorted((one, other), key=lambda t: (len(t), t)), (shorter, longer), strict=True
    ):
        marks = own if len(own) < _FEW_WORDS else set(own).intersection(title.split()[:1])
        if any(map(_NOTICE.fullmatch, own)) or any(map(_MAYBE_NOTICE.fullmatch, marks)):
            return "only one is an erratum, a comment or a reply"
    if bool(_REVIEW_OF.match(one)) != bool(_REVIEW_OF.match(other)) and "review" in longer:
        return "only one is a review"
    if any(
        found and found[0].strip() in longer for found in map(_FRONT_MATTER.search, (one, other))
    ):
        return "only one is an introduction or the like"
    is_numbered = len(longer) <= 2 and any(_LAST_NUMBER.search(t) for t in (one, other))
    if (is_numbered or any(map(_DIVISION.search, (one, other)))) and _numbers(one) != _numbers(
        other
    ):
        return "different parts or editions"
    if any(map(str.isdigit, shorter)) and any(map(str.isdigit, longer)):
        return "different numbers in the titles"
    return ""


@lru_cache(maxsize=4096)
def rewording(one: str, other: str) -> str:
    """How two titles differ, if by more than misprints, a cut end or words around one."""
    if letters(one) == letters(other):
        return ""
    shorter, longer = sorted((one, other), key=lambda title: (len(title), title))
    lost, added = ([word for word in own if _is_a_word(word)] for own in difference(one, other))
    replaced = [word for word in lost if not any(_is_garbled(word, new) for new in added)]
    if replaced and added:
        return "one title has other words in place of the other's"
    within = dropwhile(lambda word: word not in shorter.split()[:1], longer.split())
    inserted = set(added).intersection(takewhile(shorter.rpartition(" ")[2].__ne__, within))
    is_expanded = len(inserted) > 1 and longer.endswith(shorter.rpartition(" ")[2])
    return "one title has more words in its middle" if is_expanded else ""


def differ_by_a_misprint(one: str, other: str) -> bool:
    """Whether one word is garbled, left out or added, and the rest agree."""
    return max(map(len, difference(one, other))) <= 1 and not rewording(one, other)


def _is_a_word(word: str) -> bool:
    return len(word) > 3 and not word.isdigit()


def _is_garbled(one: str, other: str) -> bool:
    is_cut = one.startswith(other) or other.startswith(one)
    return is_cut or (
        one[:2] == other[:2] and one[-2:] == other[-2:] and OSA.distance(one, other) <= 2
    )


def _numbers(title: str) -> set[str]:
    """The numbers in a title, with the letter of a part and any mention of an edition."""
    marks = {word for phrase in _DIVISION.findall(title) for word in phrase.split() if not word[1:]}
    return marks | {word for word in title.split() if word.isdigit() or word == "edition"}
