"""An expression's value for each row of a relation."""

from collections.abc import Mapping, Sequence
from typing import Any

from graphsvc.query.sparql.algebra import (
    RANDOM_FUNCTIONS,
    Call,
    Constant,
    Expression,
    calls,
    mentioned,
)
from graphsvc.query.sparql.compiler import dates, numbers, strings
from graphsvc.query.sparql.compiler.casts import CASTS, cast, is_not_zero
from graphsvc.query.sparql.compiler.comparisons import equal, ordered, same_term
from graphsvc.query.sparql.compiler.failures import Untranslatable
from graphsvc.query.sparql.compiler.memberships import among
from graphsvc.query.sparql.compiler.relations import Scope, is_column
from graphsvc.query.sparql.compiler.sql import FALSE, NULL, all_of, any_of, first_of, negated, when
from graphsvc.query.sparql.compiler.statement import Statement
from graphsvc.query.sparql.compiler.values import (
    Part,
    Value,
    boolean,
    chosen,
    computed,
    constant,
    first_bound,
)
from graphsvc.query.sparql.evaluator.expressions import Expressions
from graphsvc.query.sparql.functions.terms import NoValue
from graphsvc.store.tables.terms import NUMBERS, Kind

_LONGEST_INLINE = 300  # characters of SQL; a longer argument gets a column, or copies multiply
_MOST_USES_INLINE = 3
_TESTS = {
    "ISIRI": {Kind.IRI},
    "ISURI": {Kind.IRI},
    "ISBLANK": {Kind.BLANK},
    "ISLITERAL": set(Kind) - {Kind.IRI, Kind.BLANK},
    "ISNUMERIC": set(NUMBERS),
}


def evaluate(scope: Scope, expression: Expression) -> Value:
    statement = scope.statement
    if isinstance(expression, str):
        value = scope.value(expression)
        return value if value.constant is None else constant(statement, value.constant)
    if isinstance(expression, Constant):
        return constant(statement, expression)
    assert isinstance(expression, Call), "EXISTS is a join, and has become a variable"
    name, given = expression.name, expression.arguments
    if name == "RAND":
        return computed(Kind.DOUBLE, scope.column(f"random() /* {statement.column()} */"))
    if name in RANDOM_FUNCTIONS:
        raise Untranslatable(f"the function {name}")
    if not calls(expression, *RANDOM_FUNCTIONS):
        known = {variable: scope.value(variable).constant for variable in mentioned(expression)}
        if None not in known.values():
            return _worked_out(statement, expression, known)
    return _call(scope, name, [_argument(scope, argument) for argument in given])


def _worked_out(statement: Statement, expression: Expression, row: Mapping[str, Any]) -> Value:
    """The value of an expression that is the same in every row, from the evaluator."""
    try:
        exact = Expressions(statement.context).calculation(expression)(dict(row))
        term = Expressions(statement.context).evaluator(expression)(dict(row))
    except NoValue:
        return Value()
    assert isinstance(term, Constant)
    return constant(statement, term, exact)


def _argument(scope: Scope, expression: Expression) -> Value:
    """An argument's value. One that is long, or that is used again and again, gets a column."""
    value, uses = scope.arguments.get(expression) or (evaluate(scope, expression), 0)
    is_computed = not value.id and value.constant is None
    is_long = is_computed and any(_length(part) > _LONGEST_INLINE for part in value.parts.values())
    is_loose = value.id and not is_column(value.id) and len(value.parts) > 1
    is_shared = is_computed and uses == _MOST_USES_INLINE
    if is_long or is_loose or is_shared:
        value = scope.in_columns(value)
    scope.has_shared_column |= is_shared
    if not calls(expression, *RANDOM_FUNCTIONS):
        scope.arguments[expression] = value, uses + 1
    return value


def _length(part: Part) -> int:
    return len(part.ratio.above + part.ratio.below if part.ratio else part.sql + part.label)


def truth(value: Value) -> str:
    """The effective boolean value."""
    cases = []
    for kind, part in value.regular().items():
        if kind is Kind.BOOLEAN:
            cases.append(part.sql)
        elif kind is Kind.STRING:
            cases.append(f"({part.sql} <> '')")
        elif kind in NUMBERS:
            cases.append(is_not_zero(kind, part.sql))
    return first_of(cases)


def _call(scope: Scope, name: str, arguments: Sequence[Value]) -> Value:
    statement = scope.statement
    match name, arguments:
        case "&&" | "||", _:
            return boolean((all_of if name == "&&" else any_of)(map(truth, arguments)))
        case "!", [value]:
            return boolean(negated(truth(value)))
        case "=", [one, other]:
            return boolean(equal(statement, one, other))
        case "!=", [one, other]:
            return boolean(negated(equal(statement, one, other)))
        case "<" | "<=" | ">" | ">=", [one, other]:
            return boolean(ordered(statement, name, one, other))
        case "IN", [value, *choices]:
            return boolean(among(statement, value, choices))
        case "SAMETERM", [one, other]:
            is_same = first_of([same_term(statement, one, other), FALSE])
            return boolean(when(all_of([one.present, other.present]), is_same))
        case "+" | "-" | "*" | "/", [one, other]:
            return numbers.arithmetic(name, one, other)
        case "+" | "-" | "ABS" | "CEIL" | "FLOOR" | "ROUND", [value]:
            return numbers.unary(name, value)
        case "BOUND", [value]:
            return boolean(value.present)
        case "IF", [condition, one, other]:
            return chosen([(truth(condition), one), (negated(truth(condition)), other)])
        case "COALESCE", _:
            value = first_bound(statement, arguments)
            return scope.in_columns(value) if value.id else value
        case _, [value] if name in _TESTS:
            if name == "ISNUMERIC":
                value.regular()
            return boolean(when(value.present, value.is_any(_TESTS[name])))
        case _, [value] if name in dates.FIELDS:
            number = dates.field(name, value)
            if name == "SECONDS" and number != NULL:
                return computed(Kind.DECIMAL, numbers.converted(number, Kind.INTEGER, Kind.DECIMAL))
            return computed(Kind.INTEGER, number)
        case "TZ", [value]:
            return dates.time_zone(value)
        case _, [value] if name in CASTS:
            return cast(CASTS[name], value)
        case _ if name in strings.FUNCTIONS:
            return strings.FUNCTIONS[name](statement, *arguments)
    raise Untranslatable(
        f"the function {name}" if name.isalnum() else "an unusual cast or function"
    )
