"""What all the names in a cluster add up to: with whom, where, when and on what someone wrote."""

from collections.abc import Iterable
from math import sqrt
from typing import NamedTuple

from graphsvc.derive.linking.clusters import Member
from graphsvc.derive.linking.mentions import SCHOLAR, Mention
from graphsvc.derive.linking.name_forms import Form, block_of, has_first_name
from graphsvc.derive.linking.words import venue_words, without_its_year

# Tallies hold whole numbers, so that no sum depends on the order of its terms.
UNIT = 100  # the length of one item's words, as a vector
_EMPHASIS = 5, 4, 2  # of a word in the title, the keywords and the abstract
_FEWEST_WORDS = 3  # a shorter title counts as if it had this many, and so says less


class Overlap(NamedTuple):
    product: int  # of two tallies, as vectors
    likeness: float  # their cosine: 0 if they share nothing, and 1 if they agree
    cover: float  # the largest share of one that the other has any of


_NOTHING = Overlap(0, 0.0, 0.0)


class Tally(dict[str, int]):
    """How much there is of each word, as a vector."""

    __slots__ = ("square",)

    def __init__(self) -> None:
        self.square = 0  # of the vector's length

    def add(self, words: Iterable[str], amount: int = 1) -> None:
        growth = 0
        for word in words:
            before = self.get(word, 0)
            self[word] = before + amount
            growth += 2 * before + amount
        self.square += growth * amount

    def overlap(self, other: "Tally") -> Overlap:
        product = ours = theirs = 0
        for word in self.keys() & other.keys():
            a, b = self[word], other[word]
            product, ours, theirs = product + a * b, ours + a * a, theirs + b * b
        if not product:
            return _NOTHING
        likeness = product / sqrt(self.square * other.square)
        return Overlap(product, likeness, max(ours / self.square, theirs / other.square))


class Career:
    def __init__(self, members: Iterable[Member[Mention]]) -> None:
        self.items = self.team_sizes = self.items_with_words = 0
        self.coauthors = Tally()  # by their blocking keys
        self.first_names: dict[str, set[str]] = {}  # theirs; for initials, "" and the second one
        self.words, self.subjects = Tally(), Tally()
        self.venues, self.venue_words = Tally(), Tally()
        self.affiliation, self.team_affiliation = Tally(), Tally()
        self.years: set[int] = set()
        self.institutions: set[str] = set()
        self.homes: set[str] = set()  # those, and the repositories that belong to none
        self.emails: set[str] = set()
        self.organisations: set[str] = set()
        self.appointments: set[str] = set()
        self.cited_as: set[int] = set()
        self.cites: set[int] = set()
        self.works: set[str] = set()
        self.places: set[tuple[str, int]] = set()  # each a work, and a rank among its authors
        self.add(members)

    def add(self, members: Iterable[Member[Mention]]) -> None:
        for member in members:
            facts = member.facts
            self.emails.update(facts.emails)
            self.homes.update(facts.homes)
            self.appointments.update(facts.appointments)
            if facts.is_at_a_partner:
                self.institutions.update(facts.homes)
            if member.work:
                self.works.add(member.work)
                self.places.add((member.work, facts.rank))
            if facts.position != SCHOLAR:
                self._add_item(facts)

    def _add_item(self, facts: Mention) -> None:
        self.items += 1
        self.team_sizes += facts.team_size.bit_length()
        self._add_coauthors(facts.coauthors)
        self._add_words(facts.words)
        self.subjects.add(facts.subjects)
        for venue in facts.venues:
            self.venues.add([without_its_year(venue)])
            self.venue_words.add(venue_words(venue))
        if facts.team_affiliation:
            self.affiliation.add(facts.affiliation.split())
            self.team_affiliation.add(facts.team_affiliation.split())
        if facts.issued:
            self.years.add(facts.issued)
        self.organisations.update(facts.organisations)
        self.cited_as.update(facts.cited_as)
        self.cites.update(facts.cites)

    def _add_coauthors(self, coauthors: tuple[Form, ...]) -> None:
        keys = list(map(block_of, coauthors))
        self.coauthors.add(keys)
        for key, form in zip(keys, coauthors, strict=True):
            names = self.first_names.setdefault(key, set())
            names.update([form[1]] if has_first_name(form) else ["", *form[2:]])

    def _add_words(self, texts: tuple[str, ...]) -> None:
        parts = [(text.split(), emphasis) for text, emphasis in zip(texts, _EMPHASIS, strict=True)]
        if square := sum([len(words) * emphasis**2 for words, emphasis in parts]):
            self.items_with_words += 1
            length = sqrt(max(square, _FEWEST_WORDS * _EMPHASIS[0] ** 2))
            for words, emphasis in parts:
                self.words.add(words, round(UNIT * emphasis / length))
            self.words.square += round(UNIT**2 * (1 - square / length**2))

    def shared_coauthors(self, other: "Career") -> list[tuple[str, bool]]:
        """Each co-author that both may have, and whether more than the first initial agrees."""
        found = []
        for key in sorted(self.coauthors.keys() & other.coauthors.keys()):
            ours, theirs = self.first_names[key], other.first_names[key]
            in_full = any(ours & theirs)
            if in_full or "" in ours or "" in theirs:
                found.append((key, in_full))
        return found
