"""Which things with a number and a title are the same: venues, funders and grants.

They are joined by number, and then by title unless that title has several numbers.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from graphsvc.archive.decisions import Decision
from graphsvc.derive.linking.clusters import Assignment, Cluster, Clusters, Member, MergeSuggestion
from graphsvc.derive.linking.stray_issns import without_stray_issns
from graphsvc.model.iris import short_id
from graphsvc.model.organisations import ROR


class Titled(NamedTuple):
    title: str  # as a key; empty if there is none
    year: int = 0  # of the item that gives a venue


def keys_of(member: Member[Titled]) -> list[str]:
    return [value for _, value in member.ids] + ([member.facts.title] if member.facts.title else [])


def assign(members: Sequence[Member[Titled]], decisions: Sequence[Decision]) -> list[Assignment]:
    """The detail of an assignment has the ISSNs that have strayed to the member."""
    clusters = _clustered(members, decisions)
    nodes = _nodes(clusters)
    return [
        Assignment(nodes[leaf.root()], "\n".join(id[1] for id in member.ids if id not in kept.ids))
        for member, kept, leaf in zip(members, clusters.members, clusters.leaves, strict=True)
    ]


def suggest_merges(
    members: Sequence[Member[Titled]], decisions: Sequence[Decision]
) -> Iterator[MergeSuggestion]:
    clusters = _clustered(members, decisions)
    nodes = _nodes(clusters)
    for found in _by_title(clusters):
        for one, other in combinations(found[:20], 2):
            if not one.is_split_from(other):
                evidence = "the same title, but not the same number"
                items = min(len(one.owners), len(other.owners))
                yield MergeSuggestion(nodes[one], nodes[other], evidence, None, items)


def _clustered(
    members: Sequence[Member[Titled]], decisions: Sequence[Decision]
) -> Clusters[Titled]:
    clusters = Clusters(members := without_stray_issns(members))
    clusters.apply_decisions(decisions)
    holders: dict[str, list[Cluster[Titled]]] = defaultdict(list)
    # A member with both the print and the online ISSN goes first, so that it links the two.
    for member, leaf in sorted(
        zip(members, clusters.leaves, strict=True), key=lambda pair: -len(pair[0].ids)
    ):
        for _, value in member.ids:
            holders[value].append(leaf)
    for found in holders.values():
        clusters.join_all(found)
    for found in _by_title(clusters):
        numbered = [cluster for cluster in found if cluster.ids]
        in_doubt = any(clusters.are_apart(*pair) for pair in combinations(numbered[:20], 2))
        clusters.join_all(cluster for cluster in found if not (in_doubt and cluster.ids))
    return clusters


def _by_title(clusters: Clusters[Titled]) -> Iterator[list[Cluster[Titled]]]:
    titled: dict[str, list[Cluster[Titled]]] = defaultdict(list)
    for member, leaf in zip(clusters.members, clusters.leaves, strict=True):
        if member.facts.title:
            titled[member.facts.title].append(leaf)
    return (list(dict.fromkeys(leaf.root() for leaf in leaves)) for leaves in titled.values())


def _nodes(clusters: Clusters[Titled]) -> dict[Cluster[Titled], str]:
    """Each cluster's id, from its handle, number or title. After a split the larger keeps it."""
    nodes: dict[Cluster[Titled], str] = {}
    taken: set[str] = set()
    for cluster in sorted(clusters, key=lambda cluster: -len(cluster.members)):
        numbers = sorted(value for values in cluster.ids.values() for value in values)
        numbers.sort(key=lambda number: not number.startswith(ROR))  # as an affiliation's node is
        titles = sorted({member.facts.title for member in cluster.members} - {""})
        place = " ".join(min(member[:2] for member in cluster.members))
        taken.add(key := next(k for k in (*numbers, *titles, place) if k not in taken))
        nodes[cluster] = short_id(key)
    return nodes
