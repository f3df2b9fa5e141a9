"""Combines what several items say about one shared node, such as an author or a journal.

Each item makes *claims* about the node, and `resolve` chooses among them. The choice does not
depend on the order of arrival, which is why a patch and a rebuild give the same triples.
"""

from collections.abc import Sequence
from enum import IntEnum

from graphsvc.rdf.turtle import body_of

Claim = tuple[str, int, str]  # a subject, a weight and a body


class Weight(IntEnum):
    ADDITIVE = 0  # holds beside every other claim
    FALLBACK = 1  # holds only where nothing better is claimed
    STATED = 2  # by a record; for each property, the claim that most records make wins
    REGISTERED = 3  # by an Admin file, which overrules records


def resolve(claims: Sequence[tuple[int, str, int]]) -> str:
    """A shared node's body, from each claim's weight, body and number of claimants."""
    if len(claims) == 1:
        return claims[0][1]
    chosen: list[str] = []
    decided: set[str] = set()  # properties
    ranked = sorted(claims, key=lambda c: (c[0], c[2], len(c[1]), c[1]), reverse=True)
    for weight, body, _ in ranked:
        offered = body.split("\n")
        if weight != Weight.ADDITIVE:
            offered = [line for line in offered if line.partition(" ")[0] not in decided]
            decided.update(line.partition(" ")[0] for line in offered)
        chosen += offered
    return body_of(chosen)
