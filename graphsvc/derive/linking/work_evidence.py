"""The evidence for and against two items being one publication.

The names of the evidence are the keys of `[works]` in `mappings/matching.toml`.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import product, starmap
from math import log1p

from rapidfuzz.distance import OSA, Indel

from graphsvc.derive.linking import titles
from graphsvc.derive.linking.name_forms import Form
from graphsvc.derive.linking.titles import Heading, letters
from graphsvc.derive.linking.weighing import START, Evidence
from graphsvc.derive.linking.words import FUNCTION_WORDS
from graphsvc.derive.linking.work_features import WorkFeatures

_SHORT = 4  # words; "Introduction" and "Book review" have fewer
_ELSEWHERE = (
    "another year",
    "venues that differ",
    "another volume",
    "another issue",
    "another first page",
)
_OF_ANY_VENUE = FUNCTION_WORDS | {"proc", "proceedings", "acm", "ieee", "annual", "international"}


def evidence(pairs: Iterable[tuple[WorkFeatures, WorkFeatures]]) -> Evidence:
    """The mean evidence on these pairs. Each field counts only the pairs in which both state it."""
    found: Evidence = {START: 1}
    for of_field in zip(*starmap(_by_field, pairs), strict=True):
        stated = [*filter(None, of_field)]
        for of_pair in stated:
            for name, amount in of_pair.items():
                found[name] = found.get(name, 0) + amount / len(stated)
    elsewhere = max(found.get(name, 0) for name in _ELSEWHERE)
    found["a short title in another year or place"] = elsewhere if "a short title" in found else 0
    return found


def _by_field(one: WorkFeatures, other: WorkFeatures) -> list[Evidence]:
    of_years: Evidence = {}
    if one.year and other.year:
        of_years["the same year" if one.year == other.year else "another year"] = 1
    of_pages = _of_pages(one.first_page, other.first_page)
    shares = _venue_shares(one.venue, other.venue)
    has_moved = min(shares, default=1) < 1  # as when a journal reprints a conference's paper
    return [
        of_titles(*closest_titles(one, other)),
        of_authors(one.authors, other.authors),
        of_years,
        of_pages,
        _if_stated("venues that differ", 1 - max(shares, default=1), shares),
        _if_stated(
            "another venue and year", has_moved and "another year" in of_years, shares, of_years
        ),
        _if_stated(
            "another venue and page",
            has_moved and "another first page" in of_pages,
            shares,
            of_pages,
        ),
        _if_stated("another volume", one.volume != other.volume, one.volume, other.volume),
        _if_stated("another issue", one.issue != other.issue, one.issue, other.issue),
        _if_stated("in a journal and in a book", one.host != other.host, one.host, other.host),
        _if_stated(
            "a journal's name and a meeting's", one.named != other.named, one.named, other.named
        ),
    ]


def _if_stated(name: str, amount: float, *fields: object) -> Evidence:
    return {name: amount} if all(fields) else {}


def _venue_shares(one: str, other: str) -> tuple[float, ...]:
    """How much of each venue's name the other has. Empty unless both are stated."""
    if not (one and other):
        return ()
    ours, theirs = _venue_words(one), _venue_words(other)
    return _share_found(ours, theirs), _share_found(theirs, ours)


def _of_pages(one: str, other: str) -> Evidence:
    if not (one and other):
        return {}
    return {"the same first page" if one == other else "another first page": 1}


def objection(one: WorkFeatures, other: WorkFeatures) -> str:
    """Why two similar items are different publications, whatever else agrees; else nothing."""
    ours, theirs = closest_titles(one, other)
    if reason := titles.objection(ours.whole, theirs.whole):
        return reason
    if share_id_or_page(one, other):
        return ""
    if _are_on_other_pages(one, other):
        return "they stand on different pages"
    return titles.rewording(ours.whole, theirs.whole)


def share_an_identifier(one: WorkFeatures, other: WorkFeatures) -> bool:
    return not set(one.shared).isdisjoint(other.shared)


def share_id_or_page(one: WorkFeatures, other: WorkFeatures) -> bool:
    """Whether two items share an identifier, or a volume and a first page."""
    place = one.volume, one.first_page
    is_on_one_page = all(place) and place == (other.volume, other.first_page)
    return is_on_one_page or share_an_identifier(one, other)


