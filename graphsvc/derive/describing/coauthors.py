"""The statements about who has written with whom."""

from collections.abc import Iterable

from graphsvc.derive.describing.works import Work
from graphsvc.model.statements import Node, Statement, integer, link

MOST_COAUTHORS = 50  # the links between co-authors grow with the square of their number


def coauthors_of(work: Work) -> list[str]:
    """The ids of the people who wrote a work, or none if there are more than 50."""
    people = work.people
    return people if len(people) <= MOST_COAUTHORS else []


def coauthor_links(coauthors: Iterable[str]) -> list[Statement]:
    return [link("gs:coauthor", f"author/{other}") for other in coauthors]


def describe_pair(one: str, other: str, shared_works: int) -> Node:
    """The node of two co-authors, of whom `one` has the lower id."""
    both = link("gs:collaborator", f"author/{one}"), link("gs:collaborator", f"author/{other}")
    about = (*both, integer("gs:sharedWorks", shared_works)) if shared_works else ()
    return f"author/{one}#with-{other}", about
