"""Finds kinds of term that never go together, such as a date and a year in a comparison."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from graphsvc.model.prefixes import short_name
from graphsvc.query.sparql.algebra import (
    Aggregate,
    Call,
    Expression,
    Extend,
    Join,
    Triple,
    comparisons,
)
from graphsvc.query.sparql.stores import Stores
from graphsvc.store.tables.terms import XSD

_PLAIN, _TAGGED, _NUMBER = "a plain string", "a string with a language tag", "a number"
_IRI, _OTHER = "an IRI", "another literal"
_DATES = {
    f"{XSD}gYear": "a year (xsd:gYear)",
    f"{XSD}gYearMonth": "a month (xsd:gYearMonth)",
    f"{XSD}date": "a date",
    f"{XSD}dateTime": "a date with a time",
}
_KINDS = {
    f"{XSD}string": _PLAIN,
    **{XSD + name: _NUMBER for name in ("integer", "int", "decimal", "float", "double")},
    **_DATES,
}
_KEEP_THE_LANGUAGE = "LCASE", "UCASE", "SUBSTR", "REPLACE", "STRBEFORE", "STRAFTER"
_RESULTS = {"STR": _PLAIN, "NOW": _DATES[f"{XSD}dateTime"], "YEAR": _NUMBER}
_RESULTS |= {f"<{datatype}>": kind for datatype, kind in _KINDS.items()}
_TAKE_STRINGS = *_KEEP_THE_LANGUAGE, "CONTAINS", "STRSTARTS", "STRENDS", "REGEX", "GROUP_CONCAT"
# What a function or an aggregate takes as its first argument, and what to do with anything else.
_TAKES = {
    **dict.fromkeys(_TAKE_STRINGS, ({_PLAIN, _TAGGED}, "Make it a string with STR().")),
    **dict.fromkeys(("SUM", "AVG"), ({_NUMBER}, "Make it a number with xsd:decimal().")),
    "YEAR": ({*_DATES.values()}, "It takes a date."),
}


class _Side(NamedTuple):
    """One side of a comparison."""

    name: str
    kinds: set[str]


def wrong_arguments(stores: Stores, parts: list[object]) -> Iterator[str]:
    uses = [(p.name, p.arguments[0]) for p in parts if isinstance(p, Call) and p.name in _TAKES]
    uses += [(p.name, p.variable or "") for p in parts if isinstance(p, Aggregate)]
    uses = [(name, argument) for name, argument in uses if name in _TAKES]
    variables = _variables(stores, parts) if uses else {}
    for name, argument in uses:
        kinds, advice = _TAKES[name]
        if (side := _side(argument, variables)) and side.kinds.isdisjoint({*kinds, _OTHER}):
            yield f"{name} gives no value for {_described(side)}. {advice}"


def mismatches(stores: Stores, parts: list[object]) -> Iterator[str]:
    pairs: list[tuple[_Side | None, _Side | None]] = []
    for part in parts:
        if isinstance(part, Triple):
            pairs.append((_side(part.object, {}), _objects(stores, part.predicate)))
        elif isinstance(part, Join):
            triples = [one for one in part.operands if isinstance(one, Triple)]
            last = {one.object: _objects(stores, one.predicate) for one in triples}
            pairs += ((_objects(stores, one.predicate), last[one.object]) for one in triples)
    variables = _variables(stores, parts)
    pairs += ((_side(a, variables), _side(b, variables)) for a, b in comparisons(parts))
    reported = set()
    for one, other in pairs:
        if not one or not other or (kinds := frozenset(one.kinds | other.kinds)) in reported:
            continue
        if advice := _advice(one.kinds, other.kinds):
            reported.add(kinds)
            yield f"The query compares {_described(one)}, with {_described(other)}. {advice}"


def _variables(stores: Stores, parts: list[object]) -> dict[str, _Side]:
    """What each variable stands for, as far as all the places that give it a value agree."""
    found: dict[str, _Side | None] = {}

    def add(variable: object, side: _Side | None) -> None:
        if isinstance(variable, str):
            earlier = found.setdefault(variable, side)
            agree = earlier and side and earlier.kinds == side.kinds
            found[variable] = earlier if agree else None

    for triple in (part for part in parts if isinstance(part, Triple)):
        add(triple.subject, _Side(f"?{triple.subject}", {_IRI}))
        add(triple.object, _objects(stores, triple.predicate))
    known = {variable: side for variable, side in found.items() if side}
    for bind in (part for part in parts if isinstance(part, Extend)):
        add(bind.variable, _side(bind.expression, known))
    return {variable: side for variable, side in found.items() if side}


def _objects(stores: Stores, predicate: object) -> _Side | None:
    if stores.tables is None or not isinstance(predicate, NamedNode):
        return None
    summary = stores.tables.summary
    if not (figures := summary.predicates.get(predicate.value)):
        return None
    kinds = {_kind(summary.tags[number].datatype) for number in figures.object_tags}
    return _Side(f"a value of {short_name(predicate.value, stores.prefixes)}", kinds)


def _side(expression: Expression, variables: Mapping[str, _Side]) -> _Side | None:
    match expression:
        case str():
            return variables.get(expression)
        case NamedNode():
            return _Side(str(expression), {_IRI})
        case Literal():
            text, kind = expression.value[:60], _kind(expression.datatype.value)
            return _Side(text if kind == _NUMBER else str(Literal(text)), {kind})
        case Call(name, (first, *_)) if name in _KEEP_THE_LANGUAGE:
            return _side(first, variables)
        case Call(name) if name in _RESULTS:
            return _Side(
                f"the result of {name.replace(f'<{XSD}', 'xsd:').rstrip('>')}", {_RESULTS[name]}
            )
    return None


def _kind(datatype: str) -> str:
    if datatype.endswith("#langString"):
        return _TAGGED
    return _KINDS.get(datatype, _OTHER if datatype else _IRI)


def _advice(kinds: set[str], its_kinds: set[str]) -> str:
    """How to compare the two instead. Empty if there is nothing wrong."""
    both, dates = kinds | its_kinds, {*_DATES.values()}
    if kinds == its_kinds:
        return ""
    if both & dates and {_PLAIN} in (kinds, its_kinds):
        return 'Give a date its type, as in "2020-01-31"^^xsd:date, or compare years with YEAR().'
    if both == {_DATES[f"{XSD}date"], _DATES[f"{XSD}dateTime"]}:
        return "Give the date a time, with xsd:dateTime()."
    if both & dates and (len(both & dates) > 1 or kinds.isdisjoint(its_kinds)):
        return "Dates of different kinds do not compare. Compare years as numbers, with YEAR()."
    if {_PLAIN, _TAGGED} <= both and all({_PLAIN, _TAGGED} & one for one in (kinds, its_kinds)):
        return "A string with a tag never equals one without. Compare them with STR()."
    return "Those are never equal, and have no order." if kinds.isdisjoint(its_kinds) else ""


def _described(side: _Side) -> str:
    return f"{side.name}, which is {' or '.join(sorted(side.kinds))}"
