"""Reads a whole query: its form, its dataset, its grouping and its solution modifiers."""

from collections.abc import Container, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from graphsvc.query.sparql.algebra import (
    MOST_ROWS,
    Aggregate,
    Expression,
    Extend,
    Filter,
    From,
    Group,
    Join,
    Pattern,
    Query,
    Select,
    Slot,
    Triple,
    joined,
    mentioned,
    possible,
    read_by,
    visible,
)
from graphsvc.query.sparql.parser.expressions import CALLS, AggregateCall, conjuncts
from graphsvc.query.sparql.parser.groups import Groups
from graphsvc.query.sparql.parser.terms import IRIS, unescaped
from graphsvc.query.sparql.parser.tokens import UPDATES
from graphsvc.system.errors import QueryError

NO_UPDATES = "Updates are not allowed: this endpoint is read-only."
_EMPTY = "The query is empty. Send one such as SELECT * WHERE { ?s ?p ?o } LIMIT 10"


def parse_query(
    query: str, base_url: str, prefixes: Mapping[str, str], searches: Container[str] = ()
) -> Query:
    """The query's algebra. Raises QueryError if it is not valid, or is an update or has SERVICE.

    `searches` are the endpoint's own functions, each of which takes a node and some words.
    """
    query = query.encode(errors="replace").decode()  # which has no half surrogates
    if query.startswith("\ufeff"):
        query = f" {query[1:]}"
    try:
        return _Parser(query, base_url, prefixes).query(searches)
    except QueryError as error:  # SPARQL 1.1 allows escapes outside strings and IRIs too
        try:
            return _Parser(unescaped(query), base_url, prefixes).query(searches)
        except QueryError as again:
            raise (error if again.kind == "syntax" else again) from None


class _Column(NamedTuple):
    """A variable of SELECT or GROUP BY, with the expression that it is bound to, if any."""

    variable: str
    expression: Expression | None
    at: int  # its place in the text


