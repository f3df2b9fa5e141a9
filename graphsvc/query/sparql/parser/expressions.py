"""Reads expressions, and collects the aggregates in them."""

from abc import ABC, abstractmethod
from collections.abc import Container, Iterable
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from graphsvc.query.sparql.algebra import (
    RANDOM_FUNCTIONS,
    Aggregate,
    Call,
    Exists,
    Expression,
    Pattern,
    calls,
    mentioned,
)
from graphsvc.query.sparql.functions.aggregates import AGGREGATES
from graphsvc.query.sparql.functions.casts import CASTS
from graphsvc.query.sparql.functions.catalogue import ARITIES, NEW_TERM_FUNCTIONS
from graphsvc.query.sparql.functions.extensions import is_known_to_oxigraph
from graphsvc.query.sparql.parser.terms import IRIS, NUMERALS
from graphsvc.query.sparql.parser.triples import Triples

CALLS = *IRIS, *ARITIES, *AGGREGATES, "(", "EXISTS", "NOT"  # the tokens that start a constraint
_COMPARISONS = "=", "!=", "<", ">", "<=", ">="


class AggregateCall(NamedTuple):
    aggregate: Aggregate  # still without its variable
    argument: Expression | None


class Expressions(Triples, ABC):
    # The SELECT's aggregates, by the variables that stand for them. None where none is allowed.
    aggregates: dict[str, AggregateCall] | None = None
    searches: Container[str] = ()

    @abstractmethod
    def group(self) -> Pattern:
        """Read a graph pattern in braces."""

    def constraint(self) -> Expression:
        """Read a function call, or any expression in brackets."""
        tokens = self.tokens
        if tokens.kind not in CALLS:
            tokens.unexpected("put the expression in brackets")
        if tokens.kind not in IRIS:
            return self._primary()
        return self._extension(tokens.start, self.iri())

    def expression(self) -> Expression:
        operands = [self._conjunction()]
        while self.tokens.accept("||"):
            operands.append(self._conjunction())
        return _connected("||", operands)

    def _conjunction(self) -> Expression:
        operands = [self._comparison()]
        while self.tokens.accept("&&"):
            operands.append(self._comparison())
        return _connected("&&", operands)

    def _comparison(self) -> Expression:
        tokens, left = self.tokens, self._sum()
        if tokens.text.startswith("<") and tokens.text != "<>":  # `?a<5&&?a>1` holds no IRI
            tokens.shorten("<=" if tokens.text.startswith("<=") else "<")
        if tokens.kind in _COMPARISONS:
            return Call(tokens.take(), (left, self._sum()))
        if tokens.accept("NOT"):
            tokens.expect("IN")
            return Call("!", (Call("IN", (left, *self._arguments())),))
        return Call("IN", (left, *self._arguments())) if tokens.accept("IN") else left

    def _sum(self) -> Expression:
        tokens, total = self.tokens, self._product()
        while tokens.text.startswith(("+", "-")):
            if tokens.kind in NUMERALS:  # as in `?a -1`
                tokens.shorten(tokens.text[0])
            total = Call(tokens.take(), (total, self._product()))
        return total

    def _product(self) -> Expression:
        product = self._unary()
        while self.tokens.kind in ("*", "/"):
            product = Call(self.tokens.take(), (product, self._unary()))
        return product

    def _unary(self) -> Expression:
        if self.tokens.kind in ("!", "+", "-"):
            return Call(self.tokens.take(), (self._unary(),))
        return self._primary()

    def _primary(self) -> Expression:
        tokens = self.tokens
        match kind := tokens.kind:
            case "variable":
                return self.variable()
            case "(":
                tokens.take()
                inner = self.expression()
                tokens.expect(")")
                return inner
            case "iri" | "name":
                at, iri = tokens.start, self.iri()
                return self._extension(at, iri) if tokens.kind == "(" else iri
            case "EXISTS":
                tokens.take()
                outer, self.aggregates = self.aggregates, None
                exists = Exists(self.group())
                self.aggregates = outer
                return exists
            case "NOT":
                at = tokens.start
                tokens.take()
                if tokens.kind != "EXISTS":
                    tokens.fail("write ! for NOT, except in NOT IN and NOT EXISTS", at)
                return Call("!", (self._primary(),))
            case "<<(":
                tokens.take()
                self.has_new_terms = True
                triple = self._primary(), self.predicate(), self._primary()
                tokens.expect(")>>")
                return Call("TRIPLE", triple)
        if kind in AGGREGATES:
            return self._aggregate(kind)
        return self._function(kind) if kind in ARITIES else self.constant()

    def _function(self, name: str) -> Call:
        tokens, at = self.tokens, self.tokens.start
        tokens.take()
        arguments, (least, most) = self._arguments(), ARITIES[name]
        if not least <= len(arguments) <= most:
            wanted = f"{least} or {most}" if least < most else least
            tokens.fail(f"{name} takes {wanted} argument{'' if wanted == 1 else 's'}", at)
        if name == "BOUND" and not isinstance(arguments[0], str):
            tokens.fail("BOUND takes a variable", at)
        self.has_new_terms |= name in NEW_TERM_FUNCTIONS
        return Call(name, arguments)

    def _extension(self, at: int, iri: NamedNode) -> Call:
        """Read the arguments of a function that is named by an IRI."""
        name, arguments = str(iri), self._arguments()
        if name in self.searches:
            if len(arguments) != 2 or isinstance(arguments[0], Literal):
                self.tokens.fail(f'{name} takes a node and a string, as in (?item, "words")', at)
        elif name in CASTS:
            if len(arguments) != 1:
                self.tokens.fail("a cast takes one argument", at)
        elif not is_known_to_oxigraph(name, len(arguments)):
            self.tokens.fail(f"there is no function {name[:200]}", at)
        return Call(name, arguments)

    def _arguments(self) -> tuple[Expression, ...]:
        tokens = self.tokens
        tokens.expect("(")
        arguments = [] if tokens.kind == ")" else [self.expression()]
        while tokens.accept(","):
            arguments.append(self.expression())
        tokens.expect(")")
        return tuple(arguments)

    def _aggregate(self, name: str) -> str:
        tokens, known = self.tokens, self.aggregates
        if known is None:
            tokens.fail(
                f"{name} can stand only in SELECT, HAVING or ORDER BY, and not in another aggregate"
            )
        tokens.take()
        tokens.expect("(")
        is_distinct, separator = tokens.accept("DISTINCT"), " "
        self.aggregates = None
        argument = None if name == "COUNT" and tokens.accept("*") else self.expression()
        self.aggregates = known
        if name == "GROUP_CONCAT" and tokens.accept(";"):
            tokens.expect("SEPARATOR")
            tokens.expect("=")
            separator = self.string()
        tokens.expect(")", 'write ; SEPARATOR=", " for one' if name == "GROUP_CONCAT" else "")
        call = AggregateCall(Aggregate(name, None, is_distinct, separator), argument)
        if not calls(argument, *RANDOM_FUNCTIONS):
            for variable, earlier in known.items():
                if earlier == call:
                    return variable
        known[variable := next(self.hidden_names)] = call
        return variable


