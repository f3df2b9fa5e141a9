"""IN. However long its list of constants, each row takes one search in a hash table."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from graphsvc.query.sparql.compiler.comparisons import equal, same_label
from graphsvc.query.sparql.compiler.numbers import promoted_pairs
from graphsvc.query.sparql.compiler.sql import FALSE, all_of, any_of, first_of
from graphsvc.query.sparql.compiler.statement import Statement
from graphsvc.query.sparql.compiler.values import Value, computed, dissected, from_text
from graphsvc.store.tables.terms import NUMBERS, Kind

_FEW = 4  # choices; so many are tested one by one
# Kinds whose terms may equal one of another kind, and so are not found by their texts.
_RIVALS = {Kind.DATE, Kind.UTC_DATE}, {Kind.DATETIME, Kind.UTC_DATETIME}


def among(statement: Statement, value: Value, choices: Sequence[Value]) -> str:
    """SQL that tests whether the value equals one of the choices."""
    lists: dict[tuple[Kind, str], dict[str, Value]] = defaultdict(dict)
    singly = [choice for choice in choices if choice.constant is None]
    for choice in choices:
        if choice.constant is not None:
            kind, label, text = dissected(choice.constant)
            lists[kind, "" if kind in NUMBERS else label][text] = choice
    tests = []
    for (kind, _), terms in lists.items():
        has_rival = any(
            kind in kinds and value.parts.keys() & (kinds - {kind}) for kinds in _RIVALS
        )
        if len(terms) <= _FEW or has_rival or kind in (Kind.OPAQUE, Kind.IRREGULAR):
            singly += terms.values()
        else:
            tests.append(first_of([_listed(statement, value, kind, terms), FALSE]))
            singly.append(next(iter(terms.values())))  # an error for just those values that all are
    return any_of([*tests, *(equal(statement, value, choice) for choice in singly)])


def _listed(statement: Statement, value: Value, kind: Kind, terms: Mapping[str, Value]) -> str:
    if kind in NUMBERS:
        cells = computed(kind, from_text(kind, statement.unnested([*terms], "VARCHAR")))
        return any_of(f"({a} IN (SELECT {b}))" for _, a, b in promoted_pairs(value, cells))
    if not (part := value.parts.get(kind)):
        return FALSE
    if part.rank:
        ranks = statement.unnested([*statement.tables.ranks(terms).values()], "BIGINT")
        is_listed = f"({part.rank} IN (SELECT {ranks}))"
    else:
        is_listed = f"({part.sql} IN (SELECT {statement.unnested([*terms], 'VARCHAR')}))"
    return all_of([is_listed, same_label(part, next(iter(terms.values())).parts[kind])])
