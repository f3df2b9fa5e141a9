"""Gives each cluster of items an id, and the ids of its other versions."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from graphsvc.archive.decisions import Decision
from graphsvc.linking.clusters import Assignment, Member
from graphsvc.linking.publications import EARLY, Publication
from graphsvc.linking.versions import other_versions
from graphsvc.linking.works import Work, Works
from graphsvc.mapping.matching_rules import Weights


class Kin(NamedTuple):
    """What else belongs with an item, stored as its assignment's `detail`."""

    shared_work: str  # the id of its work, if that has other items too
    other_versions: tuple[str, ...]

    def __str__(self) -> str:
        return " ".join([self.shared_work, *self.other_versions])

    @classmethod
    def read(cls, detail: str) -> "Kin":
        shared_work, *versions = detail.split(" ")
        return cls(shared_work, tuple(versions))


def assign(
    members: Sequence[Member[Publication]], decisions: Sequence[Decision], weights: Weights
) -> list[Assignment]:
    """Give each item its work's id, which is the lowest of its items' ids."""
    if len(members) == 1:
        return [Assignment(members[0].source)]
    works = Works(members, weights)
    works.link(decisions)
    ids = {work: min(work.sources) for work in works}
    versions: dict[Work, list[str]] = defaultdict(list)
    if any(member.facts.stage == EARLY for member in members):
        for one, other in other_versions(works):
            versions[one].append(ids[other])
            versions[other].append(ids[one])
    kin = {
        work: str(Kin(id * (len(work.members) > 1), tuple(sorted(versions[work]))))
        for work, id in ids.items()
    }
    return [Assignment(ids[leaf.root()], kin[leaf.root()]) for leaf in works.leaves]
