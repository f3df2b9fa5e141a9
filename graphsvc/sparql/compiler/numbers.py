"""Arithmetic. On an overflow DuckDB raises an error, and Oxigraph answers the query instead."""

from collections.abc import Iterator
from itertools import product

from graphsvc.sparql.algebra import Untranslatable
from graphsvc.sparql.compiler.sql import decline, when
from graphsvc.sparql.compiler.values import DECIMAL_DIGITS, SQL_TYPES, Value, of_kinds
from graphsvc.tables.terms import DATES, NUMBERS, Kind

ONE = f"{10**DECIMAL_DIGITS}::HUGEINT"  # the decimal 1, as a scaled integer


def numbers(value: Value) -> Iterator[tuple[Kind, str]]:
    return ((kind, part.sql) for kind, part in value.regular().items() if kind in NUMBERS)


def promoted_pairs(one: Value, other: Value) -> Iterator[tuple[Kind, str, str]]:
    """For each pair of numeric kinds the values may have: the wider kind, and both cast to it."""
    if any(kind in NUMBERS for kind in (*one.parts, *other.parts)):
        for (kind, left), (its_kind, right) in product(numbers(one), numbers(other)):
            wider = max(kind, its_kind, key=NUMBERS.index)
            yield wider, converted(left, kind, wider), converted(right, its_kind, wider)


def converted(number: str, kind: Kind, to: Kind) -> str:
    if kind is to:
        return number
    match kind, to:
        case Kind.INTEGER, Kind.DECIMAL:
            return f"({number} * {ONE})"
        case Kind.DECIMAL, Kind.INTEGER:
            return f"({number} // {ONE})::BIGINT"
        case Kind.DECIMAL, _:  # via text, so that a long integer gets the nearest double
            zeros = _trailing_zeros(number)
            digits = f"({number} // {zeros})::VARCHAR::DOUBLE"
            return f"({digits} / ({ONE} // {zeros})::DOUBLE)::{SQL_TYPES[to]}"
        case _, Kind.DECIMAL:
            return f"trunc({number}::DOUBLE * 1e{DECIMAL_DIGITS})::HUGEINT"
        case _, Kind.INTEGER:
            return converted(converted(number, kind, Kind.DECIMAL), Kind.DECIMAL, to)
    return f"{number}::{SQL_TYPES[to]}"


def _trailing_zeros(decimal: str) -> str:
    """SQL for the highest power of ten, up to `ONE`, that divides the scaled decimal."""
    zeros = f"regexp_extract({decimal}::VARCHAR, '0{{0,{DECIMAL_DIGITS}}}$')"
    return f"('1' || {zeros})::HUGEINT"


def arithmetic(operator: str, one: Value, other: Value) -> Value:
    if operator == "-" and all(any(kind in DATES for kind in v.parts) for v in (one, other)):
        raise Untranslatable("the difference between two dates")
    pairs = product(list(numbers(one)), list(numbers(other)))
    return of_kinds(_operation(operator, *left, *right) for left, right in pairs)


def _operation(
    operator: str, kind: Kind, left: str, its_kind: Kind, right: str
) -> tuple[Kind, str]:
    wider = max(kind, its_kind, key=NUMBERS.index)
    if operator == "/" and wider in (Kind.INTEGER, Kind.DECIMAL):
        return Kind.DECIMAL, _quotient(converted(left, kind, Kind.DECIMAL), its_kind, right)
    if operator == "*" and kind is its_kind is Kind.DECIMAL:  # an error if digits would be lost
        factor = f"gcd({left}, {ONE})"
        rest = f"({ONE} // {factor})"
        return wider, when(f"{right} % {rest} = 0", f"(({left} // {factor}) * ({right} // {rest}))")
    if operator == "*" and wider is Kind.DECIMAL:
        return wider, f"({left} * {right})"
    return wider, f"({converted(left, kind, wider)} {operator} {converted(right, its_kind, wider)})"


def _quotient(decimal: str, kind: Kind, divisor: str) -> str:
    if kind is Kind.INTEGER:
        return f"({decimal} // nullif({divisor}, 0))"
    zeros = _trailing_zeros(divisor)
    quotient = f"({decimal} * ({ONE} // {zeros}) // nullif({divisor} // {zeros}, 0))"
    return when(f"{decimal} <> 0 OR {zeros} = {ONE}", quotient)  # Oxigraph fails on 0 / 1.5


def unary(name: str, value: Value) -> Value:
    """The signs, ABS, CEIL, FLOOR and ROUND."""
    return of_kinds((kind, _unary(name, kind, number)) for kind, number in numbers(value))


def _unary(name: str, kind: Kind, number: str) -> str:
    if name in ("+", "-"):
        return f"({name} {number})"
    if name == "ABS":
        return f"abs({number})"
    if kind is Kind.INTEGER:
        return number
    if kind is Kind.DECIMAL:
        raised = {"FLOOR": number, "CEIL": f"({number} + {ONE} - 1)"}.get(
            name, f"({number} + {ONE} // 2)"
        )
        return f"({raised} - ({raised} % {ONE} + {ONE}) % {ONE})"
    if name == "ROUND":  # halves round up
        is_up = f"{number} - floor({number}) >= 0.5"
        return when(is_up, f"ceil({number})", f"floor({number})")
    return f"{name.lower()}({number})"


def spelt(kind: Kind, number: str) -> str:
    """The canonical text of a number or a boolean."""
    text = f"{number}::VARCHAR"
    if kind is Kind.DECIMAL:
        fraction = f"lpad((abs({number}) % {ONE})::VARCHAR, {DECIMAL_DIGITS}, '0')"
        digits = f"rtrim(rtrim((abs({number}) // {ONE})::VARCHAR || '.' || {fraction}, '0'), '.')"
        return f"(if({number} < 0, '-', '') || {digits})"
    if kind in (Kind.FLOAT, Kind.DOUBLE):
        is_unusual = f"regexp_matches({text}, '[a-z]') OR abs({number}) > 1e7"
        return when(
            is_unusual,
            decline("a very large or small number"),
            f"regexp_replace({text}, '\\.0$', '')",
        )
    return text
