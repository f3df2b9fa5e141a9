"""What is offered when no work has all the words of a search."""

import re
from typing import NamedTuple

from graphsvc.store.search.query import Search

_MOST_LACKED = 5


class Near(NamedTuple):
    deposits: list[str]  # the ids of a work's items, as in `Hits`
    lacks: list[str]


def as_affiliation(search: Search) -> Search | None:
    """The search for the works that were written at a place, if the words are its name.

    Facets play no part in that, so that narrowing a search never changes how it is read.
    """
    if not search.is_all_plain or Search(search.index, search.text, {}).total():
        return None
    text = 'affiliation:"{}"'.format(re.sub('["“”„]', "", search.text))
    if not Search(search.index, text, {}).total():
        return None
    return Search(search.index, text, search.choices, search.suggested)


def nearest(search: Search, most: int) -> list[Near]:
    """The works that lack the fewest of the plain words, and have at least half of them."""
    for lacked in range(1, min(len(search.plain) // 2, _MOST_LACKED) + 1):
        wider = Search(search.index, search.text, search.choices, search.suggested, lacked)
        if works := wider.hits(0, most).works:
            return [Near(deposits, wider.lacked_by(deposits[0])) for deposits in works]
    return []
