"""Matches the scholars of a staff list with the names on their own institution's items."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, islice

from graphsvc.derive.linking.clusters import Cluster, Member
from graphsvc.derive.linking.mentions import SCHOLAR, Mention
from graphsvc.derive.linking.name_forms import Form, fit

_MOST_COMPARED = 200


def staff_matches(
    members: Sequence[Member[Mention]], leaves: Sequence[Cluster[Mention]], block: list[int]
) -> Iterator[tuple[int, int]]:
    """Pairs of a scholar and a name, where nobody else at the institution can be meant."""
    homes = {members[i].facts.homes[0] for i in block if members[i].facts.is_matched_by_name}
    for home in sorted(homes):
        local = [index for index in block if home in members[index].facts.homes]
        scholars = [index for index in local if members[index].facts.position == SCHOLAR]
        named: dict[Form, list[int]] = defaultdict(list)
        for index in local:
            if members[index].facts.position != SCHOLAR:
                named[members[index].facts.form].append(index)
        for scholar in (index for index in scholars if members[index].facts.is_matched_by_name):
            own, person = members[scholar].facts.form, leaves[scholar].root()
            colleagues = [members[i].facts.form for i in scholars if leaves[i].root() is not person]
            found = [
                index
                for form, indexes in named.items()
                if fit(form, own)
                and not any(fit(form, colleague) for colleague in colleagues)
                and all(bool(fit(form, other)) == bool(fit(own, other)) for other in named)
                for index in indexes
            ]
            if not _are_several(person, [leaves[index].root() for index in found]):
                yield from ((scholar, index) for index in found)


def _are_several(scholar: Cluster[Mention], people: list[Cluster[Mention]]) -> bool:
    """Whether conflicting identifiers, or two names on one item, show these are several people."""
    distinct = list(dict.fromkeys([scholar, *people]))
    identified = [person for person in distinct if person.ids]
    pairs = islice(combinations(identified, 2), _MOST_COMPARED)
    owners = [owner for person in distinct for owner in person.owners]
    return len(owners) > len(set(owners)) or any(a.has_other_ids(b) for a, b in pairs)
