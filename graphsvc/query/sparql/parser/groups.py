"""Reads group graph patterns: whatever stands between braces."""

from abc import ABC, abstractmethod
from typing import cast

from graphsvc.query.sparql.algebra import (
    Constant,
    Expression,
    Extend,
    Filter,
    Lateral,
    LeftJoin,
    Minus,
    Pattern,
    Select,
    Triple,
    Union,
    Values,
    Walk,
    joined,
    mentioned,
    possible,
)
from graphsvc.query.sparql.functions.terms import triple_term
from graphsvc.query.sparql.parser.expressions import Expressions, conjuncts
from graphsvc.query.sparql.parser.triples import SUBJECTS
from graphsvc.system.errors import QueryError

NO_SERVICE = "SERVICE is not allowed: this endpoint queries no others."


class Groups(Expressions, ABC):
    has_graph = False

    @abstractmethod
    def subquery(self) -> Select:
        """Read a SELECT that stands in a group."""

    def group(self) -> Pattern:
        pattern, conditions = self._group_and_filters()
        return Filter(pattern, conditions) if conditions else pattern

    def _group_and_filters(self) -> tuple[Pattern, tuple[Expression, ...]]:
        tokens, place = self.tokens, self.tokens.start
        tokens.expect("{")
        if tokens.kind == "SELECT":
            select = self.subquery()
            tokens.expect("}")
            return select, ()
        operands: list[Pattern] = []
        conditions = []
        while not tokens.accept("}"):
            if tokens.kind in SUBJECTS:
                operands += self.matching(self.block(place))
                continue
            if tokens.accept("FILTER"):
                conditions.append(self.constraint())
            elif tokens.kind in ("OPTIONAL", "MINUS", "LATERAL", "BIND"):
                operands = [self._applied_to(joined(*operands))]
            else:
                operands.append(self._operand())
            tokens.accept(".")
        return joined(*operands), conjuncts(conditions)

    def matching(self, triples: list[Triple | Walk]) -> list[Pattern]:
        """The triples that were just read, as patterns. The graph has no triple term to match."""
        if not self.triple_terms:
            return [*triples]
        return [_nothing(mentioned([triples, self.triple_terms]))]

    def _applied_to(self, left: Pattern) -> Pattern:
        """Read a clause that applies to all that stands before it in its group."""
        tokens = self.tokens
        match tokens.take().upper():
            case "OPTIONAL":
                return LeftJoin(left, *self._group_and_filters())
            case "MINUS":
                return Minus(left, self.group())
            case "LATERAL":
                return Lateral(left, self.group())
        tokens.expect("(")
        expression = self.expression()
        tokens.expect("AS")
        at, variable = tokens.start, self.variable()
        if variable in possible(left):
            tokens.fail(f"a BIND to a variable that is in use, ?{variable}; give it a new name", at)
        tokens.expect(")")
        return Extend(left, variable, expression)

    def _operand(self) -> Pattern:
        tokens = self.tokens
        if tokens.kind == "SERVICE":
            raise QueryError("refused", NO_SERVICE)
        if tokens.accept("VALUES"):
            return self.values()
        if tokens.accept("GRAPH"):  # there are no named graphs
            self.has_graph = True
            name = self.variable() if tokens.kind == "variable" else self.iri()
            return _nothing(mentioned(name) | possible(self.group()))
        if tokens.kind == "SELECT":
            tokens.unexpected("put a subquery in braces of its own")
        choices = [self.group()]
        while tokens.accept("UNION"):
            choices.append(self.group())
        return Union(tuple(choices)) if choices[1:] else choices[0]

    def values(self) -> Values:
        tokens, variables = self.tokens, []
        has_brackets = tokens.accept("(")
        if not has_brackets:
            variables.append(self.variable())
        while has_brackets and not tokens.accept(")"):
            if tokens.text[1:] in variables:
                tokens.fail(f"VALUES names {tokens.text} twice")
            variables.append(self.variable())
        tokens.expect("{")
        rows = []
        while not tokens.accept("}"):
            rows.append(self._row(len(variables)) if has_brackets else (self._cell(),))
        return Values(tuple(variables), tuple(rows))

    def _row(self, length: int) -> tuple[Constant | None, ...]:
        tokens, at, cells = self.tokens, self.tokens.start, []
        tokens.expect("(")
        while not tokens.accept(")"):
            cells.append(self._cell())
        if len(cells) != length:
            tokens.fail("each row of VALUES needs a value or UNDEF for each variable", at)
        return tuple(cells)

    def _cell(self) -> Constant | None:
        tokens = self.tokens
        if tokens.kind == ",":
            tokens.unexpected("separate the terms of VALUES by spaces")
        if tokens.accept("UNDEF"):
            return None
        if not tokens.accept("<<("):
            return self.constant()
        self.has_new_terms = True
        term = triple_term(self.iri(), self.predicate(), self._cell())
        if term is None:
            tokens.fail("a triple term in VALUES consists of three constants")
        tokens.expect(")>>")
        return cast(Constant, term)


def _nothing(variables: set[str]) -> Pattern:
    """A pattern without solutions, which still brings its variables into scope."""
    return Values(tuple(sorted(variables)), ())
