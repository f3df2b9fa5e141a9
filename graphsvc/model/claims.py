"""Combines what several items say about one shared node, such as an author or a journal.

Each item makes *claims* about the node, and `resolve` chooses among them. The choice does not
depend on the order of arrival, which is why a patch and a rebuild give the same triples.
"""

from collections.abc import Iterable, Sequence
from enum import IntEnum

from msgspec import msgpack

from graphsvc.model.statements import Statement
from graphsvc.model.turtle import canonical_text

Claim = tuple[str, int, bytes]  # a node, a weight, and the statements as `packed` gives them
_pack, _unpack = msgpack.Encoder().encode, msgpack.Decoder(list[Statement]).decode


class Weight(IntEnum):
    ADDITIVE = 0  # holds beside every other claim
    FALLBACK = 1  # holds only where nothing better is claimed
    STATED = 2  # by a record; for each property, the claim that most records make wins
    REGISTERED = 3  # by an Admin file, which overrules records


def packed(statements: Iterable[Statement]) -> bytes:
    """Equal sets of statements give equal bytes, so that equal claims can be counted."""
    return _pack(sorted(set(statements)))


def resolve(claims: Sequence[tuple[int, bytes, int]]) -> list[Statement]:
    """A shared node's statements, from each claim's weight, statements and number of claimants."""
    chosen = [s for weight, claim, _ in claims if weight == Weight.ADDITIVE for s in _unpack(claim)]
    rivals = [
        (weight, n, _unpack(claim)) for weight, claim, n in claims if weight != Weight.ADDITIVE
    ]
    if len(rivals) > 1:
        rivals.sort(key=_rank, reverse=True)
    decided: set[str] = set()
    for _, _, statements in rivals:
        chosen += [statement for statement in statements if _question(statement) not in decided]
        decided.update(s.predicate for s in statements)
        decided.update(map(_question, statements))
    return sorted(set(chosen))


def _question(statement: Statement) -> str:
    """What only one claim may answer: a property, or a concept's label in one language."""
    is_label = statement.predicate == "skos:prefLabel"
    return statement.predicate + statement.type if is_label else statement.predicate


def _rank(claim: tuple[int, int, list[Statement]]) -> tuple[int, int, int, str]:
    """Of claims with equal weights and numbers, the one that says more wins."""
    weight, claimants, statements = claim
    text = canonical_text(statements)
    return weight, claimants, len(text), text
