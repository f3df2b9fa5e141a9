"""Gives each cluster of items an id, and the ids of its other versions."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from graphsvc.archive.decisions import Decision
from graphsvc.derive.linking.clusters import Assignment, Member
from graphsvc.derive.linking.versions import other_versions
from graphsvc.derive.linking.work_features import EARLY, WorkFeatures
from graphsvc.derive.linking.works import Work, Works
from graphsvc.derive.mapping.matching_rules import Weights


class RelatedWorks(NamedTuple):
    """What else belongs with an item, stored as its assignment's `detail`."""

    shared_work: str  # the id of its work, if that has other items too
    other_versions: tuple[str, ...]

    def __str__(self) -> str:
        return " ".join([self.shared_work, *self.other_versions])

    @classmethod
    def read(cls, detail: str) -> "RelatedWorks":
        shared_work, *versions = detail.split(" ")
        return cls(shared_work, tuple(versions))


def assign(
    members: Sequence[Member[WorkFeatures]], decisions: Sequence[Decision], weights: Weights
) -> list[Assignment]:
    """Give each item its work's id, which is the lowest of its items' ids."""
    if len(members) == 1:
        return [Assignment(members[0].owner)]
    works = Works(members, weights)
    works.link(decisions)
    ids = {work: min(work.owners) for work in works}
    versions: dict[Work, list[str]] = defaultdict(list)
    if any(member.facts.stage == EARLY for member in members):
        for one, other in other_versions(works):
            versions[one].append(ids[other])
            versions[other].append(ids[one])
    kin = {
        work: str(RelatedWorks(id if len(work.members) > 1 else "", tuple(sorted(versions[work]))))
        for work, id in ids.items()
    }
    return [Assignment(ids[leaf.root()], kin[leaf.root()]) for leaf in works.leaves]
