"""ORDER BY, projection, DISTINCT, OFFSET and LIMIT."""

from collections.abc import Callable
from dataclasses import replace

from graphsvc.query.sparql.algebra import MOST_ROWS, Expression, Select, calls, mentioned
from graphsvc.query.sparql.compiler.ordering import sort_keys
from graphsvc.query.sparql.compiler.relations import (
    Relation,
    Scope,
    distinct,
    order_by,
    projected,
    total_order,
)
from graphsvc.query.sparql.compiler.statement import Statement
from graphsvc.query.sparql.compiler.values import Value

Evaluator = Callable[[Relation, Expression], tuple[Scope, Value]]


def modified(
    statement: Statement, relation: Relation, select: Select, evaluate: Evaluator
) -> Relation:
    is_distinct, kept = select.is_distinct, set(select.variables)
    if is_distinct and mentioned(select.order) <= kept and not calls(select.order, "RAND"):
        relation = replace(relation, order=()) if select.order else relation
        relation, is_distinct = distinct(statement, projected(relation, select.variables)), False
    if select.order:
        relation = _ordered(statement, relation, select, evaluate)
    relation = projected(relation, select.variables)
    if is_distinct:
        relation = distinct(statement, relation)
    if select.limit is None and not select.offset:
        return relation
    # Sort to make pages stable, unless the result is unordered and larger than the graph.
    is_in_reach = relation.rows <= statement.most_rows
    is_sorted = bool(relation.order or is_in_reach) and bool(select.variables)
    order = total_order(relation) if is_sorted else ()
    limit = MOST_ROWS if select.limit is None else select.limit
    most, skipped = (statement.bind(n, "BIGINT") for n in (limit, select.offset))
    page = f"{order_by(order)} LIMIT {most} OFFSET {skipped}"
    sql = f"(SELECT {relation.selection} FROM {relation.sql}{page})"
    return Relation(sql, relation.values, min(relation.rows, limit), relation.distinct, order=order)


def _ordered(
    statement: Statement, relation: Relation, select: Select, evaluate: Evaluator
) -> Relation:
    order: dict[str, bool] = {}
    for expression, is_falling in select.order:
        scope, value = evaluate(relation, expression)
        for key in sort_keys(scope, value):
            order.setdefault(key, is_falling)
        relation = scope.relation()
    return replace(relation, order=tuple(order.items()))
