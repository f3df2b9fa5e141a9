"""Follows a name from one long list of authors to another list of mostly the same people."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

from graphsvc.derive.linking.clusters import Member
from graphsvc.derive.linking.mentions import Mention
from graphsvc.derive.linking.name_forms import Form

_EARLIER_LISTS = 20  # that each is compared with

Places = list[int]  # the numbers of the members that one item has under one name


def pairs_in_collaborations(
    members: Sequence[Member[Mention]], block: list[int]
) -> Iterator[tuple[int, int, bool]]:
    """The members that are one person, and whether only their order tells them from a namesake."""
    named: dict[Form, dict[str, Places]] = defaultdict(lambda: defaultdict(list))
    listed = (number for number in block if members[number].facts.team)
    for number in sorted(listed, key=lambda n: (members[n].facts.year, members[n].facts.position)):
        named[members[number].facts.form][members[number].owner].append(number)
    for items in named.values():
        lists = [{number: members[number].facts for number in found} for found in items.values()]
        for at, ours in enumerate(lists):
            earlier = reversed(lists[max(at - _EARLIER_LISTS, 0) : at])
            for theirs in sorted(earlier, key=lambda theirs: len(theirs) != len(ours)):
                if _are_one_team(*(next(iter(side.values())).team for side in (ours, theirs))):
                    yield from _paired(ours, theirs)
                    break


def _are_one_team(one: tuple[int, ...], other: tuple[int, ...]) -> bool:
    """Whether most names in each are in the other, as far as both samples reach."""
    end = min(one[-1], other[-1])
    ours, theirs = ({name for name in team if name <= end} for team in (one, other))
    return 2 * len(ours & theirs) > max(len(ours), len(theirs))


def _paired(
    ours: dict[int, Mention], theirs: dict[int, Mention]
) -> Iterator[tuple[int, int, bool]]:
    """Namesakes are told apart by their affiliations, their neighbours, or else their order."""
    for is_clue in (_share_an_affiliation, _share_neighbours):
        if len(ours) + len(theirs) > 2 and len(ours) * len(theirs) < 1000:
            found = [(a, b) for a, b in product(ours, theirs) if is_clue(ours[a], theirs[b])]
            claims = Counter(number for pair in found for number in pair)
            sure = dict(pair for pair in found if claims[pair[0]] == claims[pair[1]] == 1)
            yield from ((one, other, False) for one, other in sure.items())
            ours = {n: facts for n, facts in ours.items() if n not in sure}
            theirs = {n: facts for n, facts in theirs.items() if n not in sure.values()}
    if len(ours) == len(theirs):
        yield from ((one, other, len(ours) > 1) for one, other in zip(ours, theirs, strict=True))


def _share_an_affiliation(one: Mention, other: Mention) -> bool:
    return bool(one.affiliation) and one.affiliation == other.affiliation


def _share_neighbours(one: Mention, other: Mention) -> bool:
    return 2 * len(set(one.coauthors).intersection(other.coauthors)) > len(one.coauthors)
