"""Translates graph patterns to relations, pushing each filter down as far as it can go."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial, reduce

from graphsvc.query.sparql.algebra import (
    HIDDEN,
    Call,
    Exists,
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
    certain,
    mentioned,
    nodes,
    possible,
    pushable,
    zero_length_matches,
)
from graphsvc.query.sparql.compiler import joins
from graphsvc.query.sparql.compiler.aggregates import grouped
from graphsvc.query.sparql.compiler.correlation import is_independent
from graphsvc.query.sparql.compiler.expressions import evaluate, truth
from graphsvc.query.sparql.compiler.failures import Untranslatable
from graphsvc.query.sparql.compiler.modifiers import modified
from graphsvc.query.sparql.compiler.planner import Planner, narrowest, share
from graphsvc.query.sparql.compiler.relations import Relation, Scope, projected, union
from graphsvc.query.sparql.compiler.scans import scan, table
from graphsvc.query.sparql.compiler.searches import Searches
from graphsvc.query.sparql.compiler.statement import Statement
from graphsvc.query.sparql.compiler.values import Value

Conditions = Sequence[Expression]
Known = Mapping[str, Relation]  # for each variable, a relation that holds every value needed
_MOST_IN_A_GROUP = 100  # planning time is cubic in this number
_MOST_APART = 10  # conditions, each of which is a step of its own in the plan


class Translator:
    def __init__(self, statement: Statement, searches: Searches) -> None:
        self._statement, self._searches = statement, searches

    def relation(self, pattern: Pattern, conditions: Conditions, known: Known) -> Relation:
        statement = self._statement
        match pattern:
            case Triple() | Walk():
                return self._join([pattern], conditions, known)
            case Join(operands):
                return self._join(operands, conditions, known)
            case Filter(inner, own):
                return self.relation(inner, _bundled([*own, *conditions]), known)
            case Union(operands):
                return union(statement, [self.relation(one, conditions, known) for one in operands])
            case Values():
                found = table(statement, pattern)
            case LeftJoin(left, right, own):
                early, conditions = pushable(conditions, left, possible(right))
                found = self._left_join(
                    self.relation(left, early, _of(left, known)), right, _bundled(own)
                )
            case Minus(left, right):
                found, conditions = self.relation(left, conditions, known), []
                found = joins.minus(
                    statement, found, self.relation(right, [], _of(right, narrowest({}, found)))
                )
            case Extend(inner, variable, expression):
                early, conditions = pushable(conditions, inner, {variable})
                found = self._extend(
                    self.relation(inner, early, _of(inner, known)), variable, expression
                )
            case Group(inner, keys, aggregates):
                found = grouped(statement, self.relation(inner, [], {}), keys, aggregates)
            case Select():
                found = self._select(pattern)
            case Lateral():
                raise Untranslatable("LATERAL")
        return reduce(self._filter, conditions, found)

    def _select(self, select: Select) -> Relation:
        statement, vast_before = self._statement, self._statement.vast_paths
        inner = self.relation(select.inner, [], {})
        if statement.vast_paths > vast_before and _can_stop_early(select):
            raise Untranslatable("the first few rows of a path that has very many")
        return modified(statement, inner, select, self._evaluate)

    def _join(self, operands: Sequence[Pattern], conditions: Conditions, known: Known) -> Relation:
        if len(operands) + len(conditions) > _MOST_IN_A_GROUP:
            raise Untranslatable(f"more than {_MOST_IN_A_GROUP} patterns and filters in one group")
        relations, sure = [], certain(Join(tuple(operands)))
        for at, operand in enumerate(operands):
            if isinstance(operand, Triple):
                relations.append(scan(self._statement, operand))
            elif not isinstance(operand, Walk):
                elsewhere = possible(Join((*operands[:at], *operands[at + 1 :])))
                own, conditions = pushable(conditions, operand, elsewhere)
                relations.append(
                    self.relation(operand, own, _of(operand, narrowest(known, *relations)))
                )
        hits = {c: found for c in conditions if (found := self._searches.hits(c, sure, relations))}
        rest = [condition for condition in conditions if condition not in hits]
        planner = Planner(self._statement, [*relations, *hits.values()], rest, self._filter)
        return planner.plan([operand for operand in operands if isinstance(operand, Walk)], known)

    def _left_join(self, left: Relation, right: Pattern, conditions: Conditions) -> Relation:
        return joins.left_join(self._statement, left, *self._beside(left, right, conditions))

    def _beside(
        self, left: Relation, right: Pattern, conditions: Conditions
    ) -> tuple[Relation, joins.Refinement | None]:
        """The right side of OPTIONAL or EXISTS, and the filter that needs the left side too."""
        own, rest = pushable(conditions, right, set(left.values))
        found = self.relation(right, own, _of(right, narrowest({}, left)))
        return found, partial(reduce, self._filter, rest) if rest else None

    def _exists_side(
        self, left: Relation, exists: Exists
    ) -> tuple[Relation, joins.Refinement | None]:
        pattern = exists.pattern
        conditions: Conditions = ()
        if isinstance(pattern, Filter):
            conditions, pattern = _bundled(pattern.conditions), pattern.inner
        if not is_independent(pattern, left.values.keys()):
            raise Untranslatable("an EXISTS whose inner groups depend on the outer row")
        strangers = {name for name, value in left.values.items() if not value.is_node}
        for walk in (node for node in nodes(pattern) if isinstance(node, Walk)):
            if mentioned(walk) & strangers and zero_length_matches(walk.path, True, True):
                raise Untranslatable("an EXISTS with a path from a term that may be in no triple")
        return self._beside(left, pattern, conditions)

    def _filter(self, relation: Relation, condition: Expression) -> Relation:
        match condition:
            case Exists() as exists:
                is_wanted = True
            case Call("!", (Exists() as exists,)):
                is_wanted = False
            case _:
                scope, value = self._evaluate(relation, condition)
                found = scope.where(truth(value), share(condition, relation))
                return projected(found, relation.values)
        right, refine = self._exists_side(relation, exists)
        return joins.semi_join(self._statement, relation, right, is_wanted, refine)

    def _extend(self, relation: Relation, variable: str, expression: Expression) -> Relation:
        scope, value = self._evaluate(relation, expression)
        found = scope.binding({variable: value})
        spread = relation.combinations(mentioned(expression) & {*relation.values})
        found = replace(found, distinct={**found.distinct, variable: spread})
        return projected(found, [*relation.values, variable])

    def _evaluate(self, relation: Relation, expression: Expression) -> tuple[Scope, Value]:
        relation, expression = self._with_joins(relation, expression)
        scope = Scope(self._statement, relation)
        return scope, evaluate(scope, expression)

    def _with_joins(
        self, relation: Relation, expression: Expression
    ) -> tuple[Relation, Expression]:
        """Turn each EXISTS and text search into a join, and put a variable in its place."""
        name = f"{HIDDEN} joined {self._statement.column()}"
        if isinstance(expression, Exists):
            right, refine = self._exists_side(relation, expression)
            return joins.marked(self._statement, relation, right, name, refine), name
        if not isinstance(expression, Call):
            return relation, expression
        if self._searches.has(expression):
            return self._searches.joined(relation, expression, name), name
        arguments = []
        for argument in expression.arguments:
            relation, argument = self._with_joins(relation, argument)
            arguments.append(argument)
        return relation, Call(expression.name, tuple(arguments))


def _can_stop_early(select: Select) -> bool:
    is_grouped = any(isinstance(node, Group) for node in nodes(select))
    return select.limit is not None and not select.order and not is_grouped


def _bundled(conditions: Conditions) -> Conditions:
    """Very many conditions as a few: one for all those that are about the same variables."""
    if len(conditions) <= _MOST_APART:
        return conditions
    bundles: dict[frozenset[str], list[Expression]] = defaultdict(list)
    for condition in conditions:
        bundles[frozenset(mentioned(condition))].append(condition)
    return [Call("&&", tuple(own)) if own[1:] else own[0] for own in bundles.values()]


def _of(pattern: Pattern, known: Known) -> Known:
    return {name: known[name] for name in certain(pattern) if name in known}
