"""Arithmetic. On an overflow DuckDB raises an error, and the evaluator answers instead.

A decimal is an integer that counts units of its 18th place. The result of an operation is also kept
as a fraction, so that a calculation is rounded once, at its end. The product and the quotient of
two decimals that are not short constants would overflow as fractions, and are rounded at once.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from graphsvc.query.sparql.compiler.failures import Untranslatable
from graphsvc.query.sparql.compiler.sql import all_of, decline, first_of, when
from graphsvc.query.sparql.compiler.values import SQL_TYPES, Part, Ratio, Value, from_text, of_kinds
from graphsvc.query.sparql.functions.numbers import PLACES
from graphsvc.store.tables.terms import DATES, NUMBERS, Kind

ONE = f"{10**PLACES}::HUGEINT"  # the decimal 1
_HALF_THE_PLACES = f"{10 ** (PLACES // 2)}::HUGEINT"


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
        case Kind.DECIMAL, _:  # by way of its text, which gives the nearest double
            return f"({number}::VARCHAR || 'e-{PLACES}')::{SQL_TYPES[to]}"
        case _, Kind.DECIMAL:
            return from_text(to, f"printf('%.{PLACES}f', {number}::DOUBLE)")
        case _, Kind.INTEGER:
            return f"trunc({number})::BIGINT"
    return f"{number}::{SQL_TYPES[to]}"


def arithmetic(operator: str, one: Value, other: Value) -> Value:
    if operator == "-" and all(any(kind in DATES for kind in v.parts) for v in (one, other)):
        raise Untranslatable("the difference between two dates")
    lefts, rights = (
        [(kind, part) for kind, part in value.regular().items() if kind in NUMBERS]
        for value in (one, other)
    )
    results, exact = [], []
    for (kind, left), (its_kind, right) in product(lefts, rights):
        wider, part = _operation(operator, kind, left, its_kind, right)
        results.append((wider, part.sql))
        if wider is Kind.DECIMAL:
            exact.append((all_of([left.present, right.present]), _ratio(wider, part)))
    return _with_ratio(of_kinds(results), _merged(exact)) if exact else of_kinds(results)


def _operation(
    operator: str, kind: Kind, left: Part, its_kind: Kind, right: Part
) -> tuple[Kind, Part]:
    wider = max(kind, its_kind, key=NUMBERS.index)
    if operator == "/" and wider is Kind.INTEGER:
        wider = Kind.DECIMAL
    one, other = converted(left.sql, kind, wider), converted(right.sql, its_kind, wider)
    if wider is not Kind.DECIMAL:
        return wider, Part(f"({one} {operator} {other})")
    ratio, its_ratio = _ratio(kind, left), _ratio(its_kind, right)
    if operator == "*" and ratio.in_units and its_ratio.in_units:
        return wider, Part(_product(one, other))
    if operator == "/" and its_ratio.in_units:
        return wider, Part(_quotient(one, other))
    exact = _exact(operator, ratio, its_ratio)
    return wider, Part(_rounded(_in_units(exact).above, exact.below), ratio=exact)


def _ratio(kind: Kind, part: Part) -> Ratio:
    if kind is Kind.INTEGER:
        return Ratio(f"{part.sql}::HUGEINT")
    return part.ratio or Ratio(part.sql, in_units=True)


def _in_units(ratio: Ratio) -> Ratio:
    return ratio if ratio.in_units else Ratio(_times(ratio.above, ONE), ratio.below, True)


def _with_ratio(value: Value, ratio: Ratio) -> Value:
    return Value({**value.parts, Kind.DECIMAL: replace(value.parts[Kind.DECIMAL], ratio=ratio)})


def _merged(cases: list[tuple[str, Ratio]]) -> Ratio:
    """The ratio whose condition holds, where an operand is an integer in some rows only."""
    if len(cases) == 1:
        return cases[0][1]
    above = first_of(when(condition, _in_units(ratio).above) for condition, ratio in cases)
    return Ratio(above, first_of(when(condition, ratio.below) for condition, ratio in cases), True)


def _exact(operator: str, one: Ratio, other: Ratio) -> Ratio:
    in_units = one.in_units or other.in_units
    if operator == "*":
        return Ratio(_times(one.above, other.above), _times(one.below, other.below), in_units)
    if operator == "/":
        divisor = f"nullif({other.above}, 0)"
        return Ratio(_times(one.above, other.below), _times(one.below, divisor), in_units)
    if in_units:
        one, other = _in_units(one), _in_units(other)
    crossed = f"({_times(one.above, other.below)} {operator} {_times(other.above, one.below)})"
    return Ratio(crossed, _times(one.below, other.below), in_units)


def _times(one: str, other: str) -> str:
    return other if one == "1" else one if other == "1" else f"({one} * {other})"


def _rounded(dividend: str, divisor: str) -> str:
    """The quotient of two integers, to the nearest integer. A half goes away from zero."""
    if divisor == "1":
        return dividend
    return f"(({dividend} + sign({dividend}) * (abs({divisor}) // 2)) // {divisor})"


def _product(one: str, other: str) -> str:
    """Two decimals multiplied part by part, as their units' product would overflow."""
    fractions = _rounded(f"(({one} % {ONE}) * ({other} % {ONE}))", ONE)
    return f"({one} // {ONE} * {other} + ({one} % {ONE}) * ({other} // {ONE}) + {fractions})"


def _quotient(dividend: str, divisor: str) -> str:
    """Two decimals divided by long division, in two steps, for the same reason."""
    divisor, shifted = f"nullif({divisor}, 0)", f"({dividend} * {_HALF_THE_PLACES})"
    rest = _rounded(f"({shifted} % {divisor} * {_HALF_THE_PLACES})", divisor)
    return f"({shifted} // {divisor} * {_HALF_THE_PLACES} + {rest})"


def unary(name: str, value: Value) -> Value:
    """The signs, ABS, CEIL, FLOOR and ROUND."""
    found = of_kinds((kind, _unary(name, kind, number)) for kind, number in numbers(value))
    decimal = value.parts.get(Kind.DECIMAL)
    if not decimal or not decimal.ratio or name not in ("+", "-", "ABS"):
        return found
    above, below, in_units = decimal.ratio
    below = f"abs({below})" if name == "ABS" and below != "1" else below
    return _with_ratio(found, Ratio(_unary(name, Kind.INTEGER, above), below, in_units))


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
        fraction = f"lpad((abs({number}) % {ONE})::VARCHAR, {PLACES}, '0')"
        digits = f"rtrim(rtrim((abs({number}) // {ONE})::VARCHAR || '.' || {fraction}, '0'), '.')"
        return f"(if({number} < 0, '-', '') || {digits})"
    if kind in (Kind.FLOAT, Kind.DOUBLE):
        is_unusual = f"regexp_matches({text}, '[a-z]') OR abs({number}) >= 1e6"
        return when(
            is_unusual,
            decline("a very large or small number"),
            f"regexp_replace({text}, '\\.0$', '')",
        )
    return text