def _connected(operator: str, operands: list[Expression]) -> Expression:
    """One call for a chain of || or &&, in which `?a = 1 || ?a = 2` has become `?a IN (1, 2)`.

    That is how the standard defines IN, and a long list is far quicker to test.
    """
    if len(operands) == 1:
        return operands[0]
    lists: dict[Expression, list[Expression]] = {}
    others = []
    for operand in _operands(operator, operands):
        if found := _as_list(operand, is_negated=operator == "&&"):
            lists.setdefault(found[0], []).extend(found[1:])
        else:
            others.append(operand)
    tests = [Call("IN", (sought, *choices)) for sought, choices in lists.items()]
    joined = [*(Call("!", (test,)) if operator == "&&" else test for test in tests), *others]
    return Call(operator, tuple(joined)) if joined[1:] else joined[0]


def _as_list(test: Expression, is_negated: bool) -> tuple[Expression, ...]:
    """What is sought and among which constants, if the test is an equality or an IN."""
    if not isinstance(test, Call):
        return ()
    if is_negated and test.name == "!":
        return _as_list(test.arguments[0], is_negated=False)
    if test.name not in (["!="] if is_negated else ["=", "IN"]):
        return ()
    arguments = test.arguments
    if test.name != "IN" and not mentioned(arguments[0]):
        arguments = arguments[::-1]
    computed = [choice for choice in arguments[1:] if isinstance(choice, (str, Call, Exists))]
    is_fixed = not mentioned(computed) and not calls([arguments[0], computed], *RANDOM_FUNCTIONS)
    return arguments if is_fixed else ()


def conjuncts(conditions: list[Expression]) -> tuple[Expression, ...]:
    """The conditions, split at each &&: a filter on `a && b` equals one on `a` and one on `b`."""
    return _operands("&&", [_connected("&&", conditions)]) if conditions else ()


def _operands(operator: str, expressions: Iterable[Expression]) -> tuple[Expression, ...]:
    """The expressions, with each call of the operator replaced by its operands."""
    return tuple(
        operand
        for one in expressions
        for operand in (one.arguments if isinstance(one, Call) and one.name == operator else [one])
    )
