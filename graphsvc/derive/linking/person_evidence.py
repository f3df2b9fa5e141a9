"""The evidence for and against two careers being one person's.

The names of the evidence are the keys of `[people]` in `mappings/matching.toml`.
"""

from math import log, log1p, sqrt
from typing import NamedTuple

from graphsvc.derive.consortium.appointments import read_appointment
from graphsvc.derive.linking.bearers import Bearers
from graphsvc.derive.linking.careers import UNIT, Career
from graphsvc.derive.linking.name_forms import Fit, Form, fit, has_first_name
from graphsvc.derive.linking.name_frequency import NameFrequency, rarity
from graphsvc.derive.linking.weighing import START, Evidence

_RARE = 8  # names whose two classes add up to less than this
_FEW = 2  # the class of a family name that four have
_SMALL_TEAM = 2  # the bit length of three names
_ELSEWHERE = "affiliations that differ", "co-authors' affiliations that differ"
_OTHER_HOME = "different institutions or repositories"
_UNSEEN = 4  # items that one of the commonest names is taken to have, however few the records
_USUAL_BREAK, _DELAY = 10, 2  # years; a paper may come out after its author has left
_INITIAL, _COMMONEST = "only an initial to compare", "one of the commonest family names"


class Namesakes(NamedTuple):
    """What else there is under the names of the two who are weighed."""

    careers: int
    items: int


def of_names(one: Form, other: Form, frequency: NameFrequency, bearers: Bearers) -> Evidence:
    """What two compatible names say: the less of them agrees and the more bear it, the less."""
    is_listed, family = one[0] in frequency.listed, frequency.of_family(one[0])
    count = bearers.of(min(one, other, key=lambda name: (len("".join(name)), name)))
    found: Evidence = {
        START: 1,
        "a family name that is listed as common": is_listed,
        "someone else bears this name": count > 1,
        "a rare name that nobody else bears": count == 1 and family < _FEW,
        "a family name that nobody else has": count == 1 and family == 0,
    }
    if not (has_first_name(one) and has_first_name(other)):
        found[_INITIAL] = 1
        found["an initial with a common family name"] = family
        found["an initial with one of the commonest family names"] = one[0] in frequency.commonest
        found["many bear this initial"] = log(count)
    elif fit(one, other) is Fit.LOOSE:
        found["one first name is short for the other"] = 1
        found["a short form with a listed family name"] = is_listed
        found["a short form that someone else bears"] = count > 1
    else:
        given = max(frequency.of_given(one), frequency.of_given(other))
        found["a first name that nobody else has"] = given == 0
        found["a common first name"] = given
        found["a common name as a whole"] = max(family + given - _RARE, 0)
        found[_COMMONEST] = one[0] in frequency.commonest
    if one == other or "".join(one) != "".join(other):
        middle, more = sorted((len(one[2:]), len(other[2:])))
        found["middle names that agree"] = middle > 0
        found["second middle names that agree"] = middle > 1
        if more > 0 == middle:
            found["a middle name on one side only"] = 1
            found["a middle name on one side where others differ"] = count > 1
    return found


def of_people(
    of_names: Evidence, one: Career, other: Career, others: Namesakes, frequency: NameFrequency
) -> Evidence:
    """All the evidence."""
    found = of_names | _of_careers(one, other, frequency)
    if _INITIAL in found:
        found["other careers under this initial"] = log1p(others.careers)
        found["an initial with affiliations that differ"] = sum(found.get(n, 0) for n in _ELSEWHERE)
        found["an initial at another institution or repository"] = found.get(_OTHER_HOME, 0)
    else:
        found["other careers under this name"] = log1p(others.careers)
        unseen = _UNSEEN * found.get(_COMMONEST, 0)
        found["other items under this name"] = log1p(max(others.items, unseen))
    shorter = log(max(min(one.items, other.items), 1))
    if found.get("a common name as a whole") == 0:
        found["two careers under a rare name"] = shorter
    if found.get(_COMMONEST) and found["a common first name"]:
        found["two careers under one of the commonest names"] = shorter
    return found


