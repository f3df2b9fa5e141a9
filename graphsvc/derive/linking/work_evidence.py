"""The evidence for and against two items being one publication.

The names of the evidence are the keys of `[works]` in `mappings/matching.toml`.
"""

from collections.abc import Iterable, Sequence
from itertools import product, starmap
from math import log1p

from rapidfuzz.distance import OSA, Indel

from graphsvc.derive.linking import titles
from graphsvc.derive.linking.name_forms import Form, have_one_family
from graphsvc.derive.linking.titles import Heading, heading, letters
from graphsvc.derive.linking.venue_likeness import venue_shares
from graphsvc.derive.linking.weighing import START, Evidence
from graphsvc.derive.linking.work_features import BOOK, REPORT, REVIEW, WorkFeatures

_SHORT = 4  # words; "Introduction" and "Book review" have fewer
_ELSEWHERE = (
    "another year",
    "venues that differ",
    "another volume",
    "another issue",
    "another first page",
)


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
    shares = venue_shares(one.venue, other.venue)
    # As when a journal reprints a conference's paper.
    has_moved = min(shares, default=1) < 1 and not _are_on_one_page(one, other)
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


def _of_pages(one: str, other: str) -> Evidence:
    if not (one and other):
        return {}
    return {"the same first page" if one == other else "another first page": 1}


def objection(one: WorkFeatures, other: WorkFeatures) -> str:
    """Why two similar items are different publications, whatever else agrees; else nothing."""
    ours, theirs = closest_titles(one, other)
    if reason := titles.objection(ours.whole, theirs.whole):
        return reason
    if _is_part_of(one, other) or _is_part_of(other, one):
        return "one is a book, and the other a part or a review of one"
    if not share_an_identifier(one, other) and (reason := _other_instalment(one, other)):
        return reason
    may_be_their_books = one.host == other.host == "book" and ours != theirs
    if _are_on_one_page(one, other) or (share_an_identifier(one, other) and not may_be_their_books):
        return ""
    if _are_on_other_pages(one, other):
        return "they stand on different pages"
    return titles.rewording(ours.whole, theirs.whole)


def _is_part_of(part: WorkFeatures, book: WorkFeatures) -> bool:
    """An introduction may have its book's title, names and identifiers."""
    if book.host or (part.first_page and part.first_page == book.first_page):
        return False
    if book.stage == BOOK and (part.host or part.stage == REVIEW):
        return True
    return bool(part.first_page and not book.venue) and heading(part.venue).whole in book.title


def _other_instalment(one: WorkFeatures, other: WorkFeatures) -> str:
    """Why two items are two in a run of reports, or two pieces of a column; else nothing."""
    if (
        _differ(one.number, other.number)
        and min(venue_shares(one.venue, other.venue), default=1) == 1
    ):
        return "one series has them under two numbers"
    if one.stage == other.stage == REPORT and _differ(one.year, other.year):
        return "they are reports of two years"
    if not one.venue or one.venue != other.venue:
        return ""
    if one.first_page == other.first_page and len(one.first_page) > 1:  # the rest is a slip
        return ""
    parts = (one.issue, other.issue) if one.volume == other.volume else (one.volume, other.volume)
    is_elsewhere = _differ(*parts) and all(map(str.isdigit, parts))
    return "one journal has them in two issues" if is_elsewhere else ""


def _differ(one: object, other: object) -> bool:
    return bool(one and other) and one != other


def share_an_identifier(one: WorkFeatures, other: WorkFeatures) -> bool:
    return not set(one.shared).isdisjoint(other.shared)


def share_id_or_page(one: WorkFeatures, other: WorkFeatures) -> bool:
    """Whether two items share an identifier, or a volume and a first page."""
    return _are_on_one_page(one, other) or share_an_identifier(one, other)


def _are_on_one_page(one: WorkFeatures, other: WorkFeatures) -> bool:
    place = one.volume, one.first_page
    return all(place) and place == (other.volume, other.first_page)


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
        form[0] in families or any(have_one_family(form, other) for other in longer)
        for form in shorter
    )
    return {
        "authors in common": common / len(shorter),
        "no author in common": not common,
    }
