"""Chooses which of the people with similar names are weighed against each other.

Each is weighed against a few others only, so the work grows with their number and not its square.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import combinations, islice, pairwise

from graphsvc.derive.linking.careers import Career
from graphsvc.derive.linking.name_forms import Form

_ALL_PAIRS_UP_TO = 10
_MOST_SHARING = 12  # if more people share a clue, each is only paired with the next
_MOST_TRIED = 30

Fits = Callable[[int, int], bool]
Pairs = list[tuple[int, int]]


def close_pairs(careers: Sequence[Career], fits: Fits) -> Pairs:
    """Those who share a co-author, a work, a citation or an address. People come sorted by name."""
    return sorted(set(_sharing(map(_close_clues, careers), fits, 3)))


def likely_pairs(careers: Sequence[Career], names: Sequence[Form], fits: Fits) -> Pairs:
    """Those who share most of anything, and everyone with the longest careers under their name."""
    if len(careers) <= _ALL_PAIRS_UP_TO:
        return list(combinations(range(len(careers)), 2))
    pairs = set(_sharing(map(_all_clues, careers), fits, 6))
    longest = sorted(range(len(careers)), key=lambda n: -careers[n].items)
    called: dict[Form, list[int]] = defaultdict(list)
    for one in longest:
        called[names[one]].append(one)
    for one in longest:
        fitting = (other for other in longest[:_MOST_TRIED] if other != one and fits(one, other))
        others = {*islice(fitting, 2), *called[names[one]][:3]} - {one}
        pairs.update((min(one, other), max(one, other)) for other in others)
    return sorted(pairs)


def _close_clues(career: Career) -> list[Hashable]:
    citations = career.cited_as | career.cites
    return [*career.coauthors, *career.emails, *career.works, *career.places, *citations]


def _all_clues(career: Career) -> set[Hashable]:
    return {*_close_clues(career), *career.words, *career.venues, *career.team_affiliation}


def _sharing(
    clues: Iterable[Iterable[Hashable]], fits: Fits, each: int
) -> Iterator[tuple[int, int]]:
    """Pair everyone with those who share most clues with them. A rare clue counts for more."""
    holders: dict[Hashable, list[int]] = defaultdict(list)
    for person, found in enumerate(clues):
        for clue in found:
            holders[clue].append(person)
    shared: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
    for people in holders.values():
        if len(people) > 1:
            worth = 1 + 1000 // len(people)
            is_rare = len(people) <= _MOST_SHARING
            for one, other in combinations(people, 2) if is_rare else pairwise(people):
                shared[one][other] += worth
                shared[other][one] += worth
    for one, others in shared.items():
        ranked = sorted((-worth, other) for other, worth in others.items() if other != one)
        for other in islice((other for _, other in ranked if fits(one, other)), each):
            yield min(one, other), max(one, other)
