"""GROUP BY and the aggregates. SUM, AVG, MIN and GROUP_CONCAT are unbound if any value is."""

from collections.abc import Sequence

from graphsvc.query.sparql.algebra import Aggregate, visible
from graphsvc.query.sparql.compiler.failures import Untranslatable
from graphsvc.query.sparql.compiler.numbers import arithmetic, converted, numbers
from graphsvc.query.sparql.compiler.ordering import sort_keys
from graphsvc.query.sparql.compiler.relations import Relation, Scope, listed, order_by, projected
from graphsvc.query.sparql.compiler.sql import FALSE, NULL, TRUE, all_of, when
from graphsvc.query.sparql.compiler.statement import Statement
from graphsvc.query.sparql.compiler.values import (
    NO_LABEL,
    SQL_TYPES,
    Part,
    Value,
    computed,
    of_kinds,
    rewritten,
)
from graphsvc.store.tables.terms import NUMBERS, Kind


def grouped(
    statement: Statement,
    relation: Relation,
    keys: Sequence[str],
    aggregates: Sequence[tuple[str, Aggregate]],
) -> Relation:
    by = projected(relation, keys)
    groups = _Groups(Scope(statement, relation), by.columns)
    values = {name: groups.value(relation, aggregate) for name, aggregate in aggregates}
    if not keys:  # which gives the one row, even if no aggregate can have a value
        groups.columns.setdefault("count(*)", statement.column())
    selected = [*by.columns, *(f"{sql} AS {name}" for sql, name in groups.columns.items())]
    sql = f"SELECT {listed(selected)} FROM {groups.scope.relation(*groups.columns).sql}"
    if keys:
        sql += f" GROUP BY {', '.join(by.columns)}" if by.columns else " HAVING count(*) > 0"
    rows = relation.combinations(keys) if keys else 1
    return Scope(statement, Relation(f"({sql})", by.values, rows, by.distinct)).binding(values)


class _Groups:
    """Builds SPARQL's aggregates out of SQL's, which are collected in `columns`."""

    def __init__(self, scope: Scope, keys: Sequence[str]) -> None:
        self.scope, self._keys, self._statement = scope, keys, scope.statement
        self.columns: dict[str, str] = {}

    def value(self, relation: Relation, aggregate: Aggregate) -> Value:
        name, is_distinct = aggregate.name, aggregate.is_distinct
        if aggregate.variable is None:
            columns = projected(relation, visible(relation.values)).columns
            return self._count(f"DISTINCT row({listed(columns)})" if is_distinct else "*")
        value = relation.value(aggregate.variable)
        if name == "COUNT":
            term = (
                value.columns[0]
                if len(value.columns) == 1
                else when(value.present, f"row({listed(value.columns)})")
            )
            return self._count(f"DISTINCT {term}" if is_distinct else term)
        if name == "SAMPLE":
            return self._extreme("min", value, value.columns, TRUE)
        if name in ("MIN", "MAX"):
            is_valid = self._always(value.present) if name == "MIN" else TRUE  # unbound is least
            return self._extreme(name.lower(), value, sort_keys(self.scope, value), is_valid)
        if name == "GROUP_CONCAT":
            return self._concatenation(value, aggregate, relation.order)
        total, count = self._sum(value, "DISTINCT " if is_distinct else "")
        if name == "SUM":
            return total
        average = arithmetic("/", total, computed(Kind.INTEGER, f"nullif({count}, 0)"))
        is_empty = FALSE if self._keys else f"{self._column('count(*)')} = 0"
        return of_kinds([*numbers(average), (Kind.INTEGER, when(is_empty, "0::BIGINT"))])

    def _column(self, aggregate: str) -> str:
        return self.columns.setdefault(aggregate, self._statement.column())

    def _always(self, condition: str) -> str:
        return TRUE if condition == TRUE else self._column(f"coalesce(bool_and({condition}), true)")

    def _count(self, what: str) -> Value:
        count = Part(self._column(f"count({what})"), is_certain=True)
        return Value({Kind.INTEGER: count}, is_certain=True)

    def _extreme(self, which: str, value: Value, keys: Sequence[str], is_valid: str) -> Value:
        key = f"row({', '.join(dict.fromkeys([*keys, *value.columns]))})"
        is_sorted_by_itself = len(value.columns) == 1 and [*keys] in (
            value.columns,
            [part.sql for part in value.parts.values()],
        )

        def pick(column: str) -> str:
            if is_sorted_by_itself:
                return when(is_valid, self._column(f"{which}({column})"))
            by_key = f"arg_{which}_null({column}, {key}) FILTER ({value.present})"
            return when(is_valid, self._column(by_key))

        return rewritten(self._statement, value, pick, value.is_certain and bool(self._keys))

    def _sum(self, value: Value, distinct: str) -> tuple[Value, str]:
        """The sum, in the widest numeric type of its group, and the number of values summed."""
        found = dict(numbers(value))
        if distinct and any(value.parts[kind].label != NO_LABEL for kind in found):
            raise Untranslatable("DISTINCT among numbers that are not in canonical form")
        if Kind.FLOAT in found:
            raise Untranslatable("a sum of xsd:float")
        sums = {k: f"coalesce({self._column(f'sum({distinct}{n})')}, 0)" for k, n in found.items()}
        counts = {kind: self._column(f"count({distinct}{n})") for kind, n in found.items()}
        is_valid, results = self._always(value.is_any(NUMBERS)), []
        for kind in sorted({*found} if self._keys else {*found, Kind.INTEGER}, key=NUMBERS.index):
            wider = NUMBERS[NUMBERS.index(kind) + 1 :]
            terms = [
                converted(f"{s}::{SQL_TYPES[k]}", k, kind)
                for k, s in sums.items()
                if k not in wider
            ]
            is_widest = [f"{counts[k]} = 0" for k in wider if k in counts]
            if kind is not Kind.INTEGER:
                is_widest.append(f"{counts[kind]} > 0")
            results.append(
                (
                    kind,
                    when(all_of([is_valid, *is_widest]), f"({' + '.join(terms) or '0::BIGINT'})"),
                )
            )
        return of_kinds(results), f"({' + '.join(counts.values()) or 0})"

    def _concatenation(
        self, value: Value, aggregate: Aggregate, order: Sequence[tuple[str, bool]]
    ) -> Value:
        """GROUP_CONCAT, in a subquery's order if there is one, as people expect; else sorted."""
        string = value.parts.get(Kind.STRING, Part(f"{NULL}::VARCHAR"))
        text, label = string.sql, string.label
        if aggregate.is_distinct:
            columns = f"{{text: {text}, label: {label}}}"
            terms = self._column(f"list({columns}{order_by(order)})")
            once = (
                f"list_filter({terms}, lambda t, n: list_position({terms}, t) = n)"
                if order
                else f"list_sort(list_distinct({terms}))"
            )
            texts = f"list_transform({once}, lambda t: t.text)"
        else:
            texts = self._column(f"list({text}{order_by(order)})")
            texts = texts if order else f"list_sort({texts})"
        joined = (
            f"list_aggregate({texts}, 'string_agg', {self._statement.bind(aggregate.separator)})"
        )
        is_valid = self._always(value.is_any([Kind.STRING]))
        return computed(Kind.STRING, when(is_valid, f"coalesce({joined}, '')"))
