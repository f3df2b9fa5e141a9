"""The statements that follow from all the deposits of a work, and from all an author's works."""

from collections.abc import Iterable
from typing import NamedTuple

from graphsvc.derive.describing.placed_item import PlacedItem
from graphsvc.derive.linking.members import Links
from graphsvc.derive.linking.mentions import is_author, slots_of
from graphsvc.model.statements import Node, Statement, integer, is_a, link, literal

MOST_COAUTHORS = 50  # the links between co-authors grow with the square of their number


class Deposit(NamedTuple):
    """The summary of an item that works, lists and networks need."""

    item: str
    work: str
    year: int | None
    title: str
    language: str  # of the title
    authors: str  # ids, with spaces between them
    institutions: str  # likewise

    @classmethod
    def of(cls, placed: PlacedItem, links: Links) -> "Deposit":
        item = placed.item
        signed = zip(slots_of(item), item.signatures, strict=True)
        authors = (
            links["author", slot].node for slot, s in signed if is_author(s) and not s.corporate
        )
        work, holders = links["work", ""].node, " ".join(placed.institutions)
        return cls(placed.id, work, item.year, *item.title.text, " ".join(authors), holders)


def main_deposit(deposits: list[Deposit]) -> Deposit:
    """The earliest deposit, whose year and title stand for the work's."""
    if len(deposits) == 1:
        return deposits[0]
    return min(deposits, key=lambda deposit: (deposit.year or 9999, deposit.item))


def coauthors_of(deposits: list[Deposit]) -> list[str]:
    """The ids of the work's authors, or none if there are more than 50."""
    authors = {author for deposit in deposits for author in deposit.authors.split()}
    return sorted(authors) if len(authors) <= MOST_COAUTHORS else []


def describe_work(deposits: list[Deposit], other_versions: Iterable[str]) -> list[Statement]:
    if not deposits:
        return []
    main = main_deposit(deposits)
    return [
        is_a("gs:Work"),
        link("gs:mainItem", f"item/{main.item}"),
        literal("rdfs:label", main.title, main.language),
        *(link("gs:otherVersion", f"work/{other}") for other in dict.fromkeys(other_versions)),
    ]


def coauthor_links(coauthors: Iterable[str]) -> list[Statement]:
    return [link("gs:coauthor", f"author/{other}") for other in coauthors]


def describe_pair(one: str, other: str, shared_works: int) -> Node:
    """The node of two co-authors, of whom `one` has the lower id."""
    both = link("gs:collaborator", f"author/{one}"), link("gs:collaborator", f"author/{other}")
    about = (*both, integer("gs:sharedWorks", shared_works)) if shared_works else ()
    return f"author/{one}#with-{other}", about
