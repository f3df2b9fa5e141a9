"""An expression's value for each row of a relation."""

from collections.abc import Sequence

from pyoxigraph import Literal, NamedNode

from graphsvc.sparql.algebra import Call, Expression, Untranslatable
from graphsvc.sparql.compiler import dates, numbers, strings
from graphsvc.sparql.compiler.casts import CASTS, cast, is_not_zero
from graphsvc.sparql.compiler.comparisons import equal, is_plain, ordered, same_term
from graphsvc.sparql.compiler.oracle import value_of
from graphsvc.sparql.compiler.relations import Scope, is_column
from graphsvc.sparql.compiler.sql import FALSE, NULL, all_of, any_of, first_of, negated, when
from graphsvc.sparql.compiler.values import Value, boolean, chosen, computed, constant, first_bound
from graphsvc.tables.terms import NUMBERS, XSD, Kind, classify

_LONGEST_INLINE = (
    300  # characters of SQL; a longer argument gets a column, or copies would multiply
)
_TESTS = {
    "ISIRI": {Kind.IRI},
    "ISURI": {Kind.IRI},
    "ISBLANK": {Kind.BLANK},
    "ISLITERAL": set(Kind) - {Kind.IRI, Kind.BLANK},
    "ISNUMERIC": set(NUMBERS),
}
_NONDETERMINISTIC = "BNODE", "UUID", "STRUUID"


def evaluate(scope: Scope, expression: Expression) -> Value:
    statement = scope.statement
    if isinstance(expression, str):
        value = scope.value(expression)
        return value if value.constant is None else constant(statement, value.constant)
    if isinstance(expression, NamedNode | Literal):
        return constant(statement, expression)
    assert isinstance(expression, Call), "EXISTS is a join, and has become a variable"
    name = expression.name
    if name in _NONDETERMINISTIC:
        raise Untranslatable(f"the function {name}")
    if name[0] + name[-1] == "<>" and not name.startswith(f"<{XSD}"):
        raise Untranslatable("a function that is not SPARQL's own")
    if name == "NOW":
        return constant(statement, statement.now)
    if name == "RAND":
        return computed(Kind.DOUBLE, scope.column(f"random() /* {statement.column()} */"))
    if name == "IN" and (found := _among_terms(scope, *expression.arguments)):
        return found
    arguments = [_short(scope, evaluate(scope, argument)) for argument in expression.arguments]
    known = [argument.constant for argument in arguments if argument.constant is not None]
    if len(known) == len(arguments) and name != "BOUND":
        result = value_of(name, known, statement.base)
        return Value() if result is None else constant(statement, result)
    return _call(scope, name, arguments)


def _short(scope: Scope, value: Value) -> Value:
    is_long = any(len(part.sql + part.label) > _LONGEST_INLINE for part in value.parts.values())
    is_loose = value.id and not is_column(value.id) and len(value.parts) > 1
    return scope.in_columns(value) if is_loose or (is_long and not value.id) else value


def _among_terms(scope: Scope, sought: Expression, *choices: Expression) -> Value | None:
    """IN as a test on ids, if only IRIs and strings are involved, as they equal only themselves."""
    terms = [choice for choice in choices if isinstance(choice, NamedNode | Literal)]
    if not terms or len(terms) < len(choices):
        return None
    value = evaluate(scope, sought)
    kinds = {*value.parts, *(classify(term)[0] for term in terms)}
    if not value.id or not kinds <= {Kind.IRI, Kind.BLANK, Kind.STRING}:
        return None
    ids = ", ".join(map(str, sorted(scope.statement.tables.ids_of(terms).values())))
    return boolean(f"({value.id} IN ({ids}))" if ids else when(value.present, FALSE))


def truth(value: Value) -> str:
    """The effective boolean value."""
    cases = []
    for kind, part in value.regular().items():
        if kind is Kind.BOOLEAN:
            cases.append(part.sql)
        elif kind is Kind.STRING:
            cases.append(when(is_plain(part), f"({part.sql} <> '')"))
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
        case "IN", [value]:
            return boolean(when(f"({truth(value)}) IS NOT NULL", FALSE))
        case "IN", [value, *choices]:
            return boolean(any_of(equal(statement, value, choice) for choice in choices))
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
    raise Untranslatable(f"the function {name}" if name.isalnum() else "an unusual cast")
