"""How complete records are: the share of items with an author, a year, a venue and so on."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

from graphsvc.model.item import Item

FIELDS = {
    "author": "author",
    "year": "year",
    "type": "type",
    "venue": "venue",
    "doi": "DOI",
    "file": "file",
    "author_id": "author ID",
}  # the values are column headings
_MOST_TYPE_WORDS, _LONGEST_TYPE_WORD = 10, 80


class ItemCoverage(NamedTuple):
    """What one item has and lacks. Each field is a newline-separated list of words."""

    fields: str
    unknown_types: str
    doubts: str


@dataclass(frozen=True)
class Coverage:
    items: int = 0
    shares: dict[str, float] = field(default_factory=dict)  # from 0 to 1, for each of the fields
    unknown_types: dict[str, int] = field(default_factory=dict)  # the commonest, with item counts
    in_doubt: dict[str, int] = field(default_factory=dict)  # items with a doubtful value, by kind

    def percentages(self) -> dict[str, int]:
        """The shares as percentages, by heading. Rounding never produces 0 or 100."""
        return {
            FIELDS[name]: min(max(round(share * 100), int(share > 0)), 100 - (share < 1))
            for name, share in self.shares.items()
        }

    def remarks(self) -> list[str]:
        types = ", ".join(f"{word!r} ({count})" for word, count in self.unknown_types.items())
        doubts = ", ".join(f"{FIELDS.get(kind, kind)} {n}" for kind, n in self.in_doubt.items())
        lists = {"types not understood": types, "left out as doubtful": doubts}
        return [f"{heading}: {listed}" for heading, listed in lists.items() if listed]


def stored_coverage(stored: Mapping[str, Any]) -> Coverage:
    """Read a manifest's counts, leaving out any that only an earlier release knew."""
    found = Coverage(**{f.name: stored[f.name] for f in fields(Coverage) if f.name in stored})
    return replace(found, shares={n: share for n, share in found.shares.items() if n in FIELDS})


def coverage_of_item(item: Item) -> ItemCoverage:
    authors = [s for s in item.signatures if any(r.property == "dcterms:creator" for r in s.roles)]
    has_type = item.genre.rank > 0
    has = (
        authors,
        item.issued,
        has_type,
        item.venues,
        any(id.scheme == "doi" for id in item.identifiers),
        item.files,
        any(id.scheme != "cris" for author in authors for id in author.ids),
    )
    words = () if has_type else {word[:_LONGEST_TYPE_WORD] for word in item.unknown_types}
    fields = (name for name, is_there in zip(FIELDS, has, strict=True) if is_there)
    return ItemCoverage("\n".join(fields), "\n".join(sorted(words)), "\n".join(item.doubts))


def coverage_of(yields: Iterable[tuple[ItemCoverage, int]]) -> Coverage:
    """Total the coverage from pairs of an item coverage and the number of items that have it."""
    items, counts = 0, [Counter[str]() for _ in ItemCoverage._fields]
    for found, count in yields:
        items += count
        for counter, words in zip(counts, found, strict=True):
            counter.update(dict.fromkeys(filter(None, words.split("\n")), count))
    fields, types, doubts = counts
    commonest = sorted(types.items(), key=lambda pair: (-pair[1], pair[0]))[:_MOST_TYPE_WORDS]
    shares = {name: fields[name] / items for name in FIELDS} if items else {}
    return Coverage(items, shares, dict(commonest), dict(sorted(doubts.items())))
