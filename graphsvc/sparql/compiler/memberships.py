"""IN. However long its list of constants, each row takes one search in a hash table."""

from collections import defaultdict
from collections.abc import Sequence

from graphsvc.sparql.algebra import Constant
from graphsvc.sparql.compiler.comparisons import equal, same_label
from graphsvc.sparql.compiler.sql import FALSE, all_of, any_of, first_of
from graphsvc.sparql.compiler.statement import Statement
from graphsvc.sparql.compiler.values import SQL_TYPES, Value, constant, dissected
from graphsvc.tables.terms import NUMBERS, Kind

_FEW = 4  # choices; so many are tested one by one
# For each kind that can be listed, the other kinds whose terms may equal one of its own.
_RIVALS = {
    **dict.fromkeys([Kind.IRI, Kind.STRING, Kind.YEAR, Kind.YEAR_MONTH], ()),
    Kind.INTEGER: NUMBERS[1:],
    Kind.DATE: (Kind.UTC_DATE,),
}


def among(statement: Statement, value: Value, choices: Sequence[Constant]) -> str:
    """SQL that tests whether the value equals one of the constants."""
    lists: dict[tuple[Kind, str], dict[str, Constant]] = defaultdict(dict)
    for choice in choices:
        kind, label, text = dissected(choice)
        lists[kind, label][text] = choice
    tests = []
    for (kind, _), terms in lists.items():
        singly = [*terms.values()]
        if len(terms) > _FEW and kind in _RIVALS and value.parts.keys().isdisjoint(_RIVALS[kind]):
            tests.append(_listed(statement, value, kind, terms))
            singly = singly[:1]  # which is an error for just those values that all of them are
        tests += (equal(statement, value, constant(statement, term)) for term in singly)
    return any_of(tests)


def _listed(statement: Statement, value: Value, kind: Kind, terms: dict[str, Constant]) -> str:
    if not (part := value.parts.get(kind)):
        return FALSE
    if part.rank:
        sought, cells = (
            part.rank,
            statement.unnested([*statement.tables.ranks(terms).values()], "BIGINT"),
        )
    else:
        sought, cells = part.sql, statement.unnested([*terms], SQL_TYPES.get(kind, "VARCHAR"))
    tests = [f"({sought} IN (SELECT {cells}))"]
    if kind is Kind.STRING:
        tests.append(same_label(part, constant(statement, next(iter(terms.values()))).parts[kind]))
    return first_of([all_of(tests), FALSE])
