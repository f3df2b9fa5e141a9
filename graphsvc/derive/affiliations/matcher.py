"""Chooses among the organisations whose names occur in an affiliation."""

from collections.abc import Iterable
from operator import mul

from graphsvc.derive.affiliations.evidence import IN_DOUBT, Affiliation, Candidate
from graphsvc.derive.affiliations.names import NameIndex
from graphsvc.derive.affiliations.places import Gazetteer
from graphsvc.derive.affiliations.words import words_of
from graphsvc.derive.mapping.matching_rules import Weights
from graphsvc.model.organisations import Organisation

_LONGEST = 1000  # characters; the rest of an affiliation is not read


class Matcher:
    def __init__(self, organisations: Iterable[Organisation], weights: Weights) -> None:
        known = [one for one in organisations if one.status != "withdrawn"]
        self._names, self._places, self._weights = NameIndex(known), Gazetteer(known), weights

    def match(self, text: str) -> list[str]:
        """The ROR IDs of the organisations that a text names.

        A semicolon may end an affiliation or only a part of one, so both readings are tried.
        """
        first, further = self._weights["needed to link"], self._weights["needed for a further link"]
        text = text[:_LONGEST]
        found = self._named(text, first, further)
        for piece in text.split(";") if ";" in text else ():
            found += self._named(piece, further, further)
        return sorted(set(found))

    def _named(self, text: str, first: float, further: float) -> list[str]:
        """The weightiest come first, and no word counts for two organisations."""
        weighed = [(self._weight(candidate), candidate) for candidate in self.candidates(text)]
        found: list[str] = []
        taken: set[int] = set()
        for weight, candidate in sorted(weighed, key=lambda pair: -pair[0]):
            if weight < (further if found else first):
                break
            if taken.isdisjoint(candidate.positions):
                taken |= candidate.positions
                found += [] if candidate.evidence[IN_DOUBT] else [candidate.organisation.id]
        return found

    def candidates(self, text: str) -> list[Candidate]:
        words = words_of(text[:_LONGEST])
        words = words._replace(spelt=tuple(map(self._names.mended, words.spelt)))
        affiliation = Affiliation(words, self._places.places_in(words), self._names.rarity)
        found = list(filter(None, map(affiliation.candidate, self._names.occurrences(words))))
        exact = [c for c in found if c.is_exact and len(c.positions) > 1]
        for one, positions, evidence, is_exact in found:
            for rival, others, _, _ in exact:
                if rival is one or positions.isdisjoint(others):
                    if rival.id in one.parents:
                        evidence["its parent is named too"] = 1
                elif positions < others:
                    evidence["within a longer name"] = 1
                elif not (is_exact or others < positions):
                    evidence["an exact name overlaps it"] = 1
        return found

    def _weight(self, candidate: Candidate) -> float:
        amounts = candidate.evidence
        return float(sum(map(mul, map(self._weights.__getitem__, amounts), amounts.values())))
