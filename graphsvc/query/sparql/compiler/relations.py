"""A set of solutions in SQL, and the operations on it other than joins."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import prod

from graphsvc.query.sparql.compiler.sql import NULL, TRUE, decline, when
from graphsvc.query.sparql.compiler.statement import Statement
from graphsvc.query.sparql.compiler.values import TEXT, Part, Value, rewritten, stored
from graphsvc.store.tables.terms import TAG_BITS, Kind

_TEXT_COLUMN = re.compile(rf"\b(c\d+){TEXT}\b")


@dataclass(frozen=True)
class Relation:
    sql: str  # SQL that can follow FROM
    values: Mapping[str, Value] = field(default_factory=dict)  # each variable's value
    rows: float = 1.0  # the estimated number of rows
    distinct: Mapping[str, float] = field(default_factory=dict)  # estimated, for each variable
    texts: frozenset[str] = frozenset()  # the id columns whose texts are already joined in
    order: tuple[tuple[str, bool], ...] = ()  # what to sort by, each true for descending

    def value(self, variable: str) -> Value:
        return self.values.get(variable, Value())

    def spread(self, variable: str) -> float:
        return max(1.0, min(self.rows, self.distinct.get(variable, self.rows)))

    def combinations(self, variables: Iterable[str]) -> float:
        return min(self.rows, prod(map(self.spread, variables)))

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(c for value in self.values.values() for c in value.columns))

    @property
    def selection(self) -> str:
        """The SELECT list: the columns of the variables and of the sort keys."""
        sorted_by = re.findall(r"\bc\d+", order_by(self.order))
        return listed(list(dict.fromkeys(self.columns + sorted_by)))


def unit(statement: Statement) -> Relation:
    """One solution that binds nothing."""
    return Relation(f"(SELECT 1 AS {statement.column()})")


def is_column(sql: str) -> bool:
    return bool(re.fullmatch(r"c\d+", sql))


def listed(columns: Sequence[str]) -> str:
    return ", ".join(columns) or "1"


def order_by(order: Iterable[tuple[str, bool]]) -> str:
    keys = [
        f"{key} {'DESC NULLS LAST' if is_falling else 'NULLS FIRST'}" for key, is_falling in order
    ]
    return f" ORDER BY {', '.join(keys)}" if keys else ""


def total_order(relation: Relation) -> tuple[tuple[str, bool], ...]:
    """The relation's order with ties broken, so that pages neither overlap nor leave rows out."""
    keys = {column for column, _ in relation.order}
    return *relation.order, *((column, False) for column in relation.columns if column not in keys)


def with_texts(relation: Relation, ids: Iterable[str]) -> Relation:
    """Join in the texts of id columns. Each join scans `texts` once, holding only the relation."""
    for id in sorted(set(ids) - relation.texts):
        texts = f"(SELECT rank AS {id}_rank, text AS {id}{TEXT} FROM texts)"
        sql = f"({texts} RIGHT JOIN {relation.sql} ON {id}_rank = {id} >> {TAG_BITS})"
        relation = replace(relation, sql=sql, texts=relation.texts | {id})
    return relation


def texts_in(*expressions: str) -> set[str]:
    return {id for expression in expressions for id in _TEXT_COLUMN.findall(expression)}


class Scope:
    """A relation to which columns are being added."""

    def __init__(self, statement: Statement, relation: Relation) -> None:
        self.statement, self._relation = statement, relation
        self._waiting: dict[str, str] = {}  # new columns, by their expressions
        self.value = relation.value
        self.arguments: dict[object, tuple[Value, int]] = {}  # each one's value, and its uses
        self.has_shared_column = False

    def column(self, expression: str) -> str:
        if is_column(expression):
            return expression
        if not set(re.findall(r"\bc\d+", expression)).isdisjoint(self._waiting.values()):
            self.relation()
        return self._waiting.setdefault(expression, self.statement.column())

    def key(self, expression: str) -> str:
        """A sort key for the expression: a new column, unless it is only arithmetic on ids."""
        return self.column(expression) if re.search(r"[a-z]{2}", expression) else expression

    def in_columns(self, value: Value) -> Value:
        parts: dict[Kind, Part] = {
            kind: replace(part, sql=ordinary(part.sql))
            for kind, part in value.parts.items()
            if kind in (Kind.FLOAT, Kind.DOUBLE) and not is_column(part.sql)
        }
        value = replace(value, parts={**value.parts, **parts})
        return rewritten(self.statement, value, self.column, value.is_certain)

    def relation(self, *expressions: str) -> Relation:
        """The relation with its new columns, and with the texts that these expressions read."""
        if self._waiting:
            relation = with_texts(self._relation, texts_in(*self._waiting))
            added = ", ".join(f"{sql} AS {name}" for sql, name in self._waiting.items())
            self._relation = replace(relation, sql=f"(SELECT *, {added} FROM {relation.sql})")
            self._waiting = {}
        self._relation = with_texts(self._relation, texts_in(*expressions))
        return self._relation

    def binding(self, values: Mapping[str, Value]) -> Relation:
        values = {variable: self.in_columns(value) for variable, value in values.items()}
        return replace(relation := self.relation(), values={**relation.values, **values})

    def where(self, condition: str, share: float = 1.0) -> Relation:
        """The rows that meet the condition. `share` is the fraction that is expected to."""
        relation = self.relation(condition)
        if condition == TRUE:
            return relation
        source = relation.sql
        if self.has_shared_column:  # which DuckDB would otherwise work out at every mention
            source = f"(SELECT * FROM {source} OFFSET 0)"
        sql = f"(SELECT * FROM {source} WHERE {condition})"
        return replace(relation, sql=sql, rows=relation.rows * share)


