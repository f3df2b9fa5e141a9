"""Finds the people and works that linking left apart, though they may well be one."""

from collections.abc import Iterator, Sequence
from typing import Any

from graphsvc.derive.linking.clusters import Cluster, MergeSuggestion
from graphsvc.derive.linking.people import People
from graphsvc.derive.linking.versions import are_versions
from graphsvc.derive.linking.weighing import START, probability
from graphsvc.derive.linking.work_evidence import objection
from graphsvc.derive.linking.works import Works, sample

_LEAST_LIKELY = 0.02
_MOST_NAMED, _LIGHTEST_NAMED = 3, 0.3  # kinds of evidence on each side, and their weight
_RULED_OUT = 1.0  # what the odds lose for a reason that keeps two apart unless the operator decides


def suggest_merges(clusters: People | Works, nodes: Sequence[str]) -> Iterator[MergeSuggestion]:
    """`clusters` are as they were linked, and `nodes` has the id of each member's cluster."""
    weighed: list[tuple[Any, Any, float]] = [
        (one, other, clusters.weigh(one, other))  # type: ignore[arg-type]
        for one, other in clusters.pairs()
        if _is_open(clusters, one, other)
    ]
    for one, other, odds in weighed:
        veto = reason_apart(clusters, one, other)
        odds = min(odds, 0) - _RULED_OUT if veto else odds - clusters.rivalry(one, other)
        if (chance := probability(odds)) >= _LEAST_LIKELY:
            first, second = sorted((nodes[one.number], nodes[other.number]))
            yield MergeSuggestion(
                first,
                second,
                _in_words(clusters, one, other, veto),
                round(chance, 2),
                min(len(one.owners), len(other.owners)),
            )


def reason_apart(clusters: People | Works, one: Cluster[Any], other: Cluster[Any]) -> str:
    """What in the records keeps two clusters apart, whatever the evidence; else nothing."""
    if isinstance(clusters, People) and not one.owners.isdisjoint(other.owners):
        return "they are named together on one item or Admin file"
    if one.has_other_ids(other):
        is_people = isinstance(clusters, People)
        return "two identifiers from one authority" if is_people else "different DOIs"
    return clusters.objection(one, other)


def _is_open(clusters: People | Works, one: Cluster[Any], other: Cluster[Any]) -> bool:
    """Whether a merge is worth the operator's thought: not so for an erratum, or another name."""
    if clusters.are_apart(one, other, despite_ids=True):
        return False
    if isinstance(clusters, People):
        return not clusters.objection(one, other)
    is_another_text = all(objection(*pair) for pair in sample(one, other))
    return not (is_another_text or are_versions(clusters, one, other))


def _in_words(clusters: People | Works, one: Cluster[Any], other: Cluster[Any], veto: str) -> str:
    evidence = clusters.evidence(one, other)
    ranked = sorted((clusters.odds({n: amount}), n) for n, amount in evidence.items() if n != START)
    pro = [name for weight, name in reversed(ranked) if weight >= _LIGHTEST_NAMED][:_MOST_NAMED]
    contra = [name for weight, name in ranked if weight <= -_LIGHTEST_NAMED][:_MOST_NAMED]
    if isinstance(clusters, People):
        is_same = not clusters.names[one].isdisjoint(clusters.names[other])
        pro.insert(0, "the same name" if is_same else "a compatible name")
    against = veto or ", ".join(contra)
    return ", ".join(pro or ["similar titles"]) + (f"; but {against}" if against else "")
