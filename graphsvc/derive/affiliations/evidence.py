"""What speaks for and against an organisation whose name occurs in an affiliation."""

from collections.abc import Mapping
from functools import lru_cache
from math import log
from typing import NamedTuple

from graphsvc.derive.affiliations.names import Occurrence
from graphsvc.derive.affiliations.places import CITY, COUNTRY, Place
from graphsvc.derive.affiliations.words import Words, bodies, city_phrase
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.organisations import Organisation

Evidence = dict[str, float]
IN_DOUBT = "namesakes that fit as well"
_MOST_NAMESAKES = 8  # that are told apart without a place
# Among other words, a name that is broken up or is one word needs a word of this rarity.
_RARE, _RARE_ALONE = 0.4, 0.7


class Candidate(NamedTuple):
    organisation: Organisation
    positions: frozenset[int]
    evidence: Evidence
    is_exact: bool  # its words stand together and in their order, and its country may be right


class Affiliation:
    def __init__(self, words: Words, places: list[Place], rarity: Mapping[str, float]) -> None:
        self._words, self._places, self._rarity = words, places, rarity
        self._whereabouts = _Whereabouts.of(places)
        self._folded = f" {folded(words.text)} "
        self._rarities = [rarity.get(word, 1) for word in words.spelt]
        self._in_places = {n for place in places for n in range(place.start, place.end)}
        self._in_places.update(n for n, word in enumerate(words.spelt) if word.isdigit())
        self._bodies = {n for n, word in enumerate(words.spelt) if word in bodies()}
        self._universities = {n for n in self._bodies if words.spelt[n] == "university"}

    def candidate(self, found: Occurrence) -> Candidate | None:
        own = frozenset(found.positions)
        if own <= self._in_places or not (evidence := self._of_name(found, own)):
            return None
        whereabouts = self._whereabouts
        if not own.isdisjoint(self._in_places):
            whereabouts = _Whereabouts.of([p for p in self._places if p.start not in own])
        bearers = found.name.bearers + found.name.short_for
        if (found.name.bearers or bearers)[_MOST_NAMESAKES:] and not whereabouts.countries:
            return None
        one, *namesakes = self._likeliest(found, whereabouts) if bearers[1:] else bearers
        country, city = whereabouts.agreement(one)
        by = "country" if whereabouts.names_a_country else "country by its place"
        evidence |= {
            f"the same {by}": country > 0,
            f"another {by}": country < 0,
            "the same city": city > 0,
            "another city": city < 0,
            IN_DOUBT: bool(namesakes),
            "namesakes that fit less well": log(len(bearers) / (1 + len(namesakes))),
            "no longer active": one.status != "active",
            "spelt as in the registry": self._spells(one),
        }
        if not any(one is bearer for bearer in found.name.bearers):
            evidence["a short form"], evidence["a short form, in its city"] = 1, city > 0
            evidence["a university's school"] = found.name.words[1:] == ("school",)
        if len(own) == 1:
            evidence["one word, in its country"] = country > 0
            evidence["one word among bodies, without a place"] = bool(self._bodies and not country)
        is_exact = isinstance(found.positions, range) and not evidence.get("another country")
        return Candidate(one, own, evidence, is_exact)

    def _likeliest(self, found: Occurrence, whereabouts: "_Whereabouts") -> list[Organisation]:
        """The bearers of a name that fit best. Each test decides only if the earlier ones tie."""
        bearers = found.name.bearers
        in_full = {one.id for one in bearers}
        everyone = bearers + found.name.short_for
        left = [one for one in everyone if one.country in whereabouts.countries] or [*everyone]
        for merit in (
            lambda one: whereabouts.agreement(one)[1] > 0,
            lambda one: one.id in in_full,
            lambda one: whereabouts.agreement(one)[1],
            lambda one: one.status == "active",
            self._spells,
            lambda one: f" {folded(one.name)} " in self._folded,
            lambda one: in_full.isdisjoint(one.parents),
        ):
            if len(left) == 1:
                break
            merits = list(map(merit, left))
            best = max(merits)
            left = [one for one, own in zip(left, merits, strict=True) if own == best]
        return left

    def _spells(self, one: Organisation) -> bool:
        return any(map(self._folded.__contains__, _spellings(one.name, one.other_names)))

    def _of_name(self, found: Occurrence, own: frozenset[int]) -> Evidence:
        """Nothing if the words are too common to be a name where they stand."""
        parts, name, in_places = self._words.parts, found.name, self._in_places
        first, last = min(own), max(own)
        between, commas = last - first + 1 - len(own), parts[last] - parts[first]
        before = range(parts.index(parts[first]), first)
        after = range(last + 1, parts.index(parts[last]) + parts.count(parts[last]))
        others = {*before, *after} - in_places
        rarities = [self._rarities[n] for n in own]
        is_loose = between or found.missing or commas or len(own) == 1
        if is_loose and others and max(rarities) < (_RARE_ALONE if len(own) == 1 else _RARE):
            return {}
        has_body, is_university = not own.isdisjoint(self._bodies), "university" in name.words
        is_whole = not (others or between or found.missing)
        evidence: Evidence = {
            "to start with": 1,
            "its rarest word": max(rarities),
            "its number of words": log(len(own)),
            "a university": is_university,
            "a hospital": "hospital" in name.words,
            "a laboratory": "laboratory" in name.words,
            "an academy": "academy" in name.words,
            "a department or a school": name.words[0] in ("department", "faculty", "school"),
            "no word such as institute": not has_body,
            "one word": len(own) == 1,
            "whole parts": is_whole,
            "whole parts that name a university": is_whole and is_university,
            "the whole affiliation": is_whole and len(own | in_places) == len(parts),
            "words before it": bool(before),
            "a rare word before it": self._rarities[first - 1] if before else 0,
            "words after it": bool(after) and after[0] not in in_places,
            "a place after it": bool(after) and after[0] in in_places,
            "another body in its part": has_body and not self._bodies.isdisjoint(others),
            "no other body in the affiliation": self._bodies <= own,
            "a university elsewhere": not self._universities <= own,
            "the last body": max(self._bodies, default=0) <= last,
        }
        if name.is_acronym:
            evidence["an acronym"] = 1
            evidence["an acronym of three letters"] = len(name.words[0]) == 3
        if not isinstance(found.positions, range):
            evidence["in another order"] = found.positions != sorted(own)
            evidence["words in between"] = between
            evidence["rare words in between"] = sum(self._rarities[first : last + 1]) - sum(
                rarities
            )
        if commas:
            evidence["commas in between"] = min(commas, 2)
            tail = {n for n in own if parts[n] > parts[first]}
            evidence["a place after the comma"] = tail <= in_places
        if found.missing:
            evidence["a missing word"] = 1
            evidence["a rare missing word"] = self._rarity.get(found.missing, 1)
            evidence["another word in its place"] = bool(others or between)
            evidence["the missing word is like institute"] = found.missing in bodies()
        return evidence


@lru_cache(maxsize=30_000)
def _spellings(name: str, others: tuple[str, ...]) -> list[str]:
    return [f" {folded(own)} " for own in (name, *others)]


class _Whereabouts(NamedTuple):
    """A city or a state tells of the country only where no country is named."""

    names_a_country: bool
    countries: set[str]
    cities: list[tuple[str, ...]]

    @classmethod
    def of(cls, places: list[Place]) -> "_Whereabouts":
        named = [place for place in places if place.kind == COUNTRY]
        countries = {country for place in named or places for country in place.countries}
        return cls(bool(named), countries, [p.phrase for p in places if p.kind == CITY])

    def agreement(self, one: Organisation) -> tuple[int, int]:
        """For its country and for its city: 1 if it is named, -1 if another is, and else 0."""
        country = (1 if one.country in self.countries else -1) if self.countries else 0
        if not (one.city and self.cities):
            return country, 0
        return country, 1 if city_phrase(one.city) in self.cities else -1
