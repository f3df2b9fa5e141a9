"""Finds the ISSNs that stand beside another journal's title."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from graphsvc.derive.linking.clusters import Member
from graphsvc.derive.linking.venue_likeness import have_a_name_in_common


class _Run(NamedTuple):
    """What all the records say of the journal with one title."""

    issns: set[str]
    years: set[int]


def without_stray_issns(members: Sequence[Member[Any]]) -> Sequence[Member[Any]]:
    """An ISSN that two journals have stays with the one that most of its records name, if any."""
    runs: dict[str, _Run] = defaultdict(lambda: _Run(set(), set()))
    titles: dict[str, Counter[str]] = defaultdict(Counter)
    for member in members:
        if title := member.facts.title:
            issns = [value for authority, value in member.ids if authority == "issn"]
            runs[title].issns.update(issns)
            runs[title].years.update(filter(None, [member.facts.year]))
            for issn in issns:
                titles[issn][title] += 1
    strays = set()
    for issn, uses in titles.items():
        usual = min(uses, key=lambda title: (-uses[title], title))
        others = [title for title in uses if _are_two_journals(usual, title, runs)]
        if others and uses[usual] <= sum(uses[title] for title in others):
            others = list(uses)
        strays |= {(title, issn) for title in others}
    if not strays:
        return members
    return [
        m._replace(ids=tuple(id for id in m.ids if (m.facts.title, id[1]) not in strays))
        for m in members
    ]


def _are_two_journals(one: str, other: str, runs: Mapping[str, _Run]) -> bool:
    """A journal that is renamed or translated keeps a word or its ISSNs, or has other years."""
    ours, theirs = runs[one], runs[other]
    if not (
        ours.issns - theirs.issns and theirs.issns - ours.issns and ours.years and theirs.years
    ):
        return False
    ran_together = max(min(ours.years), min(theirs.years)) <= min(
        max(ours.years), max(theirs.years)
    )
    return ran_together and not have_a_name_in_common(one, other)
