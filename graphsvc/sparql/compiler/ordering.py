"""The order of terms, for ORDER BY, MIN and MAX.

Unbound comes first, then blank nodes, IRIs and literals. Two numbers are ordered by their values,
and any other two literals by text, datatype and language.
"""

from collections.abc import Sequence

from graphsvc.sparql.algebra import Untranslatable
from graphsvc.sparql.compiler.numbers import converted, numbers, spelt
from graphsvc.sparql.compiler.relations import Scope
from graphsvc.sparql.compiler.sql import NULL, first_of, when
from graphsvc.sparql.compiler.strings import datatype_of
from graphsvc.sparql.compiler.values import NO_LABEL, SQL_TYPES, Value
from graphsvc.sparql.prologue import RDF
from graphsvc.tables.terms import (
    DATATYPES,
    DATES,
    NUMBERS,
    RANK_BITS,
    SMALL_INTEGER_TAG,
    TAG_BITS,
    TAG_MASK,
    XSD,
    Kind,
    Tag,
)

_FAMILIES = {Kind.BLANK: 0, Kind.IRI: 1}  # and 2 for literals


def sort_keys(scope: Scope, value: Value, peers: Sequence[str]) -> list[str]:
    """The SQL sort keys for a value. They need only order the rows that agree on `peers`."""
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
    texts = {k: spelt(k, part.sql) if k in SQL_TYPES else part.sql for k, part in parts.items()}
    if len(parts) == 1:
        [(kind, part)] = parts.items()
        rest = [] if part.has_fixed_label else [datatype_of(kind, part), part.label]
        return [scope.column(sql) for sql in (texts[kind], *rest)]
    family = first_of(when(part.present, str(_FAMILIES.get(k, 2))) for k, part in parts.items())
    datatype = first_of(when(part.present, datatype_of(k, part)) for k, part in parts.items())
    language = parts[Kind.STRING].label if Kind.STRING in parts else NO_LABEL
    language = when(value.is_any([Kind.STRING]), language, NO_LABEL)
    spelling = scope.column(f"row({first_of(texts.values())}, {datatype}, {language})")
    if number == NULL:
        return [scope.column(family), spelling]
    # Among other literals, a number sorts by the greatest text of any number up to its value.
    number = scope.column(number)
    window = f"PARTITION BY {', '.join([*peers, f'{number} IS NULL'])} ORDER BY {number}"
    place = when(f"{number} IS NULL", spelling, f"max({spelling}) OVER ({window})")
    return [scope.column(family), scope.column(place), number]


def is_costly(value: Value) -> bool:
    """Whether numbers must be placed among other terms, which takes a sort of its own."""
    return len({kind in NUMBERS for kind in value.parts}) > 1


def _id_key(value: Value) -> str:
    """A sort key from the id: the term's family, then its rank, then its datatype and language."""
    if len(value.tags) < 2:
        return value.id
    offsets = " ".join(
        f"WHEN {tag.number} THEN {_FAMILIES.get(tag.kind, 2) << RANK_BITS + TAG_BITS | place}"
        for place, tag in enumerate(sorted(value.tags, key=_datatype_and_language))
    )
    return f"({value.id} & ~{TAG_MASK} | CASE {value.id} & {TAG_MASK} {offsets} END)"


def _datatype_and_language(tag: Tag) -> tuple[str, str]:
    if tag.kind is Kind.STRING:
        return f"{RDF}langString" if tag.label else f"{XSD}string", tag.label
    return tag.label, ""
