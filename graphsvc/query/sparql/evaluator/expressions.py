"""Turns an expression into a function that gives its value for a row."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from typing import TypeAlias

from pyoxigraph import BlankNode, Literal, NamedNode

from graphsvc.query.sparql.algebra import HIDDEN, Call, Constant, Exists, Expression, Pattern
from graphsvc.query.sparql.functions import numbers
from graphsvc.query.sparql.functions.catalogue import FUNCTIONS
from graphsvc.query.sparql.functions.comparisons import equal, truth
from graphsvc.query.sparql.functions.dates import DATE_TIME, in_utc, moment_of
from graphsvc.query.sparql.functions.extensions import ask_oxigraph
from graphsvc.query.sparql.functions.numbers import Number, as_term, number_of
from graphsvc.query.sparql.functions.terms import STRING, NoValue, Term, boolean, plain

Row: TypeAlias = dict[str, Term]
Evaluator: TypeAlias = Callable[[Row], Term]  # raises NoValue
Test: TypeAlias = Callable[[Row], bool]
_ARITHMETIC = "+", "-", "*", "/", *numbers.UNARY


def _now() -> Literal:
    return Literal(f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}", datatype=NamedNode(DATE_TIME))


@dataclass(frozen=True)
class Context:
    """What an expression may depend on, besides its row."""

    base: str
    functions: Mapping[str, Callable[..., Term]] = field(default_factory=dict)  # the endpoint's own
    now: Literal = field(default_factory=_now)


class Expressions:
    """`exists` makes the test of an EXISTS. It is not needed for expressions that have none."""

    def __init__(self, context: Context, exists: Callable[[Pattern], Test] | None = None) -> None:
        self._context, self._exists = context, exists

    def test(self, expression: Expression) -> Test:
        """The expression as a filter, which a row fails if there is an error."""
        evaluate = self.evaluator(expression)

        def passes(row: Row) -> bool:
            try:
                return truth(evaluate(row))
            except NoValue:
                return False

        return passes

    def optional(self, expression: Expression) -> Callable[[Row], Term | None]:
        """A function that gives the expression's value, or None if there is an error."""
        evaluate = self.evaluator(expression)

        def value(row: Row) -> Term | None:
            try:
                return evaluate(row)
            except NoValue:
                return None

        return value

    def evaluator(self, expression: Expression) -> Evaluator:
        if isinstance(expression, str):
            return partial(_variable, expression)
        if isinstance(expression, Exists):
            assert self._exists is not None
            has_match = self._exists(expression.pattern)
            return lambda row: boolean(has_match(row))
        if not isinstance(expression, Call):
            return lambda _: expression
        name, given = expression.name, expression.arguments
        if name in _ARITHMETIC:
            calculate = self.calculation(expression)
            return lambda row: _as_term(calculate(row))
        if name == "IN":
            return self._membership(given[0], given[1:])
        if name == "BOUND":
            return lambda row: boolean(given[0] in row)
        return self._call(name, [self.evaluator(argument) for argument in given])

    def _call(self, name: str, arguments: Sequence[Evaluator]) -> Evaluator:
        context = self._context
        match name, arguments:
            case "&&" | "||", _:
                return partial(_connective, name == "||", arguments)
            case "!", [operand]:
                return lambda row: boolean(not truth(operand(row)))
            case "IF", [condition, one, other]:
                return lambda row: one(row) if truth(condition(row)) else other(row)
            case "COALESCE", _:
                return partial(_first_value, arguments)
            case "NOW", _:
                return lambda _: context.now
            case "BNODE", []:
                return lambda _: BlankNode()
            case "BNODE", [label]:  # the same throughout one solution, so the row keeps it
                return lambda row: row.setdefault(f"{HIDDEN}:{plain(label(row))}", BlankNode())
        function = FUNCTIONS.get(name) or context.functions.get(name)
        apply = function or partial(ask_oxigraph, name, base=context.base)
        return lambda row: apply(*[argument(row) for argument in arguments])

    def calculation(self, expression: Expression) -> Callable[[Row], Number | Term]:
        """Arithmetic, in which numbers stay exact until its end. Dates and durations are terms."""
        if not isinstance(expression, Call) or expression.name not in _ARITHMETIC:
            evaluate = self.evaluator(expression)
            return lambda row: term if (n := number_of(term := evaluate(row))) is None else n
        name, operands = expression.name, [self.calculation(a) for a in expression.arguments]
        operation = partial(numbers.arithmetic, name) if operands[1:] else numbers.UNARY[name]

        def calculate(row: Row) -> Number | Term:
            values = [operand(row) for operand in operands]
            found = [value for value in values if isinstance(value, Number)]
            if len(found) == len(values):
                return operation(*found)
            if not any(map(_may_be_a_time, values)):
                raise NoValue
            terms = list(map(_as_term, values))
            if all(map(moment_of, terms)):
                terms = list(map(in_utc, terms))
            return ask_oxigraph(name, *terms)

        return calculate

    def _membership(self, sought: Expression, choices: Sequence[Expression]) -> Evaluator:
        """IN. An IRI or a string equals no other of those, so a set of them answers at once."""
        evaluate = self.evaluator(sought)
        if not choices:
            return lambda _: boolean(False)
        simple = {one for one in choices if isinstance(one, Constant) and is_simple(one)}
        all_choices = [self.evaluator(one) for one in choices]
        others = [f for f, one in zip(all_choices, choices, strict=True) if one not in simple]

        def is_among(row: Row) -> Term:
            term = evaluate(row)
            if term in simple:
                return boolean(True)
            tested = others if is_simple(term) else all_choices
            return _connective(True, [partial(_equals, term, one) for one in tested], row)

        return is_among


def is_simple(term: Term) -> bool:
    """Whether the term is an IRI or a string, which are equal only to themselves."""
    if isinstance(term, Literal):
        return term.datatype == STRING or term.language is not None
    return isinstance(term, NamedNode)


def _variable(name: str, row: Row) -> Term:
    try:
        return row[name]
    except KeyError:
        raise NoValue from None


def _equals(term: Term, choice: Evaluator, row: Row) -> Term:
    return boolean(equal(term, choice(row)))


def _connective(decisive: bool, operands: Sequence[Evaluator], row: Row) -> Term:
    """|| and &&. One operand with the decisive truth value outweighs the others' errors."""
    has_error = False
    for operand in operands:
        try:
            if truth(operand(row)) is decisive:
                return boolean(decisive)
        except NoValue:
            has_error = True
    if has_error:
        raise NoValue
    return boolean(not decisive)


def _first_value(choices: Sequence[Evaluator], row: Row) -> Term:
    for choice in choices:
        try:
            return choice(row)
        except NoValue:
            continue
    raise NoValue


def _as_term(value: Number | Term) -> Term:
    return as_term(value) if isinstance(value, Number) else value


def _may_be_a_time(value: Number | Term) -> bool:
    return isinstance(value, Literal) and not is_simple(value)