class _Parser(Groups):
    _dataset: tuple[From, ...] = ()

    def query(self, searches: Container[str]) -> Query:
        tokens, self.searches = self.tokens, searches
        if tokens.kind == "end":
            raise QueryError("syntax", _EMPTY)
        self.prologue()
        form = tokens.kind
        if form in UPDATES:
            raise QueryError("refused", NO_UPDATES)
        if form not in ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE"):
            if form == "end":
                tokens.fail("it has no SELECT, ASK, CONSTRUCT or DESCRIBE", tokens.last_end)
            tokens.unexpected()
        if form == "SELECT":
            query = Query(form, self._select(is_subquery=False), self.base)
        else:
            tokens.take()
            query = {"ASK": self._ask, "CONSTRUCT": self._construct}.get(form, self._describe)()
        tokens.expect("end")
        return replace(
            query, dataset=self._dataset, has_graph=self.has_graph, has_new_terms=self.has_new_terms
        )

    def subquery(self) -> Select:
        return self._select(is_subquery=True)

    def _ask(self) -> Query:
        self._from()
        select = self._modified(self._where())
        limit = 0 if select.limit == 0 else 1
        return Query("ASK", replace(select, variables=(), order=(), limit=limit), self.base)

    def _construct(self) -> Query:
        tokens = self.tokens
        is_short = tokens.kind != "{"  # CONSTRUCT WHERE, whose template is its pattern too
        if is_short:
            self._from()
            tokens.expect("WHERE")
        at = tokens.start
        tokens.expect("{")
        block, terms = self.block(at), tuple(self.triple_terms)
        tokens.expect("}")
        template = tuple(triple for triple in block if isinstance(triple, Triple))
        if self.has_paths:
            tokens.fail("the template of CONSTRUCT cannot have a property path", at)
        self.groups_of_blanks.clear()
        if not is_short:
            self._from()
        select = self._modified(joined(*self.matching(block)) if is_short else self._where())
        select = replace(select, variables=tuple(visible(mentioned([template, terms]))))
        return Query("CONSTRUCT", select, self.base, template=template, triple_terms=terms)

    def _describe(self) -> Query:
        tokens = self.tokens
        described: list[Slot] = []
        if not tokens.accept("*"):
            while not described or tokens.kind in ("variable", *IRIS):
                described.append(self.variable() if tokens.kind == "variable" else self.iri())
        self._from()
        select = self._modified(self._where() if tokens.kind in ("WHERE", "{") else Join(()))
        if described:
            select = replace(select, variables=tuple(visible(mentioned(described))))
        return Query("DESCRIBE", select, self.base, described=(*(described or select.variables),))

    def _from(self) -> None:
        tokens = self.tokens
        while tokens.kind == "FROM":
            start = tokens.start
            tokens.take()
            is_named, graph = tokens.accept("NAMED"), self.iri().value
            self._dataset += (From(graph, is_named, (start, tokens.last_end)),)

    def _where(self) -> Pattern:
        self.tokens.accept("WHERE")
        return self.group()

    def _select(self, is_subquery: bool) -> Select:
        tokens, at = self.tokens, self.tokens.start
        tokens.take()
        is_distinct = tokens.accept("DISTINCT") or tokens.accept("REDUCED")
        aggregates: dict[str, AggregateCall] = {}
        self.aggregates = aggregates
        columns = [] if tokens.accept("*") else self._projection()
        self.aggregates = None
        if not is_subquery:
            self._from()
        select = self._modified(self._where(), columns, aggregates, star=None if columns else at)
        return replace(select, is_distinct=is_distinct)

    def _projection(self) -> list[_Column]:
        tokens = self.tokens
        columns: dict[str, _Column] = {}
        while tokens.kind in ("variable", "("):
            at, expression = tokens.start, None
            if tokens.accept("("):
                expression = self.expression()
                tokens.expect("AS", "name the column, as in (COUNT(*) AS ?n)")
            variable = self.variable()
            if expression is not None:
                tokens.expect(")")
            if variable in columns and (expression or columns[variable].expression):
                tokens.fail(f"?{variable} is selected twice", at)
            columns[variable] = _Column(variable, expression, at)
        if tokens.kind == ",":
            tokens.unexpected("separate the variables of SELECT by spaces, without commas")
        if tokens.kind in CALLS:
            tokens.unexpected("put it in brackets with a name, as in (COUNT(*) AS ?n)")
        if not columns:
            tokens.unexpected("SELECT needs variables, such as ?title, or *")
        return list(columns.values())

    def _modified(
        self,
        pattern: Pattern,
        columns: list[_Column] | None = None,
        aggregates: dict[str, AggregateCall] | None = None,
        star: int | None = None,
    ) -> Select:
        """Read the clauses after WHERE, and apply them. `star` is the place of a `SELECT *`."""
        tokens, columns = self.tokens, columns or []
        keys = self._group_by() if tokens.accept("GROUP") else []
        self.aggregates = aggregates = aggregates or {}
        having = [self.constraint()] if tokens.accept("HAVING") else []
        while having and tokens.kind in CALLS:
            having.append(self.constraint())
        order = self._order_by() if tokens.accept("ORDER") else ()
        self.aggregates = None
        offset, limit = self._slice()
        values = self.values() if tokens.accept("VALUES") else None
        is_grouped, sampled = bool(keys or aggregates), set()
        if is_grouped:
            if star is not None:
                tokens.fail("with GROUP BY or an aggregate, SELECT must name its variables", star)
            sampled = read_by(*having, *(key for key, _ in order)) & possible(pattern)
            sampled -= {column.variable for column in (*keys, *columns)} | mentioned(values)
            pattern = self._grouped(pattern, keys, aggregates, sampled)
        if having:
            pattern = Filter(pattern, conjuncts(having))
        if values:
            pattern = joined(pattern, values)
        in_scope = possible(pattern) - sampled
        for variable, expression, at in columns:
            if is_grouped and (loose := read_by(expression or variable) - in_scope):
                tokens.fail(f"?{min(loose)} is neither in GROUP BY nor inside an aggregate", at)
            if expression is not None:
                if variable in in_scope:
                    tokens.fail(f"?{variable} is in use; give the column a new name", at)
                pattern = Extend(pattern, variable, expression)
                in_scope.add(variable)
        variables = [column.variable for column in columns] or visible(in_scope)
        return Select(pattern, tuple(variables), order, False, offset, limit)

    def _grouped(
        self,
        pattern: Pattern,
        keys: list[_Column],
        calls: dict[str, AggregateCall],
        sampled: set[str],
    ) -> Pattern:
        """Group the pattern. HAVING and ORDER BY see one value of each variable in `sampled`."""
        in_use, names, renamed = possible(pattern), [], []
        for variable, expression, _ in keys:
            name = variable
            if expression is not None:
                if variable in in_use:  # as in GROUP BY (STR(?name) AS ?name)
                    name = next(self.hidden_names)
                    renamed.append((variable, name))
                pattern = Extend(pattern, name, expression)
                in_use.add(name)
            names.append(name)
        aggregates = [(variable, Aggregate("SAMPLE", variable)) for variable in sorted(sampled)]
        for name, (aggregate, argument) in calls.items():
            if argument is not None and not isinstance(argument, str):
                pattern = Extend(pattern, computed := next(self.hidden_names), argument)
                argument = computed
            aggregates.append((name, replace(aggregate, variable=argument)))
        pattern = Group(pattern, tuple(dict.fromkeys(names)), tuple(aggregates))
        for variable, hidden in renamed:
            pattern = Extend(pattern, variable, hidden)
        return pattern

    def _group_by(self) -> list[_Column]:
        tokens = self.tokens
        keys: list[_Column] = []
        tokens.expect("BY")
        while not keys or tokens.kind in ("variable", *CALLS):
            at, name = tokens.start, None
            if tokens.accept("("):
                expression = self.expression()
                name = self.variable() if tokens.accept("AS") else None
                tokens.expect(")")
            else:
                expression = self._key()
            if isinstance(expression, str) and name in (None, expression):
                keys.append(_Column(expression, None, at))
            else:
                keys.append(_Column(name or next(self.hidden_names), expression, at))
        if tokens.kind == ",":
            tokens.unexpected("separate the keys of GROUP BY by spaces, without commas")
        return keys

    def _order_by(self) -> tuple[tuple[Expression, bool], ...]:
        tokens = self.tokens
        order: list[tuple[Expression, bool]] = []
        tokens.expect("BY")
        while not order or tokens.kind in ("variable", "ASC", "DESC", *CALLS):
            direction, at = tokens.kind, tokens.start
            if (tokens.accept("ASC") or tokens.accept("DESC")) and tokens.kind != "(":
                tokens.fail(f"write {direction} before its key, as in {direction}(?year)", at)
            order.append((self._key(), direction == "DESC"))
        if tokens.kind == ",":
            tokens.unexpected("separate the keys of ORDER BY by spaces, without commas")
        return tuple(order)

    def _key(self) -> Expression:
        return self.variable() if self.tokens.kind == "variable" else self.constraint()

    def _slice(self) -> tuple[int, int | None]:
        """The OFFSET and the LIMIT, which may come in either order."""
        tokens, given = self.tokens, {}
        while (clause := tokens.kind) in ("OFFSET", "LIMIT") and clause not in given:
            tokens.take()
            if not tokens.text.isdecimal():
                tokens.unexpected(f"{clause} takes a whole number")
            given[clause] = min(int(Decimal(tokens.expect("integer"))), MOST_ROWS)
        return given.get("OFFSET", 0), given.get("LIMIT")
