"""Finds the working papers and preprints that became articles."""

from collections.abc import Iterator

from graphsvc.derive.linking import work_evidence
from graphsvc.derive.linking.weighing import NEEDED, START
from graphsvc.derive.linking.work_features import EARLY, PUBLISHED, WorkFeatures
from graphsvc.derive.linking.works import Work, Works, sample

_LONGEST_WAIT, _LONGEST_LEAD = 12, 2  # years by which the article follows, or comes first


def other_versions(works: Works) -> Iterator[tuple[Work, Work]]:
    """The pairs of works of which one is an early version of the other."""
    return (pair for pair in works.pairs() if are_versions(works, *pair))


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
    is_published = later.stage == PUBLISHED or (not later.stage and bool(later.volume))
    wait = later.year - early.year if early.year and later.year else 0
    return early.stage == EARLY and is_published and -_LONGEST_LEAD <= wait <= _LONGEST_WAIT


def _agree(works: Works, early: WorkFeatures, later: WorkFeatures) -> bool:
    of_authors = work_evidence.of_authors(early.authors, later.authors)
    if not of_authors.get("authors in common") or work_evidence.objection(early, later):
        return False
    of_titles = work_evidence.of_titles(*work_evidence.closest_titles(early, later))
    return works.odds({START: 1} | of_titles | of_authors) >= works.weights[NEEDED]
