"""An item in brief, as lists and networks need it."""

from typing import NamedTuple

from graphsvc.linking.mentions import MOST_COAUTHORS


class Deposit(NamedTuple):
    """Several ids have spaces between them."""

    item: str
    work: str
    year: int | None
    title: str  # Turtle
    authors: str
    institutions: str


def main_deposit(deposits: list[Deposit]) -> Deposit:
    if len(deposits) == 1:
        return deposits[0]
    return min(deposits, key=lambda deposit: (deposit.year or 9999, deposit.item))


def authors_of(deposits: list[Deposit]) -> list[str]:
    """Those who count as co-authors: nobody, in a crowd."""
    authors = {author for deposit in deposits for author in deposit.authors.split()}
    return sorted(authors) if len(authors) <= MOST_COAUTHORS else []
