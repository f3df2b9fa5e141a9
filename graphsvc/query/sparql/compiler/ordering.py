"""The order of terms, for ORDER BY, MIN and MAX.

Unbound comes first, then blank nodes, IRIs, numbers by their values, and the other literals by
text, datatype and language.
"""

from graphsvc.query.sparql.compiler.failures import Untranslatable
from graphsvc.query.sparql.compiler.numbers import converted, numbers, spelt
from graphsvc.query.sparql.compiler.relations import Scope
from graphsvc.query.sparql.compiler.sql import first_of, when
from graphsvc.query.sparql.compiler.strings import datatype_of
from graphsvc.query.sparql.compiler.values import NO_LABEL, Value
from graphsvc.store.tables.terms import (
    DATATYPES,
    DATES,
    NUMBERS,
    RANK_BITS,
    SMALL_INTEGER_TAG,
    TAG_BITS,
    TAG_MASK,
    Kind,
)

_FAMILIES = {Kind.BLANK: 0, Kind.IRI: 1, **dict.fromkeys(NUMBERS, 2)}  # and 3 for other literals


def sort_keys(scope: Scope, value: Value) -> list[str]:
    """The SQL sort keys for a value."""
    parts = value.regular()
    dated = [DATATYPES[kind] for kind in parts if kind in DATES]
    if len(set(dated)) < len(dated):
        raise Untranslatable("an order among dates with and without a time zone")
    if value.id and (value.tags == {SMALL_INTEGER_TAG} or parts.keys().isdisjoint(NUMBERS)):
        return [scope.key(_id_key(value))]
    found = dict(numbers(value))
    widest = max(found, key=NUMBERS.index, default=Kind.INTEGER)
    number = first_of(converted(sql, kind, widest) for kind, sql in found.items())
    if len(found) == len(parts):
        return [scope.key(number)] if found else []
    others = {kind: part for kind, part in parts.items() if kind not in NUMBERS}
    keys = [first_of(spelt(k, p.sql) if k is Kind.BOOLEAN else p.sql for k, p in others.items())]
    if len(others) > 1 or not all(part.has_fixed_label for part in others.values()):
        language = others[Kind.STRING].label if Kind.STRING in others else NO_LABEL
        keys.append(first_of(when(p.present, datatype_of(k, p)) for k, p in others.items()))
        keys.append(when(value.is_any([Kind.STRING]), language, NO_LABEL))
    if len(parts) > 1:
        family = first_of(when(p.present, str(_FAMILIES.get(k, 3))) for k, p in parts.items())
        keys = [family, number, *keys] if found else [family, *keys]
    return [scope.column(key) for key in keys]


def _id_key(value: Value) -> str:
    """A sort key from the id: the term's family, then its rank, then its datatype and language."""
    if len(value.tags) < 2:
        return value.id
    offsets = " ".join(
        f"WHEN {tag.number} THEN {_FAMILIES.get(tag.kind, 3) << RANK_BITS + TAG_BITS | place}"
        for place, tag in enumerate(sorted(value.tags, key=lambda tag: (tag.datatype, tag.label)))
    )
    return f"({value.id} & ~{TAG_MASK} | CASE {value.id} & {TAG_MASK} {offsets} END)"
