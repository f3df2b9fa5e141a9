"""Finds the work in the graph that a reference in a registry's list means.

Each reference and each deposit is filed under a few *clues*, so that few are compared.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple
from zlib import crc32

from msgspec.structs import replace
from rapidfuzz import fuzz

from graphsvc.derive.linking.references import PUNCTUATION, Citable
from graphsvc.derive.linking.titles import heading, is_a_notice, letters, objection
from graphsvc.derive.linking.work_features import plain_number
from graphsvc.derive.mapping.values.markup import plain
from graphsvc.derive.mapping.values.text import folded, foreign_text
from graphsvc.model.registries import DOI, ListedReference

_START, _SHORTEST = 24, 8  # letters of a title
_MOST_PHRASES = 30
_SAME_TITLE = 92  # of 100
_ARTICLE = re.compile("^(?:the|an?) ")
_YEAR = re.compile(r"\b(?:19|20)\d\d(?=[a-z]?\b)")
# "12, 345", "12 (3): 345" or "12 (1999), pp. 345".
_PLACE = re.compile(r"\b(\d{1,4}) ?(?:\([^()]{1,20}\)|, no\. \d+)? ?[,:] ?(?:pp?\. ?)?(\d{1,6})\b")
_OF_A_PAPER = re.compile(
    r"\b(?:(?:working|discussion|staff) (?:paper|report)|preprint|mimeo|unpublished|manuscript"
    r"|arxiv|ssrn|nber|technical report|tech rep)"
)
_OF_ITS_DATA = re.compile(r"\b(?:supplement|appendix|data|code|package|files?) (?:to|for)$")
_LONGEST_LABEL = 150


class Evidence(NamedTuple):
    """What a reference and a deposit have in common. The more that compares, the better."""

    has_title: bool
    has_place: bool  # the volume and the first page
    is_of_its_year: bool


def with_clues(reference: ListedReference) -> ListedReference:
    """One that has a DOI needs a second clue too, as its deposit here may lack the DOI."""
    clues = [reference.key] if reference.key else []
    if reference.title:
        clues.append(_letters(reference.title)[:_START])
    if reference.volume and reference.page and not (reference.key and reference.title):
        clues.append(f"{plain_number(reference.volume)} {plain_number(reference.page)}")
    elif not reference.title and reference.text:
        clues += _starts_of_phrases(reference.text)
        clues += map(" ".join, _PLACE.findall(reference.text))
    return replace(reference, clues=tuple(set(map(clue, clues))))


def clues_to(deposit: Citable) -> set[int]:
    clues = [*deposit.keys, *(form[:_START] for form in _forms(deposit.title))]
    if deposit.volume and deposit.page:
        clues.append(f"{deposit.volume} {deposit.page}")
    return set(map(clue, clues))


def clue(text: str) -> int:
    """Two texts may have the same number, which only adds a comparison."""
    return crc32(text.encode()) >> 1


def work_meant_by(reference: ListedReference, deposits: Iterable[Citable]) -> str:
    """The id of the one work that fits best; empty if none fits, or several fit equally well."""
    deposits = list(deposits)
    ranked: list[tuple[object, str]] = [
        ((not one.is_early, one.is_registered), one.work)
        for one in deposits
        if reference.key in one.keys
    ]
    if not ranked:
        if reference.key:  # so it is no other version of the work, and no work with another DOI
            deposits = [
                d for d in deposits if not d.is_early and not any(k.startswith(DOI) for k in d.keys)
            ]
        ranked = [(found, one.work) for one in deposits if (found := _evidence(reference, one))]
    best = {work for rank, work in ranked if rank == max(ranked)[0]}
    return best.pop() if len(best) == 1 else ""


def label_of(reference: ListedReference) -> str:
    """The reference in a few words; empty if it is no more than an identifier."""
    author, year = reference.author.rstrip(", "), f"({reference.year})" if reference.year else ""
    source = " ".join(filter(None, (reference.venue, reference.volume)))
    what = reference.title or ", ".join(filter(None, (source, reference.page)))
    built = " ".join(filter(None, (author, year, what.strip('“”", '))))
    label = foreign_text(built if reference.title else reference.text or built)
    return label if len(label) <= _LONGEST_LABEL else label[:_LONGEST_LABEL] + "…"


def _evidence(reference: ListedReference, deposit: Citable) -> Evidence | None:
    """Its title and its place must fit; or one of them, with its author and about its year."""
    text = plain(reference.text)
    years = [int(year) for year in _YEAR.findall(reference.year or text)]
    is_of_its_year = deposit.year in years
    volume = plain_number(reference.volume)
    places = [(volume, plain_number(reference.page))] if volume else _PLACE.findall(text)
    has_place = bool(deposit.page) and (deposit.volume, deposit.page) in places
    if reference.title:
        likeness = max(
            fuzz.ratio(_letters(reference.title), form) for form in _forms(deposit.title)
        )
        has_title = likeness >= _SAME_TITLE and not objection(
            heading(plain(reference.title)).whole, heading(deposit.title).whole
        )
    else:
        has_title = _has_title(text, deposit.title)
    found = Evidence(has_title, has_place, is_of_its_year)
    if has_title == has_place:
        return found if has_title else None
    is_near = not (years and deposit.year) or any(abs(year - deposit.year) <= 1 for year in years)
    if not is_near or set(deposit.families).isdisjoint(folded(reference.author or text).split()):
        return None
    if has_place:
        return found
    # A working paper and its article often have one title, so the rest must tell which is meant.
    source = folded(f"{reference.venue} {text}").replace(folded(deposit.title), "")
    if _OF_A_PAPER.search(source):
        return found if deposit.is_early else None
    if deposit.is_early:
        return None if reference.venue or places else found
    is_elsewhere = bool(volume and deposit.volume) and volume != deposit.volume
    return found if (is_of_its_year or reference.venue) and not is_elsewhere else None


def _has_title(text: str, title: str) -> bool:
    """Whether the title stands between punctuation, and not as that of a comment or of its data."""
    phrases = [phrase for phrase in map(folded, PUNCTUATION.split(text)[::2]) if phrase]
    wanted = _letters(title)
    for first in range(min(len(phrases), _MOST_PHRASES)):
        so_far = accumulate([_letters(phrases[first]), *map(letters, phrases[first + 1 :])])
        for after, found in enumerate(so_far, first + 1):
            if found == wanted:
                before, following = (
                    " ".join(phrases[first - 1 : first]),
                    " ".join(phrases[after : after + 1]),
                )
                is_other = (
                    is_a_notice(before) or is_a_notice(following) or _OF_ITS_DATA.search(before)
                )
                return not is_other
            if not wanted.startswith(found):
                break
    return False


def _starts_of_phrases(text: str) -> Iterator[str]:
    """What each phrase of a reference would give as a clue, if a title began with it."""
    phrases = [phrase for phrase in map(folded, PUNCTUATION.split(plain(text))[::2]) if phrase]
    for number, phrase in enumerate(phrases[:_MOST_PHRASES]):
        if len(start := letters(_ARTICLE.sub("", phrase))) > 2 and not start.isdigit():
            yield (start + letters("".join(phrases[number + 1 : number + 6])))[:_START]
            if _SHORTEST <= len(start) < _START:
                yield start


def _forms(title: str) -> set[str]:
    """A title's letters, with and without its subtitle."""
    return {_letters(title), _letters(re.split("[:?]", title, maxsplit=1)[0])}


def _letters(title: str) -> str:
    return letters(_ARTICLE.sub("", folded(plain(title))))
