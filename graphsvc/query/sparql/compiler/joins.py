"""Joins of two relations. The smaller goes on the right, where DuckDB holds it in memory."""

from collections.abc import Callable
from dataclasses import replace

from graphsvc.query.sparql.algebra import HIDDEN
from graphsvc.query.sparql.compiler.comparisons import same_term
from graphsvc.query.sparql.compiler.relations import (
    Relation,
    Scope,
    distinct,
    is_column,
    projected,
    renamed,
    shared,
    texts_in,
    union,
    with_texts,
)
from graphsvc.query.sparql.compiler.sql import FALSE, all_of, any_of, negated
from graphsvc.query.sparql.compiler.statement import Statement
from graphsvc.query.sparql.compiler.values import (
    Value,
    boolean,
    computed,
    first_bound,
    stored,
    surely,
    uncertain,
)
from graphsvc.store.tables.terms import Kind

Refinement = Callable[[Relation], Relation]  # a filter that needs both sides
_FEW_KEYS, _LONG_SCAN = 50, 500_000  # rows


def size_of_join(left: Relation, right: Relation) -> float:
    """Estimate a join's rows. Shared variables often correlate, so each extra one counts less."""
    spreads = (max(left.spread(name), right.spread(name)) for name in common(left, right))
    rows = left.rows * right.rows
    for number, spread in enumerate(sorted(spreads, reverse=True)):
        rows /= spread ** (0.5**number)
    return rows


def common(left: Relation, right: Relation) -> list[str]:
    return [name for name in left.values if name in right.values]


def join(statement: Statement, left: Relation, right: Relation) -> Relation:
    for one, other in (left, right), (right, left):
        if halves := _split(statement, one, other):
            return union(statement, [join(statement, *half) for half in halves])
    return _merged(statement, left, right, is_optional=False)


def left_join(
    statement: Statement, left: Relation, right: Relation, refine: Refinement | None = None
) -> Relation:
    if refine:
        left, matches, number = _matches(statement, left, right, refine)
        added = [name for name in right.values if not left.value(name).is_certain]
        matches = renamed(statement, projected(matches, [number, *added]))
        return _without(number, _merged(statement, left, matches, is_optional=True))
    if halves := _split(statement, left, right):
        return union(statement, [left_join(statement, *half) for half in halves])
    return _merged(statement, left, right, is_optional=True)


def semi_join(
    statement: Statement,
    left: Relation,
    right: Relation,
    is_wanted: bool,
    refine: Refinement | None = None,
) -> Relation:
    """The rows of `left` that have a match in `right`, or that have none if not `is_wanted`."""
    if refine:
        left, matches, number = _matches(statement, left, right, refine)
        numbers = renamed(statement, projected(matches, [number]))
        return _without(number, semi_join(statement, left, numbers, is_wanted))
    if halves := _split(statement, left, right):
        return union(statement, [semi_join(statement, *half, is_wanted) for half in halves])
    return _semi_or_anti(statement, left, right, _compatible(statement, left, right), is_wanted)


def minus(statement: Statement, left: Relation, right: Relation) -> Relation:
    if halves := _split(statement, left, right):
        return union(statement, [minus(statement, *half) for half in halves])
    pairs = [(left.values[name], right.values[name]) for name in common(left, right)]
    overlap = any_of(all_of([one.present, other.present]) for one, other in pairs)
    if overlap == FALSE:
        return left
    return _semi_or_anti(
        statement, left, right, all_of([_compatible(statement, left, right), overlap]), False
    )


def marked(
    statement: Statement, left: Relation, right: Relation, name: str, refine: Refinement | None
) -> Relation:
    """`left` with a variable that says whether the row has a match."""
    left, matches, number = _matches(statement, left, right, refine or (lambda same: same))
    numbers = distinct(statement, replace(projected(matches, [number]), order=()))
    numbers = renamed(statement, numbers)
    scope = Scope(statement, _merged(statement, left, numbers, is_optional=True))
    found = boolean(uncertain(statement, numbers.values[number]).present)
    return _without(number, scope.binding({name: replace(found, is_certain=True)}))


def _matches(
    statement: Statement, left: Relation, right: Relation, refine: Refinement
) -> tuple[Relation, Relation, str]:
    """`left` with its rows numbered, the pairs that pass, and the variable that has the number."""
    number = f"{HIDDEN} row {statement.column()}"
    counting = replace(computed(Kind.INTEGER, "row_number() OVER ()"), is_certain=True)
    left = shared(statement, Scope(statement, left).binding({number: counting}))
    return left, refine(join(statement, renamed(statement, left), right)), number


