"""What the search index holds of an item, and of a work that has several deposits."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from graphsvc.derive.linking.mentions import is_author
from graphsvc.derive.mapping.access import embargo_end, may_be_open
from graphsvc.derive.mapping.values.subjects import JEL
from graphsvc.model.item import Item, ObjectFile, Venue
from graphsvc.model.names import Name
from graphsvc.model.values import RichText, Text
from graphsvc.store.search.identifiers import keys_of, keys_of_person
from graphsvc.store.search.words import prepared, spellings

OPEN, EMBARGOED = "open access", "embargoed access"
MOST_PAIRED = 5  # words of a name
_OF_THE_MAIN_DEPOSIT = ("year", "type")
_CLOSED_TO_OPEN = ("restricted access", EMBARGOED, OPEN)


class SearchEntry(NamedTuple):
    """Days are numbers such as 20240229, with zeros for what is not known."""

    date: int
    opens: int  # the day on which its embargo ends
    fields: dict[str, list[str]]


def search_entry(item: Item, institutions: Sequence[str]) -> SearchEntry:
    codes = [subject.code for subject in item.subjects if subject.scheme == JEL]
    venues = list(_all_venues(item.venues))
    texts = {
        "title": [item.title.text.value, *(text.value for text in item.alternatives)],
        "names": list({n: None for s in item.signatures for n in (str(s.name), s.printed)}),
        "keywords": [subject.label.value for subject in item.subjects],
        "venue": [venue.title.value for venue in venues if venue.title],
        "abstract": [
            text.value
            for name, text in item.statements
            if name == "dcterms:abstract" and isinstance(text, Text | RichText)
        ],
    }
    access, opens = _access(item)
    authors = [s for s in item.signatures if is_author(s)] or item.signatures
    exact = {
        "year": [str(item.year)] if item.year else [],
        "type": [item.genre.label or item.genre.key],
        "institution": list(institutions),
        "access": access,
        "jel": jel_levels(codes),
        "signed": [_signed(signature.name) for signature in authors],
        "keys": [" ".join(_keys(item, venues))],
    }
    words = {name: list(map(prepared, values)) for name, values in texts.items()}
    return SearchEntry(
        as_day(item.issued.value if item.issued else str(item.year or 0)), opens, words | exact
    )


def entry_of_work(main: SearchEntry, others: Sequence[SearchEntry]) -> SearchEntry:
    """A work has its deposits' words, the year and type of the main one, and the best access."""
    entries = [main, *others]
    fields = {
        name: own
        if name in _OF_THE_MAIN_DEPOSIT
        else list({v: None for e in entries for v in e.fields[name]})
        for name, own in main.fields.items()
    }
    by_openness = sorted(
        fields["access"], key=lambda a: _CLOSED_TO_OPEN.index(a) if a in _CLOSED_TO_OPEN else -1
    )
    fields["access"] = by_openness[-1:]
    opens = min((entry.opens for entry in entries if entry.opens), default=0)
    return SearchEntry(main.date, opens if fields["access"] == [EMBARGOED] else 0, fields)


def jel_levels(codes: Iterable[str]) -> list[str]:
    return sorted({code[:length] for code in codes for length in (1, 2, 3)})


def as_day(date: str) -> int:
    return int(date[:10].replace("-", "").ljust(8, "0"))


def pairs_of(words: Iterable[str]) -> list[str]:
    """Each two words of a name as one term, so that they are found in one name, in any order."""
    return [f"{one}_{other}" for one, other in combinations(sorted(set(words)), 2)]


@lru_cache(maxsize=16_384)
def _signed(name: Name) -> str:
    words = spellings(str(name))
    initials = [word[0] for word in spellings(name.given)]
    return " ".join([*words, *pairs_of(words[: MOST_PAIRED - 1] + words[-1:] + initials[:2])])


def _all_venues(venues: Iterable[Venue]) -> Iterable[Venue]:
    for venue in venues:
        yield venue
        yield from _all_venues(venue.within)


def _keys(item: Item, venues: list[Venue]) -> set[str]:
    numbers = [*item.identifiers, *(id for venue in venues for id in venue.identifiers)]
    stated = (
        str(value) for name, value in item.statements if name == "dcterms:identifier" and value
    )
    texts = {
        *(id.value or id.given for id in numbers),
        *stated,
        *item.pages,
        *item.links,
        item.oai_identifier,
    }
    people = (id.value for s in item.signatures for id in s.ids if id.scheme != "cris")
    # A number that is no DAI here would look like one.
    own = {key for text in texts for key in keys_of(text) if not key.startswith("dai:")}
    return own.union(*map(keys_of_person, people))


def _access(item: Item) -> tuple[list[str], int]:
    """An item's access, and any end of its embargo. A search decides whether that has come."""
    parts: list[ObjectFile | Item] = [*item.files] or [item]
    if ends := [embargo_end(part.statements) for part in parts if may_be_open(part)]:
        return ([EMBARGOED], as_day(min(ends))) if all(ends) else ([OPEN], 0)
    return [item.access.label or item.access.key] if item.access else [], 0
