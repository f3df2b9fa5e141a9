"""Turns a pattern into a plan: a list of steps, of which each extends the rows of the last."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import takewhile
from math import fsum
from typing import NamedTuple

from graphsvc.query.sparql.algebra import (
    RANDOM_FUNCTIONS,
    RDF_TYPE,
    Expression,
    Extend,
    Filter,
    Group,
    Join,
    Lateral,
    LeftJoin,
    Minus,
    Pattern,
    Select,
    Triple,
    Union,
    Values,
    Walk,
    calls,
    certain,
    mentioned,
    nodes,
    possible,
    pushable,
)
from graphsvc.query.sparql.evaluator import modifiers, steps
from graphsvc.query.sparql.evaluator.anchors import with_filters_inside
from graphsvc.query.sparql.evaluator.expressions import Context, Expressions, Row, Test
from graphsvc.query.sparql.evaluator.graph import Graph, Statistics
from graphsvc.query.sparql.evaluator.paths import expected_pairs
from graphsvc.query.sparql.evaluator.steps import (
    IN_MEMORY,
    Plan,
    Rows,
    Step,
    estimate,
    lazily,
    within_budget,
)

Conditions = Sequence[Expression]
# Given a pattern, returns a function for its solutions from another engine, or None if it has none.
Delegate = Callable[[Pattern], Callable[[], Rows] | None]
_PASSING = 0.5  # the share of rows that a filter is expected to keep
_SCAN_PENALTY = 10  # a look-up starts from something known; DuckDB is better at going through all
_ALL_ROWS = "all rows"  # which is no variable, and so is never bound
_NONE: frozenset[str] = frozenset()


class Scope(NamedTuple):
    """What is known of the rows that a plan will be given."""

    certain: frozenset[str] = _NONE
    possible: frozenset[str] = _NONE
    outer: frozenset[str] = _NONE  # those of an EXISTS's row, which every part of its pattern sees
    is_start: bool = False  # whether the plan is run just once, on one empty row

    def after(self, pattern: Pattern) -> "Scope":
        return Scope(self.certain | certain(pattern), self.possible | possible(pattern), self.outer)


class Planner:
    def __init__(
        self, graph: Graph, statistics: Statistics, context: Context, delegate: Delegate | None
    ) -> None:
        self._graph, self._statistics = graph, statistics
        self._summary, self._context, self._delegate = statistics.summary, context, delegate
        self._operands: dict[tuple[int, Scope], tuple[Pattern, Plan]] = {}

    def solutions(self, select: Select) -> Rows:
        return lazily(self._plan(select, Scope(is_start=True)), [{}])

    def _plan(self, pattern: Pattern, scope: Scope, conditions: Conditions = ()) -> Plan:
        """The steps that join each row with the pattern, and then test the conditions."""
        if delegated := self._delegated(pattern, scope, conditions):
            return delegated
        if isinstance(pattern, Select | Group) or _would_see_too_much(pattern, scope):
            return self._then(self._isolated(pattern, scope), conditions, pattern, scope)
        match pattern:
            case Triple() | Walk() | Values():
                return self._join([pattern], scope, conditions)
            case Join(operands):
                return self._join(operands, scope, conditions)
            case Filter(inner, own):
                return self._plan(inner, scope, [*own, *conditions])
            case Union(operands):
                choices = [self._plan(operand, scope, conditions) for operand in operands]
                rows, reads = map(fsum, zip(*map(estimate, choices), strict=True))
                return [Step(partial(steps.any_of, choices), rows, reads)]
            case Extend(left, variable, expression):
                added, step = {variable}, self._extend(variable, expression, scope.after(left))
            case LeftJoin(left, right, own):
                rows, reads = estimate(plan := self._plan(right, scope.after(left), own))
                added, step = (
                    possible(right),
                    Step(partial(steps.optional, plan), max(1, rows), reads),
                )
            case Minus(left, right):
                added, step = set(), self._minus(possible(left), right, scope.after(left))
            case Lateral(left, right):
                solve, rows, reads = self._for_each_row(right, mentioned(right), scope.after(left))
                added, step = possible(right), Step(partial(steps.lateral, solve), rows, reads)
        early, late = pushable(conditions, left, added)
        return [*self._plan(left, scope, early), *self._then(step, late, pattern, scope)]

    def _then(self, step: Step, conditions: Conditions, pattern: Pattern, scope: Scope) -> Plan:
        """The last step of a pattern, followed by the filters."""
        return [step, *(self._filter(one, scope.after(pattern)) for one in conditions)]

    def _join(self, operands: Sequence[Pattern], scope: Scope, conditions: Conditions) -> Plan:
        operands, conditions = with_filters_inside(
            operands, conditions, scope.certain, self._summary
        )
        order = self._order(operands, scope, conditions)
        plan: list[Step] = []
        if self._delegate and scope.is_start:  # the triples at the start can still be delegated
            first = Join(tuple(takewhile(lambda one: isinstance(one, Triple | Values), order)))
            rest = order[len(first.operands) :]
            early, late = pushable(conditions, first, possible(Join(tuple(rest))))
            if plan := [*self._delegated(first, scope, early)]:
                order, conditions, scope = rest, late, scope.after(first)
        waiting = [(condition, _needed_by(condition)) for condition in conditions]
        for at, operand in enumerate(order):
            plan += self._operand(operand, scope)
            scope = scope.after(operand)
            if waiting:
                undecided = {_ALL_ROWS, *possible(Join(tuple(order[at + 1 :])))} - scope.certain
                plan += (
                    self._filter(one, scope) for one, needs in waiting if not needs & undecided
                )
                waiting = [(one, needs) for one, needs in waiting if needs & undecided]
        return [*plan, *(self._filter(condition, scope) for condition, _ in waiting)]

    def _order(
        self, operands: Sequence[Pattern], scope: Scope, conditions: Conditions
    ) -> list[Pattern]:
        """Next is always the operand that leaves the fewest rows. An ordered subquery leads."""
        needs = [mentioned(condition) for condition in conditions]
        waiting = [(operand, possible(operand)) for operand in operands]
        order, scope = [], scope._replace(is_start=False)

        def rows_after(candidate: tuple[Pattern, set[str]]) -> float:
            operand, variables = candidate
            if isinstance(operand, Select) and operand.order:
                return -1
            filters = sum(1 for one in needs if set() < one - scope.possible <= variables)
            return estimate(self._operand(operand, scope))[0] * _PASSING**filters

        while waiting[1:]:
            chosen = min(waiting, key=rows_after)
            waiting = [candidate for candidate in waiting if candidate is not chosen]
            order.append(chosen[0])
            scope = scope.after(chosen[0])
        return order + [operand for operand, _ in waiting]

    def _operand(self, operand: Pattern, scope: Scope) -> Plan:
        graph = self._graph
        if isinstance(operand, Triple | Walk):
            has_subject = not isinstance(operand.subject, str) or operand.subject in scope.possible
            has_object = not isinstance(operand.object, str) or operand.object in scope.possible
            if isinstance(operand, Triple):
                rows = self._statistics.matches(operand, has_subject, has_object)
                is_scan = not has_subject and (not has_object or operand.predicate == RDF_TYPE)
                reads = (_SCAN_PENALTY if is_scan else 1) * (1 + rows)
                return [Step(partial(steps.match, graph, operand), rows, reads)]
            is_backwards = has_object and not has_subject
            rows = expected_pairs(self._statistics, operand.path, has_subject, is_backwards)
            follow = partial(steps.walk, graph, operand, scope.outer)
            return [Step(follow, _PASSING if has_subject and has_object else rows, 2 + 2 * rows)]
        names = mentioned(operand)  # the plan depends on no others, so it can often be used again
        scope = Scope(scope.certain & names, scope.possible & names, scope.outer, scope.is_start)
        if (key := (id(operand), scope)) not in self._operands:
            plan = self._values(operand, scope) if isinstance(operand, Values) else None
            self._operands[key] = operand, plan or self._plan(operand, scope)
        return self._operands[key][1]

    def _values(self, values: Values, scope: Scope) -> Plan:
        given = [zip(values.variables, row, strict=True) for row in values.rows]
        rows: list[Row] = [{n: term for n, term in row if term is not None} for row in given]
        keys = sorted(scope.certain & certain(values))
        join = steps.Isolated(self._graph, lambda _: rows, [], keys)
        matches = min(_PASSING, len(rows)) if keys else len(rows)
        return [Step(join, matches, IN_MEMORY * matches)]

    def _isolated(self, pattern: Pattern, scope: Scope) -> Step:
        """A step for a pattern that is solved apart from the row, as the standard has all solved.

        It is still told those values of the row that can only leave solutions out.
        """
        shared, outer = scope.certain & certain(pattern), scope.outer
        passed = shared | outer
        if isinstance(pattern, Select):
            outer &= {*pattern.variables}
            passed = outer if pattern.limit is not None or pattern.offset else shared | outer
        inner = Scope(passed, passed, outer, is_start=not passed)
        plan = self._plan(pattern.inner if isinstance(pattern, Select | Group) else pattern, inner)
        rows, reads = estimate(plan)
        finish: Callable[[Rows], Rows] = iter
        if isinstance(pattern, Group):
            finish, rows = partial(modifiers.grouped, pattern), rows if pattern.keys else 1
        elif isinstance(pattern, Select):
            expressions = self._expressions(inner.after(pattern.inner), [])
            order = [(expressions.optional(key), is_falling) for key, is_falling in pattern.order]
            finish = partial(modifiers.selected, pattern, order)
            rows = rows if pattern.limit is None else min(rows, pattern.limit)

        def solve(row: Row) -> Rows:
            return finish(lazily(plan, [row]) if passed else within_budget(self._graph, plan, row))

        if scope.is_start:
            return Step(lambda _: solve({}), rows, reads)
        join = steps.Isolated(self._graph, solve, sorted(passed), sorted(shared - passed))
        return Step(join, min(rows, 1) if shared - passed else rows, reads)

    def _delegated(self, pattern: Pattern, scope: Scope, conditions: Conditions) -> Plan:
        """The pattern's solutions from the other engine, with those filters that it can take."""
        if not self._delegate or not scope.is_start or not any(map(_reads, nodes(pattern))):
            return []
        taken = [one for one in conditions if self._delegate(Filter(pattern, (one,)))]
        if not (solve := self._delegate(Filter(pattern, tuple(taken)))):
            return []
        rest = [condition for condition in conditions if condition not in taken]
        return self._then(Step(lambda _: solve()), rest, pattern, scope)

    def _minus(self, left: set[str], right: Pattern, scope: Scope) -> Step:
        shared = left & possible(right)
        passed = (shared & certain(right)) | scope.outer
        solve, _, reads = self._for_each_row(right, passed, scope, scope.outer)
        return Step(partial(steps.minus, solve, shared), 1, reads if shared else 0)

    def _for_each_row(
        self, pattern: Pattern, passed: set[str], scope: Scope, outer: frozenset[str] | None = None
    ) -> tuple[Callable[[Row], Rows], float, float]:
        """A function that solves the pattern with a row's `passed` values; its rows, and its reads.

        Unless `outer` names fewer, all of those values are seen by every part of the pattern.
        """

        @cache
        def plan(bound: frozenset[str]) -> Plan:
            return self._plan(pattern, Scope(bound, bound, bound if outer is None else outer))

        def solve(row: Row) -> Rows:
            given = {variable: row[variable] for variable in passed if variable in row}
            return lazily(plan(frozenset(given)), [given])

        return solve, *estimate(plan(scope.possible & passed))

    def _expressions(self, scope: Scope, reads: list[float]) -> Expressions:
        """Expressions on the rows of a scope. What each EXISTS reads is added to `reads`."""

        def exists(pattern: Pattern) -> Test:
            solve, _, read = self._for_each_row(pattern, names := mentioned(pattern), scope)
            reads.append(read)
            return steps.existence(solve, sorted(names))

        return Expressions(self._context, exists)

    def _filter(self, condition: Expression, scope: Scope) -> Step:
        reads: list[float] = []
        test = self._expressions(scope, reads).test(condition)
        return Step(partial(filter, test), _PASSING, sum(reads))

    def _extend(self, variable: str, expression: Expression, scope: Scope) -> Step:
        reads: list[float] = []
        value = self._expressions(scope, reads).optional(expression)
        return Step(partial(steps.extended, variable, value), 1, sum(reads))


def _would_see_too_much(pattern: Pattern, scope: Scope) -> bool:
    """Whether the pattern would see variables of the row that the standard hides from it."""
    if not (hidden := scope.possible - scope.outer):
        return False
    match pattern:
        case (
            Filter(first, rest) | Extend(first, _, rest) | Minus(first, rest) | Lateral(first, rest)
        ):
            return not mentioned(rest) & hidden <= certain(first)
        case LeftJoin(first, right, conditions):
            return not mentioned((right, conditions)) & hidden <= certain(first)
    return False


def _needed_by(condition: Expression) -> set[str]:
    """The variables that a filter waits for. A random one must be drawn for each finished row."""
    return {_ALL_ROWS} if calls(condition, *RANDOM_FUNCTIONS) else mentioned(condition)


def _reads(node: object) -> bool:
    return isinstance(node, Triple | Walk)