def _are_on_other_pages(one: WorkFeatures, other: WorkFeatures) -> bool:
    """Whether the pages differ by more than a slip, in two volumes or in a venue that has none."""
    pages = one.first_page, other.first_page
    if not all(pages) or OSA.distance(*pages) < 2:
        return False
    if one.volume or other.volume:
        return len({one.volume, other.volume} - {""}) == 2
    return bool(one.venue) and (one.venue, one.year) == (other.venue, other.year)


def closest_titles(one: WorkFeatures, other: WorkFeatures) -> tuple[Heading, Heading]:
    """Of each item's title and its translations, the two that are most alike."""
    if len(one.titles) == len(other.titles) == 1:
        return one.title, other.title
    pairs = product(one.titles, other.titles)
    ours, theirs = max(pairs, key=lambda pair: Indel.normalized_similarity(pair[0][0], pair[1][0]))
    return Heading(*ours), Heading(*theirs)


def of_titles(one: Heading, other: Heading) -> Evidence:
    shorter, longer = sorted((letters(one.whole), letters(other.whole)), key=len)
    found: Evidence = {}
    if (words := min(map(_words_in, (one.whole, other.whole)))) < _SHORT:
        found["a short title"] = 1 - words / _SHORT
    if shorter == longer:
        return found | {"the same title": 1}
    only = titles.difference(one.whole, other.whole)
    common = (len(shorter) + len(longer) - Indel.distance(shorter, longer)) / 2
    found["letters that differ"] = 1 - common / max(len(shorter), 1)
    found["words that only the shorter title has"] = log1p(len(only.of_shorter))
    found["words that only the longer title has"] = log1p(len(only.of_longer))
    if one.main == other.whole or other.main == one.whole:
        found["a subtitle left off"] = 1
    elif shorter in longer:
        found["one title within the other"] = 1
    return found


def _words_in(title: str) -> int:
    """Where a script has no spaces, two characters count as a word."""
    return title.count(" ") + 1 + (0 if title.isascii() else sum(c > "\u2e80" for c in title) // 2)


def of_authors(ours: Sequence[Form], theirs: Sequence[Form]) -> Evidence:
    """A list may be cut or reordered, and a name misspelt or turned round."""
    if not (ours and theirs):
        return {"no authors to compare": 1}
    shorter, longer = sorted((ours, theirs), key=lambda authors: (len(authors), authors))
    families = {form[0] for form in longer}
    common = sum(
        form[0] in families or any(_may_be_one(form, other) for other in longer) for form in shorter
    )
    return {
        "authors in common": common / len(shorter),
        "no author in common": not common,
    }


def _may_be_one(one: Form, other: Form) -> bool:
    a, b = one[0], other[0]
    if a == b or (len(a) > 2 and a in other) or (len(b) > 2 and b in one):
        return True
    slips = min(len(a), len(b)) // 4
    return OSA.distance(a, b, score_cutoff=slips) <= slips or (slips > 0 and (a in b or b in a))


@lru_cache(maxsize=16_384)
def _share_found(words: tuple[str, ...], among: tuple[str, ...]) -> float:
    """The share of one venue's words that the other has: in full, abbreviated or as an acronym."""
    ours, theirs = ("".join(word[0] for word in venue) for venue in (words, among))
    if len(ours) > 2 and any(
        len(word) > 2 and _is_picked_from(ours, word) and len(word) <= len(ours) + 1
        for word in among
    ):
        return 1.0
    found = sum(
        any(_abbreviates(word, their) or _abbreviates(their, word) for their in among)
        or (len(word) > 2 and _is_picked_from(word, theirs))
        for word in words
    )
    return found / len(words)


@lru_cache(maxsize=8192)
def _venue_words(venue: str) -> tuple[str, ...]:
    words = venue.split()[:40]
    return tuple([word for word in words if word not in _OF_ANY_VENUE and word.isalpha()] or words)


def _abbreviates(short: str, word: str) -> bool:
    """Whether `short` is the word's start, or a contraction such as natl or mgmt."""
    is_contraction = len(short) > 2 and short[0] == word[0] and short[-1] == word[-1]
    return word.startswith(short) or (is_contraction and _is_picked_from(short, word))


def _is_picked_from(short: str, text: str) -> bool:
    rest = iter(text)
    return all(letter in rest for letter in short)