def _without(variable: str, relation: Relation) -> Relation:
    return projected(relation, [name for name in relation.values if name != variable])


def _split(
    statement: Statement, left: Relation, right: Relation
) -> list[tuple[Relation, Relation]]:
    """If a join has no key to hash, split it in two by whether `left` binds a shared variable."""
    keys = [name for name in common(left, right) if right.values[name].is_certain]
    if not keys or any(left.values[name].is_certain for name in keys):
        return []
    left, right, name = shared(statement, left), shared(statement, right), keys[0]
    value = left.values[name]
    bound = Scope(statement, left).where(value.present)
    bound = replace(bound, values={**left.values, name: surely(statement, value)})
    unbound = Scope(statement, left).where(negated(value.present), 0.01)
    return [(bound, right), (_without(name, unbound), right)]


def _compatible(statement: Statement, left: Relation, right: Relation) -> str:
    """The condition of a join.

    DuckDB makes a filter of one side's keys, and applies it as it scans the other. Unless that
    skips most of a long scan, it is slower than the join itself. A ~ on both ids prevents it.
    """
    fewer, more = sorted([left.rows, right.rows])
    sign = "" if fewer <= _FEW_KEYS and more >= _LONG_SCAN else "~"

    def agree(one: Value, other: Value) -> str:
        if one.id and other.id:
            same = f"({sign}{one.id} = {sign}{other.id})"
        else:
            same = same_term(statement, one, other)
        return any_of([same, negated(one.present), negated(other.present)])

    return all_of(agree(left.values[name], right.values[name]) for name in common(left, right))


def with_texts_for(left: Relation, right: Relation, condition: str) -> tuple[Relation, Relation]:
    """Both relations, each with the text columns that the condition reads."""
    ids = texts_in(condition)
    return with_texts(left, ids & {*left.columns}), with_texts(right, ids & {*right.columns})


def _semi_or_anti(
    statement: Statement, left: Relation, right: Relation, condition: str, is_wanted: bool
) -> Relation:
    left, right = with_texts_for(left, right, condition)
    if not common(left, right):
        right = replace(right, sql=f"(SELECT * FROM {right.sql} LIMIT 1)", rows=1)
    keys = [value.id for value in right.values.values() if value.id and value.is_certain]
    if not is_wanted and keys and common(left, right) and left.rows * 10 < right.rows:
        pairs = f"{right.sql} RIGHT JOIN {left.sql} ON {condition}"
        sql = f"(SELECT * FROM {pairs} WHERE {keys[0]} IS NULL)"
    else:
        sql = f"({left.sql} {'SEMI' if is_wanted else 'ANTI'} JOIN {right.sql} ON {condition})"
    rows = min(left.rows, size_of_join(left, right)) if is_wanted else left.rows / 2
    return replace(left, sql=sql, rows=rows)


def _merged(statement: Statement, left: Relation, right: Relation, is_optional: bool) -> Relation:
    condition = _compatible(statement, left, right)
    left, right = with_texts_for(left, right, condition)
    if left.rows < right.rows:
        sql = f"({right.sql} {'RIGHT ' if is_optional else ''}JOIN {left.sql} ON {condition})"
    else:
        sql = f"({left.sql} {'LEFT ' if is_optional else ''}JOIN {right.sql} ON {condition})"
    rows = max(size_of_join(left, right), left.rows if is_optional else 0)
    spreads = {name: side.spread(name) for side in (right, left) for name in side.values}
    if not is_optional:
        spreads |= {name: min(spreads[name], right.spread(name)) for name in common(left, right)}
    values = dict(left.values)
    for name, value in right.values.items():
        value = uncertain(statement, value) if is_optional else value
        values[name] = _either(statement, values[name], value) if name in values else value
    both = Relation(sql, {}, rows, spreads, left.texts | right.texts, left.order + right.order)
    mixed = {n: v for n, v in values.items() if not all(map(is_column, v.columns))}
    return Scope(statement, replace(both, values=values)).binding(mixed)


def _either(statement: Statement, one: Value, other: Value) -> Value:
    """The value of a variable that both sides have, and on which they agree if both bind it."""
    if one.is_certain and other.is_certain and one.id and other.id:
        is_node, fixed = one.is_node or other.is_node, one.constant or other.constant
        return replace(
            stored(statement, one.id, one.tags & other.tags, True, is_node), constant=fixed
        )
    if certain := [value for value in (one, other) if value.is_certain]:
        return max(certain, key=lambda value: bool(value.id))
    return first_bound(statement, [one, other])
