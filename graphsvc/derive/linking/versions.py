"""Finds the versions of one thing: working papers that became articles, and what records link."""

from collections.abc import Iterator

from graphsvc.derive.linking import work_evidence
from graphsvc.derive.linking.weighing import NEEDED, START
from graphsvc.derive.linking.work_features import BOOK, EARLY, PUBLISHED, REPORT, WorkFeatures
from graphsvc.derive.linking.works import Work, Works, sample

_MOST_LINKED = 20  # of the later versions
_LONGEST_WAIT, _LONGEST_LEAD = 12, 2  # years by which the article follows, or comes first


def other_versions(works: Works) -> Iterator[tuple[Work, Work]]:
    """The pairs of works that are versions of one thing. A pair may come more than once."""
    if any(member.facts.stage == EARLY for member in works.members):
        yield from (pair for pair in works.pairs() if are_versions(works, *pair))
    named: dict[str, list[Work]] = {id: [] for m in works.members for id in m.facts.versions}
    for leaf in sorted(works.leaves, key=lambda leaf: leaf.members[0].facts.year):
        facts = leaf.members[0].facts
        for id in named.keys() & {*facts.versions, *facts.shared}:
            named[id].append(leaf.root())
    for found in (list(dict.fromkeys(versions)) for versions in named.values()):
        for at, one in enumerate(found, 1):
            yield from ((one, other) for other in found[at : at + _MOST_LINKED])


def are_versions(works: Works, one: Work, other: Work) -> bool:
    """Whether their titles and authors would make them one, though their types do not."""
    for early, later in ((one, other), (other, one)):
        pairs = list(sample(early, later))
        if all(ours.stage != PUBLISHED for ours, _ in pairs) and any(
            _precedes(*pair) and _agree(works, *pair) for pair in pairs
        ):
            return True
    return False


def _precedes(early: WorkFeatures, later: WorkFeatures) -> bool:
    is_published = later.stage == PUBLISHED or (
        later.stage in ("", BOOK, REPORT) and bool(later.volume)
    )
    wait = later.year - early.year if early.year and later.year else 0
    return early.stage == EARLY and is_published and -_LONGEST_LEAD <= wait <= _LONGEST_WAIT


def _agree(works: Works, early: WorkFeatures, later: WorkFeatures) -> bool:
    of_authors = work_evidence.of_authors(early.authors, later.authors)
    if not of_authors.get("authors in common") or work_evidence.objection(early, later):
        return False
    of_titles = work_evidence.of_titles(*work_evidence.closest_titles(early, later))
    return works.odds({START: 1} | of_titles | of_authors) >= works.weights[NEEDED]