def _of_careers(one: Career, other: Career, frequency: NameFrequency) -> Evidence:
    found: Evidence = {}
    if not one.institutions.isdisjoint(other.institutions):
        found["the same institution"] = 1
    elif one.homes.isdisjoint(other.homes):
        found[_OTHER_HOME] = 1
    if not one.emails.isdisjoint(other.emails):
        found["the same e-mail address"] = 1
    if not one.works.isdisjoint(other.works):
        found["deposits of one work"] = 1
        found["the same place on one work"] = not one.places.isdisjoint(other.places)
    _add_appointments(found, one, other)
    if one.items and other.items:
        if not (one.cites.isdisjoint(other.cited_as) and other.cites.isdisjoint(one.cited_as)):
            found["one cites the other"] = 1
        _add_coauthors(found, one, other, frequency)
        _add_topics(found, one, other)
        _add_affiliations(found, one, other)
        _add_years(found, one, other)
    return found


def _add_coauthors(found: Evidence, one: Career, other: Career, frequency: NameFrequency) -> None:
    teams = one.team_sizes / one.items, other.team_sizes / other.items
    found["teams of different sizes"] = abs(teams[0] - teams[1])
    found["a field of large teams"] = max(min(teams) - _SMALL_TEAM, 0)
    ours, theirs = len(one.coauthors), len(other.coauthors)
    if not (shared := one.shared_coauthors(other)):
        if ours and theirs:
            found["no co-author in common"] = log1p(ours) + log1p(theirs)
        return
    rarities = [rarity(frequency.of_family(key.partition(" ")[0])) for key, _ in shared]
    found["a shared co-author"] = max(rarities)
    found["a shared co-author's full name"] = any(in_full for _, in_full in shared)
    found["many co-authors to share by chance"] = log1p(ours * theirs)
    regular = [min(sum(c.coauthors[key] for key, _ in shared) / c.items, 1) for c in (one, other)]
    found["regular co-authors of one"] = max(regular)
    found["regular co-authors of both"] = regular[0] * regular[1]


def _add_topics(found: Evidence, one: Career, other: Career) -> None:
    if one.words and other.words:
        words = one.words.overlap(other.words)
        found["words in common"] = sqrt(words.likeness)
        found["one's topics are among the other's"] = words.cover
        if (fewest := min(one.items_with_words, other.items_with_words)) > 1:
            between = words.product / (one.items_with_words * other.items_with_words)
            within = (_cohesion(one) + _cohesion(other)) / 2
            found["each keeps to its own topics"] = max(1 - between / within, 0) * log(fewest)
    if subjects := one.subjects.overlap(other.subjects).likeness:
        found["subject codes in common"] = subjects
    if venues := one.venues.overlap(other.venues).cover:
        found["a shared venue"] = 1
        found["one's venues are among the other's"] = venues
    found["many venues between them"] = log(max(len(one.venues), 1) * max(len(other.venues), 1))
    found["venues with similar names"] = one.venue_words.overlap(other.venue_words).cover


def _cohesion(career: Career) -> float:
    """The mean product of the words of two of a career's own items."""
    count = career.items_with_words
    return max((career.words.square - count * UNIT**2) / (count * (count - 1)), 1)


def _add_appointments(found: Evidence, one: Career, other: Career) -> None:
    """Whether a scholar was appointed when the other published at their institution."""
    scholar, writer = (one, other) if one.appointments else (other, one)
    if not (scholar.appointments and writer.years and "the same institution" in found):
        return
    periods = list(map(read_appointment, scholar.appointments))
    if not all(period.is_dated for period in periods):
        return
    is_within = [
        any(p.first_year - _DELAY <= year <= p.last_year + _DELAY for p in periods)
        for year in writer.years
    ]
    found["published while appointed" if any(is_within) else "published while not appointed"] = 1


def _add_affiliations(found: Evidence, one: Career, other: Career) -> None:
    if one.organisations and other.organisations:
        are_apart = one.organisations.isdisjoint(other.organisations)
        found["organisations that differ" if are_apart else "the same organisation"] = 1
    if one.affiliation and other.affiliation:
        likeness = one.affiliation.overlap(other.affiliation).likeness
        found["affiliations that agree"] = likeness
        found["affiliations that differ"] = 1 - likeness
    elif one.team_affiliation and other.team_affiliation:
        likeness = one.team_affiliation.overlap(other.team_affiliation).likeness
        found["co-authors' affiliations that agree"] = likeness
        found["co-authors' affiliations that differ"] = 1 - likeness


def _add_years(found: Evidence, one: Career, other: Career) -> None:
    if not (one.years and other.years):
        return
    gap = max(min(one.years) - max(other.years), min(other.years) - max(one.years))
    if gap > _USUAL_BREAK:
        found["decades between them"] = min((gap - _USUAL_BREAK) / 10, 10)
