"""Clusters items into works: by decisions, then by identifiers, and then on weighed evidence."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import product, starmap

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from graphsvc.archive.decisions import Decision
from graphsvc.derive.linking import titles, work_evidence
from graphsvc.derive.linking.clusters import Cluster, Member
from graphsvc.derive.linking.weighing import Evidence, Pair, WeighedClusters
from graphsvc.derive.linking.work_features import (
    EARLY,
    MATERIAL,
    PUBLISHED,
    THESIS,
    WorkFeatures,
    keys_of,
)
from graphsvc.derive.mapping.matching_rules import Weights

Work = Cluster[WorkFeatures]

_NEIGHBOURS = 20  # an item is compared with this many under each key, in title order
_SAMPLE = 4  # of a work's items stand for it
_SIMILAR = 70  # per cent; titles that are less alike are not weighed


class Works(WeighedClusters[WorkFeatures]):
    """Every item starts as a work. `link` joins them."""

    def __init__(self, members: Sequence[Member[WorkFeatures]], weights: Weights) -> None:
        super().__init__(members, weights)
        self._similar = _similar_pairs(members)
        self._columns = _columns(members, self._similar)

    def link(self, decisions: Sequence[Decision]) -> None:
        self.apply_decisions(decisions)
        self._join_as_recorded(decisions)
        for one, other in self._similar:
            if _are_identified_as_one(self.members[one].facts, self.members[other].facts):
                self.join(self.leaves[one], self.leaves[other])
        while self.join_surest_first(self.pairs()):
            pass

    def _join_as_recorded(self, decisions: Sequence[Decision]) -> None:
        """Join the items whose records are one work, so that a correction parts none of them."""
        if any(member.facts.uncorrected for member in self.members):
            recorded = [
                m._replace(facts=next(iter(m.facts.uncorrected), m.facts)) for m in self.members
            ]
            works = Works(recorded, self.weights)
            works.link(decisions)
            for own, as_recorded in zip(self.leaves, works.leaves, strict=True):
                self.join(own, self.leaves[as_recorded.root().number])

    def pairs(self) -> Iterator[Pair[WorkFeatures]]:
        roots = [leaf.root().number for leaf in self.leaves]
        pairs = {(min(roots[a], roots[b]), max(roots[a], roots[b])) for a, b in self._similar}
        return ((self.leaves[a], self.leaves[b]) for a, b in sorted(pairs) if a != b)

    def evidence(self, one: Work, other: Work) -> Evidence:
        found = work_evidence.evidence(sample(one, other))
        if not (self._columns.isdisjoint(one.owners) and self._columns.isdisjoint(other.owners)):
            is_unplaced = 1 - found.get("the same first page", 0)
            found["a title that its venue uses year after year"] = is_unplaced
        return found

    def objection(self, one: Work, other: Work) -> str:
        """The commonest objection to pairs of their items, if half have one; else their types'."""
        pairs = list(sample(one, other))
        reasons = Counter(filter(None, starmap(work_evidence.objection, pairs)))
        if 2 * reasons.total() >= len(pairs):
            return reasons.most_common(1)[0][0]
        if any(starmap(work_evidence.share_id_or_page, pairs)):
            return ""
        gaps = [abs(a.year - b.year) for a, b in pairs if a.year and b.year]
        if gaps and min(gaps) > 1:
            return "they are years apart"
        ours, theirs = ({pair[side].stage for pair in pairs} for side in (0, 1))
        if alone := (ours ^ theirs) & {THESIS, MATERIAL}:
            return f"only one is {min(alone)}"
        is_early_version = {EARLY, PUBLISHED} <= ours ^ theirs and not any(
            {EARLY, PUBLISHED} <= stages for stages in (ours, theirs)
        )
        if is_early_version and not (gaps and max(gaps) == 0 and _is_unplaced(one, other)):
            return f"only one is {EARLY}"
        return ""


