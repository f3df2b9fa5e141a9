"""Gives each cluster of items an id, and the ids of its other versions."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from graphsvc.archive.decisions import Decision
from graphsvc.derive.linking import work_features
from graphsvc.derive.linking.clusters import Assignment, Member
from graphsvc.derive.linking.versions import other_versions
from graphsvc.derive.linking.work_features import WorkFeatures
from graphsvc.derive.linking.works import Work, Works
from graphsvc.derive.mapping.matching_rules import Weights


class RelatedWorks(NamedTuple):
    """What else belongs with an item, stored as its assignment's `detail`."""

    shared_work: str  # the id of its work, if that has other items too
    other_versions: tuple[str, ...]
    uncounted: tuple[str, ...] = ()  # the registries' answers that count for another work

    def __str__(self) -> str:
        return "\n".join([" ".join([self.shared_work, *self.other_versions]), *self.uncounted])

    @classmethod
    def read(cls, detail: str) -> "RelatedWorks":
        works, *uncounted = detail.split("\n")
        shared_work, *versions = works.split(" ")
        return cls(shared_work, tuple(versions), tuple(uncounted))


def keys_of(member: Member[WorkFeatures]) -> list[str]:
    """Versions, and items with one answer, are linked together, but need not be compared."""
    answers = (answer for answer, _ in member.facts.answers)
    return [*work_features.keys_of(member), *member.facts.versions, *answers]


def assign(
    members: Sequence[Member[WorkFeatures]], decisions: Sequence[Decision], weights: Weights
) -> list[Assignment]:
    """Give each item its work's id, which is the lowest of its items' ids."""
    if len(members) == 1:
        return [Assignment(members[0].owner)]
    works = Works(members, weights)
    works.link(decisions)
    ids = {work: min(work.owners) for work in works}
    versions: dict[Work, set[str]] = defaultdict(set)
    for one, other in other_versions(works):
        versions[one].add(ids[other])
        versions[other].add(ids[one])
    claims = [
        (rank, ids[work], answer)
        for work in works
        for m in work.members
        for answer, rank in m.facts.answers
    ]
    counts_for = {answer: id for _, id, answer in sorted(claims, reverse=True)}
    related = {
        work: RelatedWorks(
            id if len(work.members) > 1 else "",
            tuple(sorted(versions[work])),
            tuple(
                sorted({a for m in work.members for a, _ in m.facts.answers if counts_for[a] != id})
            ),
        )
        for work, id in ids.items()
    }
    return [Assignment(ids[leaf.root()], str(related[leaf.root()])) for leaf in works.leaves]