def ordinary(number: str) -> str:
    """SQL for the number that declines NaN and -0: in DuckDB, NaN equals itself and -0 is 0."""
    is_odd = f"(isnan({number}) OR ({number} = 0 AND signbit({number})))"
    return when(is_odd, decline("NaN or a negative zero"), number)


def projected(relation: Relation, variables: Iterable[str]) -> Relation:
    """Keep only these variables. The SQL is unchanged, as DuckDB drops the unused columns."""
    values = {name: relation.values[name] for name in variables if name in relation.values}
    return replace(relation, values=values, distinct={n: relation.spread(n) for n in values})


def renamed(statement: Statement, relation: Relation) -> Relation:
    """The relation with new column names, so that it can be joined with one that shares its SQL."""
    names: dict[str, str] = {}

    def rename(sql: str) -> str:
        return names.setdefault(sql, statement.column())

    values = {n: rewritten(statement, v, rename, v.is_certain) for n, v in relation.values.items()}
    selected = listed([f"{sql} AS {name}" for sql, name in names.items()])
    sql = f"(SELECT {selected} FROM {relation.sql})"
    return Relation(sql, values, relation.rows, relation.distinct)


def shared(statement: Statement, relation: Relation) -> Relation:
    """The relation as a materialized subquery, for a plan that reads it twice."""
    name = statement.subquery(f"SELECT {relation.selection} FROM {relation.sql}")
    return replace(relation, sql=name, texts=frozenset())


def distinct(statement: Statement, relation: Relation) -> Relation:
    """Remove duplicate rows, keeping the first of each in the relation's order."""
    rows, columns = relation.combinations(relation.values), listed(relation.columns)
    if not relation.order or not relation.columns:
        sql = f"(SELECT DISTINCT {columns} FROM {relation.sql})"
        return Relation(sql, relation.values, rows, relation.distinct)
    scope = Scope(statement, relation)
    order = total_order(relation)
    place, first = scope.column(f"row_number() OVER ({order_by(order)})"), statement.column()
    sql = f"(SELECT {columns}, min({place}) AS {first} FROM {scope.relation().sql} GROUP BY ALL)"
    return Relation(sql, relation.values, rows, relation.distinct, order=((first, False),))


def union(statement: Statement, relations: Sequence[Relation]) -> Relation:
    selected: list[list[str]] = [[] for _ in relations]

    def column(expressions: Iterable[str]) -> str:
        name = statement.column()
        for columns, sql in zip(selected, expressions, strict=True):
            columns.append(f"{sql} AS {name}")
        return name

    values = {}
    for variable in dict.fromkeys(name for relation in relations for name in relation.values):
        each = [relation.value(variable) for relation in relations]
        is_certain = all(value.is_certain for value in each)
        if all(value.id or not value.parts for value in each):
            id = column(value.id or f"{NULL}::BIGINT" for value in each)
            tags = (tag for value in each for tag in value.tags)
            is_node = all(value.is_node for value in each if value.id)
            values[variable] = stored(statement, id, tags, is_certain, is_node)
            continue
        parts = {}
        for kind in sorted({kind for value in each for kind in value.parts}):
            found = [value.parts.get(kind) for value in each]
            labels = {part.label if part.has_fixed_label else "" for part in found if part}
            label = labels.pop() if len(labels) == 1 else ""
            label = label or column(when(p.present, p.label) if p else NULL for p in found)
            parts[kind] = Part(column(part.sql if part else NULL for part in found), label)
        values[variable] = Value(parts, is_certain=is_certain)
    sql = " UNION ALL ".join(
        f"SELECT {listed(columns)} FROM {with_texts(relation, texts_in(*columns)).sql}"
        for columns, relation in zip(selected, relations, strict=True)
    )
    spreads = {name: sum(r.spread(name) for r in relations if name in r.values) for name in values}
    return Relation(f"({sql})", values, sum(relation.rows for relation in relations), spreads)
