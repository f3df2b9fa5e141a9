"""Finds comparisons between kinds of term that never match, such as a date and a year."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from graphsvc.rdf.prefixes import short_name
from graphsvc.sparql.algebra import Call, Expression, Triple, comparisons
from graphsvc.sparql.stores import Stores
from graphsvc.tables.terms import XSD

_PLAIN, _TAGGED, _NUMBER = "a plain string", "a string with a language tag", "a number"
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


class _Side(NamedTuple):
    """One side of a comparison."""

    name: str
    kinds: set[str]


def mismatches(stores: Stores, parts: list[object]) -> Iterator[str]:
    pairs: list[tuple[_Side | None, _Side | None]] = []
    variables: dict[str, _Side] = {}
    for triple in parts:
        if isinstance(triple, Triple) and (objects := _objects(stores, triple.predicate)):
            pairs.append((_side(triple.object, variables), objects))
            if isinstance(triple.object, str):
                variables[triple.object] = objects
    pairs += ((_side(a, variables), _side(b, variables)) for a, b in comparisons(parts))
    reported = set()
    for one, other in pairs:
        if not one or not other or (kinds := frozenset(one.kinds | other.kinds)) in reported:
            continue
        if advice := _advice(one.kinds, other.kinds):
            reported.add(kinds)
            yield f"The query compares {_described(one)}, with {_described(other)}. {advice}"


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
            return _Side(str(expression), {_kind("")})
        case Literal():
            return _Side(str(Literal(expression.value[:60])), {_kind(expression.datatype.value)})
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
    return _KINDS.get(datatype, "another literal" if datatype else "an IRI")


def _advice(kinds: set[str], its_kinds: set[str]) -> str:
    """How to compare the two instead. Empty if there is nothing wrong."""
    both, dates = kinds | its_kinds, {*_DATES.values()}
    if kinds == its_kinds:
        return ""
    if both & dates and (len(both & dates) > 1 or kinds.isdisjoint(its_kinds)):
        return "Dates of different kinds do not compare. Compare years as numbers, with YEAR()."
    if {_PLAIN, _TAGGED} <= both:
        return "A string with a tag never equals one without. Compare them with STR()."
    return "Those are never equal, and have no order." if kinds.isdisjoint(its_kinds) else ""


def _described(side: _Side) -> str:
    return f"{side.name}, which is {' or '.join(sorted(side.kinds))}"