def _is_unplaced(*works: Work) -> bool:
    """Whether nothing but its type says that an item is published, as repositories misuse types."""
    published = (m for work in works for m in work.members if m.facts.stage == PUBLISHED)
    return not any(m.ids or m.facts.venue or m.facts.volume for m in published)


def sample(one: Work, other: Work) -> Iterator[tuple[WorkFeatures, WorkFeatures]]:
    """Pairs of a few items from each work, spread evenly over it."""
    ours, theirs = (
        [member.facts for member in work.members[:: -(-len(work.members) // _SAMPLE)]]
        for work in (one, other)
    )
    return product(ours, theirs)


def _similar_pairs(members: Sequence[Member[WorkFeatures]]) -> list[tuple[int, int]]:
    """The pairs of items that share a key and have similar titles."""
    under: dict[str, list[int]] = defaultdict(list)
    for number, member in enumerate(members):
        for key in keys_of(member):
            under[key].append(number)
    pairs: set[tuple[int, int]] = set()
    for found in under.values():
        found.sort(key=lambda n: (members[n].facts.titles, members[n].facts.year, n))
        for at, one in enumerate(found):
            pairs.update((min(one, o), max(one, o)) for o in found[at + 1 : at + 1 + _NEIGHBOURS])
    return sorted(p for p in pairs if _are_similar(members[p[0]].facts, members[p[1]].facts))


def _columns(members: Sequence[Member[WorkFeatures]], similar: list[tuple[int, int]]) -> set[str]:
    """The items whose title their venue has had in three years or more, as a column has."""
    years: dict[str, set[int]] = defaultdict(set)
    for one, other in ((members[a], members[b]) for a, b in similar):
        ours, theirs = one.facts, other.facts
        if ours.venue and (ours.titles, ours.venue) == (theirs.titles, theirs.venue):
            for owner in (one.owner, other.owner):
                years[owner].update(filter(None, (ours.year, theirs.year)))
    return {owner for owner, found in years.items() if len(found) > 2}


def _are_similar(one: WorkFeatures, other: WorkFeatures) -> bool:
    ours, theirs = (title.whole for title in work_evidence.closest_titles(one, other))
    likeness = fuzz.ratio(ours, theirs, score_cutoff=_SIMILAR)
    return bool(
        ours and (likeness or fuzz.token_set_ratio(ours, theirs, score_cutoff=_SIMILAR + 10))
    )


def _have_one_doi_and_team(one: WorkFeatures, other: WorkFeatures, found: Evidence) -> bool:
    has_doi = any(id.startswith("doi ") for id in set(one.shared).intersection(other.shared))
    return has_doi and found.get("authors in common") == 1 and "a short title" not in found


def _are_identified_as_one(one: WorkFeatures, other: WorkFeatures) -> bool:
    """Whether two items share an identifier, and are not just two parts of what it identifies.

    Chapters may have their book's DOI or ISBN, and may even all be called "Comment".
    """
    if not work_evidence.share_an_identifier(one, other) or work_evidence.objection(one, other):
        return False
    found = work_evidence.evidence([(one, other)])
    is_elsewhere = any(found.get(f"another {part}") for part in ("volume", "issue", "first page"))
    is_by_others = bool(found.get("no author in common"))
    ours, theirs = (title.whole for title in work_evidence.closest_titles(one, other))
    if (
        "the same title" in found
        or "a subtitle left off" in found
        or not any(titles.difference(ours, theirs))
    ):
        return "a short title" not in found or not (is_elsewhere or is_by_others)
    if _have_one_doi_and_team(one, other, found) and titles.differ_by_a_misprint(ours, theirs):
        # An article's pages may have changed, but a chapter may have its book's DOI.
        return not (is_elsewhere and "book" in (one.host, other.host))
    is_retyped = ours.count(" ") >= 8 and OSA.distance(ours, theirs, score_cutoff=3) <= 3
    return is_retyped and not (is_elsewhere or is_by_others)
