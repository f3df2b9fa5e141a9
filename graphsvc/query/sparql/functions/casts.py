"""The casts, such as xsd:integer(?x), by the rules of XPath."""

import math
from collections.abc import Callable
from functools import partial

from pyoxigraph import Literal, NamedNode

from graphsvc.query.sparql.functions import numbers
from graphsvc.query.sparql.functions.comparisons import truth
from graphsvc.query.sparql.functions.dates import moment_of
from graphsvc.query.sparql.functions.extensions import ask_oxigraph
from graphsvc.query.sparql.functions.numbers import NUMBER_TYPES, converted, number_of, numeral
from graphsvc.query.sparql.functions.terms import (
    BOOLEAN,
    BOOLEANS,
    STRING,
    NoValue,
    Term,
    boolean,
    literal,
    text_of,
)
from graphsvc.store.tables.terms import XSD

WHITE_SPACE = " \t\r\n"  # which may stand around a string that is cast
_TIMES = """dateTime date time gYear gYearMonth gMonth gMonthDay gDay
duration dayTimeDuration yearMonthDuration"""


def _to_number(datatype: str, term: Term) -> Literal:
    term = literal(term)
    if term.datatype == STRING:
        value = numbers.parsed(term.value.strip(WHITE_SPACE), datatype)
    elif term.datatype == BOOLEAN:
        value = BOOLEANS.get(term.value)
    else:
        value = number_of(term)
    if value is None:
        raise NoValue
    text = numeral(converted(value, NUMBER_TYPES[datatype]))
    if numbers.parsed(text, datatype) is None:  # it is out of the range of a type such as xsd:byte
        raise NoValue
    return Literal(text, datatype=NamedNode(datatype))


def _to_boolean(term: Term) -> Literal:
    term = literal(term)
    if number_of(term) is not None:
        return boolean(truth(term))
    text = term.value.strip(WHITE_SPACE) if term.datatype == STRING else term.value
    if term.datatype not in (STRING, BOOLEAN) or text not in BOOLEANS:
        raise NoValue
    return boolean(BOOLEANS[text])


def _to_string(term: Term) -> Literal:
    """Unlike STR, this gives a value's canonical text, with an exponent for an extreme double."""
    value = number_of(term)
    if isinstance(value, float) and math.isfinite(value) and value:
        digits = numbers.shortest(value).normalize()
        if not -6 <= digits.adjusted() < 6:
            mantissa, _, exponent = f"{digits:e}".partition("e")
            return Literal(f"{mantissa}{'' if '.' in mantissa else '.0'}E{int(exponent)}")
    if value is not None:
        return Literal(numeral(value))
    if isinstance(term, Literal) and term.datatype == BOOLEAN:
        return text_of(_to_boolean(term))
    if isinstance(term, Literal) and term.datatype.value in NUMBER_TYPES:
        raise NoValue
    if moment := moment_of(term):
        return text_of(_to_time(moment.datatype, term))
    return text_of(term)


def _to_time(datatype: str, term: Term) -> Term:
    if literal(term).datatype == STRING:
        term = Literal(literal(term).value.strip(WHITE_SPACE))
    return ask_oxigraph(f"<{datatype}>", term)


CASTS: dict[str, Callable[[Term], Term]] = {
    str(STRING): _to_string,
    str(BOOLEAN): _to_boolean,
    **{f"<{datatype}>": partial(_to_number, datatype) for datatype in NUMBER_TYPES},
    **{f"<{XSD}{name}>": partial(_to_time, XSD + name) for name in _TIMES.split()},
}
