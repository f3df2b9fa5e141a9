"""The effective boolean value, equality, the comparisons, and the order of ORDER BY."""

import math
import operator
from collections.abc import Callable
from typing import Any

from pyoxigraph import BlankNode, Literal, NamedNode

from graphsvc.query.sparql.functions.dates import DURATIONS, length_of, moment_of
from graphsvc.query.sparql.functions.extensions import ask_oxigraph
from graphsvc.query.sparql.functions.numbers import NUMBER_TYPES, number_of, promoted
from graphsvc.query.sparql.functions.terms import (
    BOOLEAN,
    BOOLEANS,
    STRING,
    TRUE,
    NoValue,
    Term,
    literal,
)
from graphsvc.store.tables.terms import XSD

ORDERS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_ONLY_OXIGRAPH_COMPARES = DURATIONS | {XSD + n for n in ("time", "gMonth", "gMonthDay", "gDay")}


def truth(term: Term) -> bool:
    """The effective boolean value."""
    if term is TRUE:
        return True
    term = literal(term)
    if (datatype := term.datatype) == BOOLEAN:
        return BOOLEANS.get(term.value, False)
    if datatype == STRING or term.language:
        return term.value != ""
    if datatype.value not in NUMBER_TYPES:
        raise NoValue
    value = number_of(term)
    return bool(value) and value == value  # NaN is false


def equal(one: Term, other: Term) -> bool:
    """The operator =. Literals of two known types are unequal, where the standard has an error."""
    if not isinstance(one, Literal) or not isinstance(other, Literal):
        return one == other
    if one.language or other.language or one.datatype == other.datatype == STRING:
        return one == other
    (kind, value), (its_kind, its_value) = _value(one), _value(other)
    if not kind or not its_kind:
        return one == other or _by_oxigraph("=", one, other)
    return kind == its_kind and _compared(operator.eq, kind, value, its_value)


def ordered(name: str, one: Term, other: Term) -> bool:
    """One of the operators in ORDERS. Strings with the same language tag have an order too."""
    one, other = literal(one), literal(other)
    (kind, value), (its_kind, its_value) = _value(one), _value(other)
    if not kind or not its_kind:
        return _by_oxigraph(name, one, other)
    if kind != its_kind:
        raise NoValue
    return _compared(ORDERS[name], kind, value, its_value)


def _by_oxigraph(name: str, one: Literal, other: Literal) -> bool:
    if _ONLY_OXIGRAPH_COMPARES.isdisjoint([one.datatype.value, other.datatype.value]):
        raise NoValue
    return truth(ask_oxigraph(name, one, other))


def _compared(test: Callable[[Any, Any], bool], kind: str, one: Any, other: Any) -> bool:
    if kind == "number":
        return test(*promoted(one, other))
    if not kind.startswith(XSD):
        return test(one, other)
    if (later := one.difference(other)) is None:
        raise NoValue
    return test(later, 0)


def _value(term: Literal) -> tuple[str, Any]:
    """Which literals it can be compared with, and its value. Empty if the value is not known."""
    if term.language or term.datatype == STRING:
        return f"string {term.language}", term.value
    if (number := number_of(term)) is not None:
        return "number", number
    if moment := moment_of(term):
        return moment.datatype, moment
    if term.datatype == BOOLEAN and term.value in BOOLEANS:
        return "boolean", BOOLEANS[term.value]
    return "", None


def sort_key(term: Term | None) -> tuple[Any, ...]:
    """The order of ORDER BY: unbound, blank nodes, IRIs, numbers, and other literals by text."""
    if term is None:
        return (0,)
    if isinstance(term, NamedNode | BlankNode):
        return 2 if isinstance(term, NamedNode) else 1, term.value
    if not isinstance(term, Literal):
        return 6, str(term)
    kind, value = _value(term)
    if kind == "number":
        return (4,) if isinstance(value, float) and math.isnan(value) else (3, value)
    if kind.startswith(XSD):
        return 5, value.sorting_text(), "", value.instant, len(value.fields)
    if (seconds := length_of(term)) is not None:
        return 5, "P", "", seconds, 0
    text = str(value).lower() if kind == "boolean" else term.value
    return 5, text, term.datatype.value, 0, term.language or ""
