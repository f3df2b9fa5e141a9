"""Sets out the evidence for and against two people, or two works, being one."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from graphsvc.archive.decisions import Decision
from graphsvc.derive.linking.careers import Tally
from graphsvc.derive.linking.clusters import Cluster
from graphsvc.derive.linking.people import People, Person
from graphsvc.derive.linking.suggestions import reason_apart
from graphsvc.derive.linking.titles import difference
from graphsvc.derive.linking.versions import are_versions
from graphsvc.derive.linking.weighing import NEEDED, START, probability
from graphsvc.derive.linking.work_evidence import closest_titles
from graphsvc.derive.linking.works import Work, Works, sample

_MOST_SHOWN = 6


class Finding(NamedTuple):
    evidence: str
    weight: float | None  # None for what settles the matter without weighing
    detail: str = ""


def explain(
    clusters: People | Works, one: Cluster[Any], other: Cluster[Any], decisions: Sequence[Decision]
) -> Iterator[Finding]:
    """The evidence, the heaviest for first, and its total; then whatever overrules that."""
    if isinstance(clusters, Works) or not clusters.objection(one, other):
        yield from _weighed(clusters, one, other)
    yield from _decided(one, other, decisions)
    if shared := _identifiers(clusters, one) & _identifiers(clusters, other):
        yield Finding("a shared identifier", None, _listed(sorted(shared)))
    if reason := reason_apart(clusters, one, other):
        yield Finding("ruled out", None, reason)
    if isinstance(clusters, Works) and are_versions(clusters, one, other):
        yield Finding("other versions", None, "a working paper or a preprint, and its article")


def _weighed(clusters: People | Works, one: Cluster[Any], other: Cluster[Any]) -> Iterator[Finding]:
    for ours, theirs in clusters.pairs():  # finds their rivals
        if not {one, other}.isdisjoint((ours, theirs)) and clusters.can_join(ours, theirs):  # type: ignore[arg-type]
            clusters.weigh(ours, theirs)  # type: ignore[arg-type]
    details = (
        _of_people(clusters, one, other) if isinstance(clusters, People) else _of_works(one, other)
    )
    weights = {n: clusters.odds({n: amount}) for n, amount in clusters.evidence(one, other).items()}
    weights["a rival that excludes the other"] = -clusters.rivalry(one, other)
    for name in sorted(weights, key=lambda name: (name != START, -weights[name])):
        if weight := round(weights[name], 2):
            yield Finding(name, weight, details.get(name, ""))
    total, needed = sum(weights.values()), clusters.weights[NEEDED]
    chance = f"probability {probability(total):.2f}; a join needs a total of {needed}"
    yield Finding("total", round(total, 2), chance)


def _decided(
    one: Cluster[Any], other: Cluster[Any], decisions: Sequence[Decision]
) -> Iterator[Finding]:
    ours, theirs = ({member[:2] for member in cluster.members} for cluster in (one, other))
    for decision in sorted(decisions, key=lambda decision: -decision.id):
        of_one, of_other = decision.sides_with(ours), decision.sides_with(theirs)
        if of_one and of_other and (decision.same or of_one != of_other):
            verdict = "they are one" if decision.same else "they are not one"
            yield Finding(f"decision {decision.id}", None, verdict)


def _identifiers(clusters: People | Works, cluster: Cluster[Any]) -> set[str]:
    if isinstance(clusters, People):
        return {value for values in cluster.ids.values() for value in values}
    return {value for member in cluster.members for value in member.facts.shared}


def _of_people(people: People, one: Person, other: Person) -> dict[str, str]:
    ours, theirs = people.career(one), people.career(other)
    names = (
        _listed(" ".join((*n[1:], n[0])) for n in sorted(people.names[p])) for p in (one, other)
    )
    years = " and ".join(f"{min(c.years)}–{max(c.years)}" for c in (ours, theirs) if c.years)
    return {
        START: " / ".join(names),
        "a shared co-author": _listed(key for key, _ in ours.shared_coauthors(theirs)),
        "words in common": _shared(ours.words, theirs.words),
        "subject codes in common": _shared(ours.subjects, theirs.subjects),
        "a shared venue": _shared(ours.venues, theirs.venues),
        "venues with similar names": _shared(ours.venue_words, theirs.venue_words),
        "affiliations that agree": _shared(ours.affiliation, theirs.affiliation),
        "co-authors' affiliations that agree": _shared(
            ours.team_affiliation, theirs.team_affiliation
        ),
        "the same institution": _listed(sorted(ours.institutions & theirs.institutions)),
        "decades between them": years,
        "no co-author in common": f"of {len(ours.coauthors)} and {len(theirs.coauthors)}",
    }


def _of_works(one: Work, other: Work) -> dict[str, str]:
    """The details of their first items."""
    ours, theirs = next(sample(one, other))
    only = difference(*(title.whole for title in closest_titles(ours, theirs)))
    families = ({form[0] for form in facts.authors} for facts in (ours, theirs))
    details = {
        "words that only the shorter title has": _listed(only.of_shorter),
        "words that only the longer title has": _listed(only.of_longer),
        "authors in common": _listed(sorted(set.intersection(*families))),
    }
    for field, names in (
        ("year", ("the same year", "another year")),
        ("venue", ("venues that differ", "another venue and year")),
        ("volume", ("another volume",)),
        ("issue", ("another issue",)),
        ("first_page", ("the same first page", "another first page")),
    ):
        values = dict.fromkeys(str(getattr(facts, field) or "none") for facts in (ours, theirs))
        details |= dict.fromkeys(names, " / ".join(values))
    return details


def _shared(ours: Tally, theirs: Tally) -> str:
    return _listed(sorted(ours.keys() & theirs.keys(), key=lambda w: (-ours[w] * theirs[w], w)))


def _listed(words: Iterable[str]) -> str:
    found = list(words)
    return ", ".join(found[:_MOST_SHOWN]) + (", …" if len(found) > _MOST_SHOWN else "")
