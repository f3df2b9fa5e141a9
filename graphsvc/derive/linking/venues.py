"""Which journals, series and host books are the same: by number or handle, then by title."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from graphsvc.archive.decisions import Decision
from graphsvc.derive.linking.clusters import (
    Assignment,
    Cluster,
    Clusters,
    Ids,
    Member,
    MergeSuggestion,
)
from graphsvc.derive.mapping.admin import AdminFile
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.iris import short_id
from graphsvc.model.item import Item, Venue

# A title made up of only these words is generic, so it matches only within one institution.
_GENERIC_WORDS = frozenset(
    """working discussion research technical occasional policy staff economic economics paper papers
    report reports series memorandum memoranda note notes bulletin newsletter proceedings annual
    thesis theses in of wp dp document documents de travail cahiers""".split()  # noqa: SIM905
)


class VenueFacts(NamedTuple):
    title: str  # as a key; empty if there is none


def slot_of(venue: Venue) -> str:
    numbers = " ".join(id.value for id in venue.identifiers)
    return f"{venue.rdf_class} {folded(venue.title.value) if venue.title else ''} {numbers}"


def of_item(
    owner: str, item: Item, handles: Iterable[str], home: str
) -> Iterator[Member[VenueFacts]]:
    for handle in handles:
        yield Member(owner, handle, _handle(handle), VenueFacts(""))
    waiting = list(item.venues)
    for venue in waiting:
        waiting += venue.within
        # A book may carry the ISSN of its series, and that does not make it the series.
        is_book = venue.rdf_class == "bibo:Book"
        ids = tuple(
            (i.scheme, f"{i.scheme} {i.value}")
            for i in venue.identifiers
            if i.scheme == ("isbn" if is_book else "issn")
        )
        ids += tuple(_handle(i.value)[0] for i in venue.identifiers if i.scheme == "repec")
        label = venue.title.value if venue.title else ""
        title = _title_key(label, home)
        # Books called "Proceedings of ..." come out every year.
        yield Member(
            owner,
            slot_of(venue),
            ids,
            VenueFacts(f"book {item.year} {title}" if is_book and title else title),
        )


def of_admin_file(owner: str, file: AdminFile, partner: str) -> Iterator[Member[VenueFacts]]:
    for entry in file.of_kind("series"):
        name, issn = entry.template.get("name", ""), entry.issn
        ids = _handle(entry.id) + ((("issn", f"issn {issn}"),) if issn else ())
        yield Member(owner, entry.id, ids, VenueFacts(_title_key(name, partner)))


def _handle(handle: str) -> Ids:
    return (("handle", f"handle {handle.lower()}"),)


def _title_key(title: str, home: str) -> str:
    words = [word for word in folded(title).split() if word not in ("the", "and")]
    return " ".join([home, *words] if words and _GENERIC_WORDS.issuperset(words) else words)


def keys_of(member: Member[VenueFacts]) -> list[str]:
    return [value for _, value in member.ids] + ([member.facts.title] if member.facts.title else [])


def assign(
    members: Sequence[Member[VenueFacts]], decisions: Sequence[Decision]
) -> list[Assignment]:
    clusters = _clustered(members, decisions)
    nodes = _nodes(clusters)
    return [Assignment(nodes[leaf.root()]) for leaf in clusters.leaves]


def suggest_merges(
    members: Sequence[Member[VenueFacts]], decisions: Sequence[Decision]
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
    members: Sequence[Member[VenueFacts]], decisions: Sequence[Decision]
) -> Clusters[VenueFacts]:
    clusters = Clusters(members)
    clusters.apply_decisions(decisions)
    holders: dict[str, list[Cluster[VenueFacts]]] = defaultdict(list)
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


def _by_title(clusters: Clusters[VenueFacts]) -> Iterator[list[Cluster[VenueFacts]]]:
    titled: dict[str, list[Cluster[VenueFacts]]] = defaultdict(list)
    for member, leaf in zip(clusters.members, clusters.leaves, strict=True):
        if member.facts.title:
            titled[member.facts.title].append(leaf)
    return (list(dict.fromkeys(leaf.root() for leaf in leaves)) for leaves in titled.values())


def _nodes(clusters: Clusters[VenueFacts]) -> dict[Cluster[VenueFacts], str]:
    """Each cluster's id, from its handle, number or title. After a split the larger keeps it."""
    nodes: dict[Cluster[VenueFacts], str] = {}
    taken: set[str] = set()
    for cluster in sorted(clusters, key=lambda cluster: -len(cluster.members)):
        numbers = sorted(value for values in cluster.ids.values() for value in values)
        titles = sorted({member.facts.title for member in cluster.members} - {""})
        place = " ".join(min(member[:2] for member in cluster.members))
        taken.add(key := next(k for k in (*numbers, *titles, place) if k not in taken))
        nodes[cluster] = short_id(key)
    return nodes
