"""Numbers: their values, their arithmetic and their canonical texts.

An integer is an `int` of any size. A decimal is an exact `Fraction`, which is rounded to 18 places
when it becomes a term again.
"""

import math
import operator
import re
import struct
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from pyoxigraph import Literal, NamedNode

from graphsvc.query.sparql.functions.terms import NoValue, Term
from graphsvc.store.tables.terms import XSD


class Single(float):
    """An xsd:float, which has half the precision of an xsd:double."""

    def __new__(cls, number: float | str) -> "Single":
        try:
            return super().__new__(cls, struct.unpack("<f", struct.pack("<f", float(number)))[0])
        except OverflowError:
            return super().__new__(cls, math.copysign(math.inf, float(number)))


Number: TypeAlias = int | Fraction | float

PLACES = 18
_SCALE = 10**PLACES
_TYPES = int, Fraction, Single, float  # each is promoted to the next
_NAMES = "integer", "decimal", "float", "double"
DATATYPES = {type: NamedNode(XSD + name) for type, name in zip(_TYPES, _NAMES, strict=True)}
_DIGITS = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
_FLOATING = re.compile(rf"{_DIGITS}(?:[eE][+-]?[0-9]+)?|[+-]?INF|NaN")
_NUMERALS = {
    int: re.compile("[+-]?[0-9]+"),
    Fraction: re.compile(_DIGITS),
    Single: _FLOATING,
    float: _FLOATING,
}
_BITS = {"byte": 8, "short": 16, "int": 32, "long": 64}
# The types that are derived from xsd:integer, each with its least and its greatest value.
RANGES = {
    XSD + name: bounds
    for name, bounds in {
        **{name: (-(2 ** (n - 1)), 2 ** (n - 1) - 1) for name, n in _BITS.items()},
        **{f"unsigned{name.title()}": (0, 2**n - 1) for name, n in _BITS.items()},
        "negativeInteger": (-math.inf, -1),
        "nonPositiveInteger": (-math.inf, 0),
        "nonNegativeInteger": (0, math.inf),
        "positiveInteger": (1, math.inf),
    }.items()
}
NUMBER_TYPES: dict[str, Any] = {iri.value: type for type, iri in DATATYPES.items()}
NUMBER_TYPES |= dict.fromkeys(RANGES, int)
_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}


def number_of(term: Term) -> Number | None:
    """The value of a well-formed number, and None for any other term."""
    return parsed(term.value, term.datatype.value) if isinstance(term, Literal) else None


def parsed(text: str, datatype: str) -> Number | None:
    if not (type := NUMBER_TYPES.get(datatype)) or not _NUMERALS[type].fullmatch(text):
        return None
    try:
        value: Number = type(text)
    except ValueError:  # it has thousands of digits
        return None
    if datatype in RANGES and not RANGES[datatype][0] <= value <= RANGES[datatype][1]:
        return None
    return value


def number(term: Term) -> Number:
    if (value := number_of(term)) is None:
        raise NoValue
    return value


def as_term(value: Number) -> Literal:
    return Literal(numeral(value), datatype=DATATYPES[type(value)])


def numeral(value: Number) -> str:
    """The shortest text of the number that has no exponent."""
    if isinstance(value, float):
        if not math.isfinite(value):
            return "NaN" if math.isnan(value) else "INF" if value > 0 else "-INF"
        return f"{shortest(value).normalize():f}"
    try:
        if isinstance(value, int):
            return str(value)
        units = (2 * abs(value.numerator) * _SCALE + value.denominator) // (2 * value.denominator)
        whole, fraction = divmod(units, _SCALE)
        sign = "-" if units and value < 0 else ""
        return f"{sign}{whole}.{fraction:0{PLACES}}".rstrip("0").rstrip(".")
    except ValueError:  # it has thousands of digits
        raise NoValue from None


def shortest(value: float) -> Decimal:
    """The decimal with the fewest digits that is read back as this float or double."""
    if not isinstance(value, Single):
        return Decimal(repr(value))
    texts = (f"{value:.{digits}g}" for digits in range(1, 10))
    return Decimal(next(text for text in texts if Single(text) == value))


def converted(value: Number, to: Any) -> Number:
    """The number in another of the four types. A cast to an integer drops the fraction."""
    try:
        found: Number = to(value)
    except (OverflowError, ValueError):
        if isinstance(value, float):  # infinity and NaN are neither integers nor decimals
            raise NoValue from None
        found = to(math.inf if value > 0 else -math.inf)
    return found


def promoted(one: Number, other: Number) -> tuple[Number, Number]:
    """Both numbers in the wider of their two types."""
    if type(one) is type(other):
        return one, other
    wider = max(type(one), type(other), key=_TYPES.index)
    return converted(one, wider), converted(other, wider)


def arithmetic(name: str, one: Number, other: Number) -> Number:
    one, other = promoted(one, other)
    if name == "/" and not isinstance(one, float):
        if other == 0:
            raise NoValue
        return Fraction(one) / Fraction(other)
    if name == "/" and other == 0:
        return converted(one * math.copysign(math.inf, other), type(one))
    return converted(_OPERATORS[name](one, other), type(one))


def _whole(rounding: Callable[[Fraction], int]) -> Callable[[Number], Number]:
    """A way of rounding that keeps a number's type, and the sign of a zero."""

    def rounded(value: Number) -> Number:
        if not isinstance(value, float):
            return converted(rounding(Fraction(value)), type(value))
        if not math.isfinite(value):
            return value
        return converted(math.copysign(rounding(Fraction(value)), value), type(value))

    return rounded


UNARY: dict[str, Callable[[Number], Number]] = {
    "+": lambda value: value,
    "-": lambda value: converted(-value, type(value)),
    "ABS": lambda value: converted(value.__abs__(), type(value)),
    "CEIL": _whole(math.ceil),
    "FLOOR": _whole(math.floor),
    "ROUND": _whole(lambda value: math.floor(value + Fraction(1, 2))),
}
