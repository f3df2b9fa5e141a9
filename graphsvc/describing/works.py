"""The statements that follow from all the deposits of a work, and from all an author's works."""

from collections.abc import Iterable
from typing import NamedTuple

from graphsvc.rdf.turtle import Node, body_of

MOST_COAUTHORS = 50  # the links between co-authors grow with the square of their number


class Deposit(NamedTuple):
    """The summary of an item that works, lists and networks need."""

    item: str
    work: str
    year: int | None
    title: str  # as Turtle
    authors: str  # ids, with spaces between them
    institutions: str  # likewise


def main_deposit(deposits: list[Deposit]) -> Deposit:
    """The earliest deposit, whose year and title stand for the work's."""
    if len(deposits) == 1:
        return deposits[0]
    return min(deposits, key=lambda deposit: (deposit.year or 9999, deposit.item))


def coauthors_of(deposits: list[Deposit]) -> list[str]:
    """The ids of the work's authors, or none if there are more than 50."""
    authors = {author for deposit in deposits for author in deposit.authors.split()}
    return sorted(authors) if len(authors) <= MOST_COAUTHORS else []


def describe_work(deposits: list[Deposit], other_versions: Iterable[str]) -> str:
    """The body of the work's node."""
    if not deposits:
        return ""
    main = main_deposit(deposits)
    lines = ["a gs:Work", f"gs:mainItem <item/{main.item}>", f"rdfs:label {main.title}"]
    return body_of([*lines, *(f"gs:otherVersion <work/{other}>" for other in other_versions)])


def with_coauthors(body: str, coauthors: Iterable[str]) -> str:
    """An author's body, with a link to each co-author."""
    return body + "".join([f"\ngs:coauthor <author/{other}>" for other in coauthors])


def describe_pair(one: str, other: str, shared_works: int) -> Node:
    """The node of two co-authors, of whom `one` has the lower id."""
    both = f"gs:collaborator <author/{one}>\ngs:collaborator <author/{other}>"
    body = f"{both}\ngs:sharedWorks {shared_works}" if shared_works else ""
    return f"<author/{one}#with-{other}>", body
