"""Finds the identifiers that stand beside someone else's name.

An iD slips to a co-author, or a form fills in the depositor's for everyone.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from anyascii import anyascii
from rapidfuzz.distance import Indel

from graphsvc.archive.decisions import Decision
from graphsvc.derive.linking.clusters import Member
from graphsvc.derive.linking.mentions import SCHOLAR, Mention
from graphsvc.derive.linking.name_forms import Form, block_of, have_one_family

_MOST_NAMES = 8  # blocks that one person's names may be in
_AFTER_CYRILLIC = "\u0530"  # later scripts cannot be transliterated well enough to compare
_TRANSLITERATED = 0.6  # how alike two transliterations of one name are, at least


def without_strays(
    members: Sequence[Member[Mention]], decisions: Sequence[Decision]
) -> Sequence[Member[Mention]]:
    """The members, less each identifier that does not fit its name.

    Where the operator has merged two names that share one, it fits both.
    """
    holders: dict[str, dict[int, Mention]] = defaultdict(dict)
    for number, member in enumerate(members):
        for _, value in () if member.facts.corporate else member.ids:
            holders[value][number] = member.facts
    strays = {
        (number, value)
        for value, names in holders.items()
        if len({block_of(facts.form) for facts in names.values()}) > 1
        for number in _strays(names)
    }
    if not strays:
        return members
    numbers = {member[:2]: number for number, member in enumerate(members)}
    for decision in (decision for decision in decisions if decision.same):
        sides = [
            {(n, id) for n in map(numbers.get, side) if n is not None for _, id in members[n].ids}
            for side in decision.sides
        ]
        shared = Counter(id for side in sides for id in {id for _, id in side})
        strays -= {(number, id) for side in sides for number, id in side if shared[id] > 1}
    return [
        member._replace(ids=tuple(id for id in member.ids if (number, id[1]) not in strays))
        for number, member in enumerate(members)
    ]


def _strays(holders: dict[int, Mention]) -> Iterator[int]:
    """An identifier is its registered scholar's, or else it goes with the name that most fit."""
    uses = Counter(facts.form for facts in holders.values())
    is_on_many = len(set(map(block_of, uses))) > _MOST_NAMES

    def fits(facts: Mention, usual: Form) -> bool:
        if block_of(facts.form) == block_of(usual):
            return True
        is_a_coauthors = block_of(usual) in map(block_of, facts.coauthors)
        return not (is_on_many or is_a_coauthors) and _may_be_one_persons(facts.form, usual)

    owners = [facts.form for facts in holders.values() if facts.position == SCHOLAR][:_MOST_NAMES]
    if not owners:
        commonest = sorted(uses, key=lambda name: (-uses[name], name))[:_MOST_NAMES]
        votes = {name: sum(fits(facts, name) for facts in holders.values()) for name in commonest}
        usual = max(votes, key=votes.__getitem__)
        owners = [usual] if 2 * votes[usual] > len(holders) else []
    for number, facts in holders.items():
        if facts.position != SCHOLAR and not any(fits(facts, owner) for owner in owners):
            yield number


def _may_be_one_persons(one: Form, other: Form) -> bool:
    """People marry, go by a nickname, and write their names in another order or script."""
    if one[0].isascii() != other[0].isascii() and max(one[0], other[0]) < _AFTER_CYRILLIC:
        one, other = (tuple(anyascii(word).lower() for word in name) for name in (one, other))
        if Indel.normalized_similarity(one[0], other[0]) >= _TRANSLITERATED:
            return True
    if have_one_family(one, other) or one[0].isascii() != other[0].isascii():
        return True
    ours, theirs = one[1:2], other[1:2]
    return bool(ours and theirs) and (ours[0].startswith(theirs) or theirs[0].startswith(ours))
